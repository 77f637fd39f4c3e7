<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>storm-1</identifier>
  <sender>agency@example.org</sender>
  <sent>2026-03-01T12:00:00-00:00</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Public</scope>
  <info>
    <language>en</language>
    <category>Met</category>
    <event>Storm</event>
    <urgency>Immediate</urgency>
    <severity>Severe</severity>
    <certainty>Observed</certainty>
    <eventCode><valueName>NATIONAL</valueName><value>STORM</value></eventCode>
    <headline>Storm warning</headline>
    <parameter><valueName>SHORT_TEXT</valueName><value>Storm tonight. Stay indoors.</value></parameter>
  </info>
</alert>
