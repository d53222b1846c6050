<?xml version="1.0" encoding="UTF-8"?>
<!-- The unit of unit.xml answers a callback. -->
<scenario name="unit-callback">
  <recv request="INVITE">
    <action><ereg regexp="a=rtpmap:([0-9]+) AMR/8000" search_in="msg" check_it="true" assign_to="seen,amr"/></action>
  </recv>
  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=unit[pid]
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
    m=audio [media_port] RTP/AVP [$amr]
    b=AS:38
    a=rtpmap:[$amr] AMR/8000/1
    a=sendrecv
  ]]></send>
  <recv request="ACK"/>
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
