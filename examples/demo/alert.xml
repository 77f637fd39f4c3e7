<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>flood-1</identifier>
  <sender>agency@example.org</sender>
  <sent>2026-03-01T12:00:00-00:00</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Public</scope>
  <info>
    <language>en</language>
    <category>Met</category>
    <event>Flood</event>
    <urgency>Immediate</urgency>
    <severity>Extreme</severity>
    <certainty>Observed</certainty>
    <instruction>The river has burst its banks. Move to higher ground now.</instruction>
    <area>
      <areaDesc>The river plain</areaDesc>
      <polygon>46.075,14.44 46.090,14.50 46.072,14.56 46.060,14.62 46.040,14.60 46.050,14.54 46.058,14.49 46.052,14.45 46.075,14.44</polygon>
    </area>
  </info>
</alert>
