<?xml version="1.0" encoding="UTF-8"?>
<!-- A PSAP acknowledges the MSD, asks for another, and hangs up. The Request-URI must be the variable `expected`. -->
<scenario name="psap-update">
  <Global variables="expected"/>
  <recv request="INVITE" rrs="true">
    <action>
      <ereg regexp="cid:([^&gt;]+)&gt;;purpose=EmergencyCallData.eCall.MSD" search_in="hdr" header="Call-Info:" check_it="true" assign_to="seen,msd_id"/>
      <ereg regexp="[^ ].*" search_in="hdr" header="From:" check_it="true" assign_to="ivs"/>
      <ereg regexp="[^ ].*" search_in="hdr" header="To:" check_it="true" assign_to="psap"/>
      <ereg regexp="Content-Type: application/EmergencyCallData.eCall.MSD" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="by-reference;handling=optional" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="EmergencyCallData.eCall.MSD" search_in="hdr" header="Recv-Info:" check_it="true" assign_to="seen"/>
      <ereg regexp="^INVITE ([^ ]+)" search_in="msg" check_it="true" assign_to="seen,uri"/>
      <strcmp assign_to="difference" variable="uri" variable2="expected"/>
      <test assign_to="wrong" variable="difference" compare="not_equal" value="0"/>
    </action>
  </recv>
  <nop condexec="wrong">
    <action><error message="expected [$expected]"/></action>
  </nop>
  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=sipp[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:sipp@[local_ip]:[local_port];transport=[transport]>
    Recv-Info: EmergencyCallData.eCall.MSD
    Call-Info: <cid:ack@psap.example>;purpose=EmergencyCallData.Control
    Content-Type: multipart/mixed; boundary=next
    Content-Length: [len]

    --next
    Content-Type: application/sdp

    v=0
    o=- 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 8
    a=rtpmap:8 PCMA/8000

    --next
    Content-Type: application/EmergencyCallData.Control+xml
    Content-ID: <ack@psap.example>
    Content-Disposition: by-reference

    <?xml version="1.0" encoding="UTF-8"?>
    <EmergencyCallData.Control xmlns="urn:ietf:params:xml:ns:EmergencyCallData:control">
    <ack ref="[$msd_id]" received="true"/>
    </EmergencyCallData.Control>
    --next--
  ]]></send>
  <recv request="ACK"/>
  <send retrans="500"><![CDATA[
    INFO [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: [$psap];tag=sipp[call_number]
    To: [$ivs]
    Call-ID: [call_id]
    CSeq: 1 INFO
    Info-Package: EmergencyCallData.eCall.MSD
    Content-Disposition: Info-Package
    Call-Info: <cid:request@psap.example>;purpose=EmergencyCallData.Control
    Content-Type: multipart/mixed; boundary=next
    Content-Length: [len]

    --next
    Content-Type: application/EmergencyCallData.Control+xml
    Content-ID: <request@psap.example>
    Content-Disposition: by-reference

    <?xml version="1.0" encoding="UTF-8"?>
    <EmergencyCallData.Control xmlns="urn:ietf:params:xml:ns:EmergencyCallData:control">
    <request action="send-data" datatype="eCall.MSD"/>
    </EmergencyCallData.Control>
    --next--
  ]]></send>
  <recv response="200"/>
  <recv request="INFO">
    <action>
      <ereg regexp="EmergencyCallData.eCall.MSD" search_in="hdr" header="Info-Package:" check_it="true" assign_to="seen"/>
      <ereg regexp="Content-Type: application/EmergencyCallData.eCall.MSD" search_in="msg" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <send retrans="500"><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: [$psap];tag=sipp[call_number]
    To: [$ivs]
    Call-ID: [call_id]
    CSeq: 2 BYE
    Content-Length: 0
  ]]></send>
  <recv response="200"/>
  <Reference variables="seen"/>
</scenario>
