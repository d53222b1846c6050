<?xml version="1.0" encoding="UTF-8"?>
<!-- A correct unit with no modem, written from RFC 8147. It logs "redial" if its MSD was not acknowledged. -->
<scenario name="unit">
  <send retrans="500"><![CDATA[
    INVITE [urn] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-invite-[pid]
    Max-Forwards: 70
    From: <sip:+4930123456@example.com>;tag=unit[pid]
    To: <[urn]>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Contact: <sip:+4930123456@[local_ip]:[local_port]>
    Call-Info: <cid:first@unit.example>;purpose=EmergencyCallData.eCall.MSD
    Recv-Info: EmergencyCallData.eCall.MSD
    Content-Type: multipart/mixed; boundary=cut
    Content-Length: [len]

    --cut
    Content-Type: application/sdp

    v=0
    o=unit 7 7 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 97
    b=AS:38
    a=rtpmap:97 AMR/8000/1
    a=sendrecv

    --cut
    Content-Type: application/EmergencyCallData.eCall.MSD
    Content-ID: <first@unit.example>
    Content-Disposition: by-reference;handling=optional

    [file name="1.msd"]
    --cut--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="180" optional="true"/>
  <recv response="480" optional="true" next="unserved"/>
  <recv response="486" optional="true" next="refused"/>
  <recv response="600" optional="true" next="refused"/>
  <recv response="603" optional="true" next="refused"/>
  <recv response="200" rrs="true">
    <action>
      <ereg regexp="received=.true" search_in="msg" assign_to="delivered"/>
      <ereg regexp="[^ ].*" search_in="hdr" header="To:" assign_to="psap"/>
      <assignstr assign_to="next" value="2"/>
    </action>
  </recv>
  <send><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:+4930123456@example.com>;tag=unit[pid]
    To: [$psap]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Content-Length: 0
  ]]></send>

  <label id="call"/>
  <recv request="INFO" optional="true" next="asked">
    <action>
      <ereg regexp="datatype=.eCall.MSD" search_in="msg" assign_to="for_msd"/>
      <ereg regexp="action=.([a-z-]+)" search_in="msg" assign_to="seen,action"/>
      <ereg regexp="cid:([^>]+)" search_in="hdr" header="Call-Info:" assign_to="seen,request_id"/>
    </action>
  </recv>
  <recv request="INVITE" optional="true" next="offered">
    <action>
      <ereg regexp="a=(sendonly|sendrecv)" search_in="msg" assign_to="seen,direction"/>
      <strcmp assign_to="difference" variable="direction" value="sendonly"/>
      <test assign_to="held" variable="difference" compare="equal" value="0"/>
    </action>
  </recv>
  <recv request="BYE"/>
  <send next="end" test="delivered"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <nop next="end"><action><log message="redial"/></action></nop>

  <label id="asked"/>
  <send next="update" test="for_msd"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <send retrans="500"><![CDATA[
    INFO [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:+4930123456@example.com>;tag=unit[pid]
    To: [$psap]
    Call-ID: [call_id]
    CSeq: [$next] INFO
    Info-Package: EmergencyCallData.eCall.MSD
    Call-Info: <cid:result@unit.example>;purpose=EmergencyCallData.Control
    Content-Type: multipart/mixed; boundary=cut
    Content-Disposition: Info-Package
    Content-Length: [len]

    --cut
    Content-Type: application/EmergencyCallData.Control+xml
    Content-ID: <result@unit.example>
    Content-Disposition: by-reference

    <?xml version="1.0" encoding="UTF-8"?>
    <EmergencyCallData.Control xmlns="urn:ietf:params:xml:ns:EmergencyCallData:control">
    <ack ref="[$request_id]"><actionResult action="[$action]" success="false" reason="unsupported"/></ack>
    </EmergencyCallData.Control>
    --cut--
  ]]></send>
  <recv response="200" next="call"/>
  <label id="update"/>
  <send retrans="500"><![CDATA[
    INFO [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:+4930123456@example.com>;tag=unit[pid]
    To: [$psap]
    Call-ID: [call_id]
    CSeq: [$next] INFO
    Info-Package: EmergencyCallData.eCall.MSD
    Call-Info: <cid:update[$next]@unit.example>;purpose=EmergencyCallData.eCall.MSD
    Content-Type: multipart/mixed; boundary=cut
    Content-Disposition: Info-Package
    Content-Length: [len]

    --cut
    Content-Type: application/EmergencyCallData.eCall.MSD
    Content-ID: <update[$next]@unit.example>
    Content-Disposition: by-reference

    [file name="[$next].msd"]
    --cut--
  ]]></send>
  <recv response="200" next="call"><action><assignstr assign_to="next" value="3"/></action></recv>

  <label id="offered"/>
  <nop condexec="held"><action><assignstr assign_to="direction" value="recvonly"/></action></nop>
  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:+4930123456@[local_ip]:[local_port]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=unit 7 7 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 97
    b=AS:38
    a=rtpmap:97 AMR/8000/1
    a=[$direction]
  ]]></send>
  <recv request="ACK" next="call"/>

  <label id="unserved"/>
  <nop><action><log message="redial"/></action></nop>
  <label id="refused"/>
  <send><![CDATA[
    ACK [urn] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-invite-[pid]
    Max-Forwards: 70
    From: <sip:+4930123456@example.com>;tag=unit[pid]
    [last_To:]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Content-Length: 0
  ]]></send>
  <label id="end"/>
  <nop/>
  <Reference variables="seen"/>
</scenario>
