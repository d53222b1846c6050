<?xml version="1.0" encoding="UTF-8"?>
<!-- A vehicle with its own idea of letter case. The ack must say what the variable `expected` does. -->
<scenario name="ivs-odd-case">
  <Global variables="expected"/>
  <send retrans="500"><![CDATA[
    INVITE urn:service:sos.ecall.automatic SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-invite-[pid]
    Max-Forwards: 70
    From: <sip:sipp@[local_ip]>;tag=sipp[call_number]
    To: <urn:service:sos.ecall.automatic>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Contact: <sip:sipp@[local_ip]:[local_port];transport=[transport]>
    recv-info: emergencycalldata.ecall.msd
    CALL-INFO: <cid:first@car.example>;purpose=EmergencyCallData.eCall.MSD
    CONTENT-TYPE: Multipart/MIXED; Boundary="next"
    Content-Length: [len]

    --next
    content-type: Application/SDP

    v=0
    o=- 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 8
    a=rtpmap:8 PCMA/8000

    --next
    content-TYPE: APPLICATION/emergencycalldata.ecall.msd
    content-id: <first@car.example>
    Content-Disposition: by-reference;handling=optional

    [file name="msd.bin"]
    --next--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200" rrs="true">
    <action>
      <ereg regexp="ref=&quot;first@car.example&quot;" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="received=&quot;([a-z]+)&quot;" search_in="msg" check_it="true" assign_to="seen,received"/>
      <strcmp assign_to="difference" variable="received" variable2="expected"/>
      <test assign_to="wrong" variable="difference" compare="not_equal" value="0"/>
    </action>
  </recv>
  <nop condexec="wrong">
    <action><error message="expected [$expected]"/></action>
  </nop>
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
  <send retrans="500"><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:sipp@[local_ip]>;tag=sipp[call_number]
    To: <urn:service:sos.ecall.automatic>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 2 BYE
    Content-Length: 0
  ]]></send>
  <recv response="200"/>
  <Reference variables="seen"/>
</scenario>
