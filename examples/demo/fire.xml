<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>fire-1</identifier>
  <sender>agency@example.org</sender>
  <sent>2026-03-01T12:00:00-00:00</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Public</scope>
  <info>
    <language>en</language>
    <category>Fire</category>
    <event>Factory fire</event>
    <urgency>Immediate</urgency>
    <severity>Moderate</severity>
    <certainty>Observed</certainty>
    <instruction>Smoke from a factory fire. Stay indoors and close the windows.</instruction>
    <parameter><valueName>cbc:level</valueName><value>public-safety</value></parameter>
    <parameter><valueName>cbc:period</valueName><value>120</value></parameter>
    <parameter><valueName>cbc:broadcasts</valueName><value>30</value></parameter>
    <parameter><valueName>cbc:indication</valueName><value>yes</value></parameter>
    <parameter><valueName>cbc:geofence</valueName><value>yes</value></parameter>
    <area>
      <areaDesc>The town centre</areaDesc>
      <circle>46.05,14.51 1</circle>
    </area>
    <area>
      <areaDesc>The eastern suburb</areaDesc>
      <circle>46.05,14.60 1</circle>
    </area>
  </info>
</alert>
