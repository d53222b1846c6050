<?xml version="1.0" encoding="UTF-8"?>
<!-- A PSAP is busy. The key `received` says whether it has the MSD. -->
<scenario name="psap-busy">
  <recv request="INVITE">
    <action>
      <ereg regexp="cid:([^&gt;]+)&gt;;purpose=EmergencyCallData.eCall.MSD" search_in="hdr" header="Call-Info:" check_it="true" assign_to="seen,msd_id"/>
    </action>
  </recv>
  <send retrans="500"><![CDATA[
    SIP/2.0 486 Busy Here
    [last_Via:]
    [last_From:]
    [last_To:];tag=sipp[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Call-Info: <cid:ack@psap.example>;purpose=EmergencyCallData.Control
    Content-Type: multipart/mixed; boundary=next
    Content-Length: [len]

    --next
    Content-Type: application/EmergencyCallData.Control+xml
    Content-ID: <ack@psap.example>
    Content-Disposition: by-reference

    <?xml version="1.0" encoding="UTF-8"?>
    <EmergencyCallData.Control xmlns="urn:ietf:params:xml:ns:EmergencyCallData:control">
    <ack ref="[$msd_id]" received="[received]"/>
    </EmergencyCallData.Control>
    --next--
  ]]></send>
  <recv request="ACK"/>
  <Reference variables="seen"/>
</scenario>
