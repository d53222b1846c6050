<?xml version="1.0" encoding="UTF-8"?>
<!-- A PSAP with its own idea of letter case cannot use the MSD, and hangs up. -->
<scenario name="psap-odd-case">
  <recv request="INVITE" rrs="true">
    <action>
      <ereg regexp="cid:([^&gt;]+)&gt;;purpose=EmergencyCallData.eCall.MSD" search_in="hdr" header="Call-Info:" check_it="true" assign_to="seen,msd_id"/>
      <ereg regexp="[^ ].*" search_in="hdr" header="From:" check_it="true" assign_to="ivs"/>
      <ereg regexp="[^ ].*" search_in="hdr" header="To:" check_it="true" assign_to="psap"/>
    </action>
  </recv>
  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=sipp[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:sipp@[local_ip]:[local_port];transport=[transport]>
    recv-info: emergencycalldata.ecall.msd
    CALL-INFO: <cid:ack@psap.example>;purpose=EmergencyCallData.Control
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
    content-TYPE: APPLICATION/emergencycalldata.control+XML
    content-id: <ack@psap.example>
    Content-Disposition: by-reference

    <?xml version="1.0" encoding="UTF-8"?>
    <EmergencyCallData.Control xmlns="urn:ietf:params:xml:ns:EmergencyCallData:Control">
    <ack ref="[$msd_id]" received="false"/>
    </EmergencyCallData.Control>
    --next--
  ]]></send>
  <recv request="ACK"/>
  <send retrans="500"><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: [$psap];tag=sipp[call_number]
    To: [$ivs]
    Call-ID: [call_id]
    CSeq: 1 BYE
    Content-Length: 0
  ]]></send>
  <recv response="200"/>
  <Reference variables="seen"/>
</scenario>
