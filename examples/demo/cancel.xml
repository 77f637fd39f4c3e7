<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>flood-1-over</identifier>
  <sender>agency@example.org</sender>
  <sent>2026-03-01T18:00:00-00:00</sent>
  <status>Actual</status>
  <msgType>Cancel</msgType>
  <scope>Public</scope>
  <references>agency@example.org,flood-1,2026-03-01T12:00:00-00:00</references>
</alert>
