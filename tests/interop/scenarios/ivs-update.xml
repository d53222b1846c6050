<?xml version="1.0" encoding="UTF-8"?>
<!-- A vehicle sends its MSD in the INVITE, and again when asked by INFO. -->
<scenario name="ivs-update">
  <send retrans="500"><![CDATA[
    INVITE urn:service:sos.ecall.automatic SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-invite-[pid]
    Max-Forwards: 70
    From: <sip:sipp@[local_ip]>;tag=sipp[call_number]
    To: <urn:service:sos.ecall.automatic>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Contact: <sip:sipp@[local_ip]:[local_port];transport=[transport]>
    Recv-Info: EmergencyCallData.eCall.MSD
    Call-Info: <cid:first@car.example>;purpose=EmergencyCallData.eCall.MSD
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
    Content-Type: application/EmergencyCallData.eCall.MSD
    Content-ID: <first@car.example>
    Content-Disposition: by-reference;handling=optional

    [file name="msd.bin"]
    --next--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200" rrs="true">
    <action>
      <ereg regexp="ref=&quot;first@car.example&quot;" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="received=&quot;true&quot;" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="purpose=EmergencyCallData.Control" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="EmergencyCallData.eCall.MSD" search_in="hdr" header="Recv-Info:" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:sipp@[local_ip]>;tag=sipp[call_number]
    To: <urn:service:sos.ecall.automatic>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Content-Length: 0
  ]]></send>
  <recv request="INFO">
    <action>
      <ereg regexp="EmergencyCallData.eCall.MSD" search_in="hdr" header="Info-Package:" check_it="true" assign_to="seen"/>
      <ereg regexp="action=&quot;send-data&quot;" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="datatype=&quot;eCall.MSD&quot;" search_in="msg" check_it="true" assign_to="seen"/>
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
    INFO [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:sipp@[local_ip]>;tag=sipp[call_number]
    To: <urn:service:sos.ecall.automatic>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 2 INFO
    Info-Package: EmergencyCallData.eCall.MSD
    Content-Disposition: Info-Package
    Call-Info: <cid:second@car.example>;purpose=EmergencyCallData.eCall.MSD
    Content-Type: multipart/mixed; boundary=next
    Content-Length: [len]

    --next
    Content-Type: application/EmergencyCallData.eCall.MSD
    Content-ID: <second@car.example>
    Content-Disposition: by-reference

    [file name="msd.bin"]
    --next--
  ]]></send>
  <recv response="200"/>
  <send retrans="500"><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:sipp@[local_ip]>;tag=sipp[call_number]
    To: <urn:service:sos.ecall.automatic>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 3 BYE
    Content-Length: 0
  ]]></send>
  <recv response="200"/>
  <Reference variables="seen"/>
</scenario>
