#!/bin/bash
# An alert from start to stop, on a simulated network in a folder of its own.
set -eu

work=$(mktemp -d)
trap 'mmesim -c "$work/run.conf" quit >/dev/null 2>&1 || true; rm -rf "$work"' EXIT
cp "${BASH_SOURCE[0]%/*}"/*.{conf,csv,xml} "$work"
cd "$work"
export CBC_CONFIG=run.conf

step() {
    printf '\n$ %s\n' "$*"
    "$@"
}

echo 'Two simulated MMEs on loopback. Nothing leaves this machine.'
step mmesim -c lab.conf --free-ports run.conf --background --while $$
step cbcctl start --pcap start.pcap alert.xml
step sbcdump start.pcap
step mmesim show --summary
step cbcctl stop --pcap stop.pcap cancel.xml
step sbcdump --flow stop.pcap
step mmesim show
