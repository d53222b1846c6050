<?xml version="1.0" encoding="UTF-8"?>
<!-- A correct PSAP with no modem, written from RFC 8147. It asks for one update. It takes an MSD for readable if its
     first byte is a small number. -->
<scenario name="centre">
  <recv request="INVITE" rrs="true">
    <action>
      <ereg regexp="cid:([^>]+)" search_in="hdr" header="Call-Info:" assign_to="seen,msd_id"/>
      <ereg regexp="[^ ].*" search_in="hdr" header="From:" assign_to="unit"/>
      <ereg regexp="[^ ].*" search_in="hdr" header="To:" assign_to="psap"/>
      <ereg regexp="a=rtpmap:([0-9]+) AMR/8000" search_in="msg" assign_to="seen,amr"/>
      <ereg regexp="binary[[:space:]]{4}[[:cntrl:]]" search_in="msg" assign_to="readable"/>
      <assignstr assign_to="received" value="false"/>
    </action>
  </recv>
  <nop condexec="readable"><action><assignstr assign_to="received" value="true"/></action></nop>
  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=psap[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:psap@[local_ip]:[local_port];transport=[transport]>
    Call-Info: <cid:ack@centre.example>;purpose=EmergencyCallData.Control
    Recv-Info: EmergencyCallData.eCall.MSD
    Content-Type: multipart/mixed; boundary=cut
    Content-Length: [len]

    --cut
    Content-Type: application/sdp

    v=0
    o=psap 7 7 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    t=0 0
    m=audio [media_port] RTP/AVP [$amr]
    b=AS:38
    a=rtpmap:[$amr] AMR/8000/1
    a=sendrecv

    --cut
    Content-Type: application/EmergencyCallData.Control+xml
    Content-ID: <ack@centre.example>
    Content-Disposition: by-reference

    <?xml version="1.0" encoding="UTF-8"?>
    <EmergencyCallData.Control xmlns="urn:ietf:params:xml:ns:EmergencyCallData:control">
    <ack received="[$received]" ref="[$msd_id]"/>
    </EmergencyCallData.Control>
    --cut--
  ]]></send>
  <recv request="ACK"/>
  <send retrans="500"><![CDATA[
    INFO [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: [$psap];tag=psap[call_number]
    To: [$unit]
    Call-ID: [call_id]
    CSeq: 1 INFO
    Info-Package: EmergencyCallData.eCall.MSD
    Call-Info: <cid:request@centre.example>;purpose=EmergencyCallData.Control
    Content-Type: multipart/mixed; boundary=cut
    Content-Disposition: Info-Package
    Content-Length: [len]

    --cut
    Content-Type: application/EmergencyCallData.Control+xml
    Content-ID: <request@centre.example>
    Content-Disposition: by-reference

    <?xml version="1.0" encoding="UTF-8"?>
    <EmergencyCallData.Control xmlns="urn:ietf:params:xml:ns:EmergencyCallData:control">
    <request action="send-data" datatype="eCall.MSD"/>
    </EmergencyCallData.Control>
    --cut--
  ]]></send>
  <recv response="200"/>
  <recv request="INFO"/>
  <send><![CDATA[
    SIP/2.0 200 Got It
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <recv request="BYE"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <Reference variables="seen"/>
</scenario>
