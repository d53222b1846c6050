<?xml version="1.0" encoding="UTF-8"?>
<!-- A vehicle is turned away, but its MSD is acknowledged. -->
<scenario name="ivs-busy">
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
  <recv response="486">
    <action>
      <ereg regexp="ref=&quot;first@car.example&quot;" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="received=&quot;true&quot;" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="purpose=EmergencyCallData.Control" search_in="msg" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send><![CDATA[
    ACK urn:service:sos.ecall.automatic SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-invite-[pid]
    Max-Forwards: 70
    From: <sip:sipp@[local_ip]>;tag=sipp[call_number]
    To: <urn:service:sos.ecall.automatic>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Content-Length: 0
  ]]></send>
  <Reference variables="seen"/>
</scenario>
