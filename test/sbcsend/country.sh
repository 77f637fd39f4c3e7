#!/bin/bash
# country.sh udp|kernel: starts and stops a warning in 40,000 cells, each in one PDU, and prints
# what the simulator saw.
set -euo pipefail
cd "$(mktemp -d)"
trap 'rm -rf "$PWD"' EXIT

awk 'BEGIN {
    print "mcc,mnc,tac,eci,lat,lon"
    for (n = 0; n < 40000; n++)
        printf "001,01,%d,%d,%.3f,%.3f\n", n / 1000 + 1, int(n / 4) * 256 + n % 4,
            46 + int(n / 200) / 1000, 14 + n % 200 / 1000
}' >cells.csv

# The kernel's ports are the host's, so each run takes an address of its own.
cat >given.conf <<END
[cbc]
cells = cells.csv
timeout = 200
indication_wait = 200
[mme only]
address = 127.1.$(($$ / 250 % 250)).$(($$ % 250 + 1))
max_cells = 65535
END

cap() {
    cat <<END
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
<identifier>$1</identifier><sender>cbe@example.org</sender>
<sent>2026-03-01T12:00:00-00:00</sent><status>Actual</status><msgType>$1</msgType>
<scope>Public</scope>$2</alert>
END
}
cap Alert '<info><category>Met</category><event>Flood</event><urgency>Immediate</urgency>
<severity>Extreme</severity><certainty>Observed</certainty><instruction>Go up.</instruction>
<area><areaDesc>All</areaDesc><circle>46.1,14.1 50</circle></area></info>' >alert.xml
cap Cancel '<references>cbe@example.org,Alert,2026-03-01T12:00:00-00:00</references>' >cancel.xml

export CBC_CONFIG=$PWD/given.conf CBC_NOW=2026-03-01T12:00:00Z
ports=()
[[ $1 == kernel ]] || ports=(--free-ports "$PWD/udp.conf")
mmesim --background --while $$ --arrivals arrivals "${ports[@]}"
[[ $1 == kernel ]] || CBC_CONFIG=$PWD/udp.conf

for file in alert.xml cancel.xml; do
    cbcctl send --json $file | jq -c '[.outcome, (.broadcasts[].cells | .confirmed, .stopped)]'
    mmesim show --summary --json | jq -c '[.broadcasts[].cell_count]'
done
mmesim quit
jq -c '[.message, .octets > 280000]' arrivals
