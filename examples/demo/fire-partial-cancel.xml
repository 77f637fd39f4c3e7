<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>fire-1-suburb-clear</identifier>
  <sender>agency@example.org</sender>
  <sent>2026-03-01T12:30:00-00:00</sent>
  <status>Actual</status>
  <msgType>Cancel</msgType>
  <scope>Public</scope>
  <references>agency@example.org,fire-1,2026-03-01T12:00:00-00:00</references>
  <info>
    <language>en</language>
    <category>Fire</category>
    <event>Factory fire</event>
    <urgency>Past</urgency>
    <severity>Minor</severity>
    <certainty>Observed</certainty>
    <area>
      <areaDesc>The eastern suburb</areaDesc>
      <circle>46.05,14.60 1</circle>
    </area>
  </info>
</alert>
