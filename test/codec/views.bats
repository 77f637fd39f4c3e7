#!/usr/bin/env bats
# What sbcdump shows a person.
# shellcheck disable=SC2154

load codec

@test "the table gives each IE its criticality, presence, value and meaning" {
    run -0 sbcdump < <(start '.serial_number = 16403 | .warning_area_list.cells = ["001-01-25601"]')
    assert_line "$output" 'Id IE Criticality Presence Value'
    assert_contains "$output" '4370 (0x1112)  presidential'
    assert_line "$output" '11 serial_number reject mandatory 16403 (0x4013) scope 1 (network-wide), code 1, update 3'
    assert_line "$output" '15 warning_area_list ignore optional 1 cell'
    assert_line "$output" '001-01-25601 (eNB 100, cell 1)'
    assert_line "$output" '7 number_of_broadcasts_requested reject mandatory 30 for about 30 minutes'
    assert_line "$output" '"Flood warning"'
}

@test "a refusal names its cause and the IE at fault" {
    run -0 sbcdump < <(pdu stop_warning_response '"cause": 1, "criticality_diagnostics":
        {"ies": [{"criticality": "reject", "id": 14, "error": "not_understood"}]}')
    assert_line "$output" '1 cause reject mandatory 1 parameter_not_recognised'
    assert_line "$output" 'criticality reject, id 14 (list_of_tais), error not_understood'
}

@test "ETWS, fences, triggers and NR cells are explained" {
    run -0 sbcdump < <(start '.message_identifier = 4353 | .serial_number = 28688 | .warning_type = "0380"')
    assert_contains "$output" 'code 1, update 0, alert, popup'
    assert_line "$output" '18 warning_type ignore optional 0380 tsunami, alert, popup'
    run -0 sbcdump < <(start '.warning_area_coordinates = "3028b53640a4bf600063"')
    assert_contains "$output" 'circle of radius 1.547 km around 37.414'
    run -0 sbcdump < <(start '.message_identifier = 4400 | .data_coding_scheme = 68 |
        .warning_message_content = "0110c0111204d2" + "00" * 76 + "06"')
    assert_line "$output" 'identifier 4370, serial 1234'
    run -0 sbcdump < <(start '.warning_area_list_5gs.nr_cells = ["001-01-68719476735"] | .rat_selector_5gs = true')
    assert_line "$output" '001-01-68719476735 (NR cell 0xfffffffff)'
    assert_line "$output" '38 rat_selector_5gs ignore optional true for NR, not E-UTRA'
}

@test "long lists are summed up unless --all" {
    start '.warning_area_list.cells = [range(600) | "001-01-\(.)"]' >pdu
    run -0 sbcdump pdu
    assert_contains "$output" '600 cells of 3 eNBs'
    assert_line "$output" '... and 596 more (--all shows them)'
    assert_equal "$(sbcdump --all pdu | grep -c '(eNB ')" 600
}

@test "control characters never reach the terminal" {
    run -0 sbcdump < <(start '.data_coding_scheme = 72 |
        .warning_message_content = "010041001b005b0032004a009b202e0007" + "000d" * 33 + "10"')
    assert_line "$output" '"A\x1b[2J\u009b\u202e\x07"'
    run -0 sbcdump <<<'{"event": "unreachable", "mme": "no\u001brth", "reason": "\u0007", "next": "south"}'
    assert_equal "$output" 'no\x1brth: unreachable: \x07; trying south'
}

@test "colour is for terminals" {
    echo "$STOP" >pdu
    on_terminal() {
        env -u NO_COLOR TERM=xterm "$@" python3 -c 'import pty; pty.spawn(["sbcdump", "pdu"])' </dev/null
    }
    assert_plain() {
        assert_contains "$1" stop_warning_request
        [[ $1 != *$'\e'* ]]
    }
    assert_plain "$(sbcdump pdu)"
    assert_plain "$(on_terminal NO_COLOR=1)"
    assert_contains "$(on_terminal)" $'\e['
    assert_contains "$(sbcdump --color always pdu)" $'\e['
}

@test "a broken PDU shows what decodes, then the path, the offset and the reason" {
    run -0 pdu stop_warning_request '"warning_area_list": {"cells": ["001-01-1", "001-01-2"]}'
    run -3 --separate-stderr sbcdump <<<"${output%????}"$'\n'"$STOPPED"
    assert_line "$output" '001-01-1 (eNB 0, cell 1)'
    assert_line "$output" 'broken: warning_area_list.cells[1].eci, octet 37: cut short: needs 28 bits, has 16'
    assert_line "$output" 'broken: pdu.initiating_message.message, octet 4: cut short: needs 37 octets, has 35'
    assert_contains "$output" '#2 stop_warning_response'
}

@test "unknown IEs, alternatives and procedures are shown, and are no failure" {
    { listed stop_warning_request '{"id": 15, "raw": "800155"}, {"id": 99, "raw": "abcd"}' && echo 0009400112; } >pdus
    run -0 sbcdump pdus
    assert_line "$output" '99 unknown reject - abcd'
    assert_line "$output" 'not understood: warning_area_list, octet 23: an alternative of a later release'
    assert_line "$output" '#2 unknown procedure (initiating_message, procedure 9, ignore, 5 octets)'
}

@test "--explain shows the octets and bits of each field" {
    run -0 sbcdump --explain < <(pdu stop_warning_request '"warning_area_list": {"cells": ["001-01-25601"]}')
    assert_line "$output" '11-12 16 11 12 message_identifier: 4370'
    assert_line "$output" '21 2 01...... ies[2].criticality: ignore'
    assert_line "$output" '30-33 28 00 06 40 0001.... warning_area_list.cells[0].eci: 25601'
}

@test "--explain accounts for every bit of every vector, across fragments too" {
    { cat "$HERE/vectors/sbcap.jsonl" && zcat "$HERE/vectors/sbcap-large.jsonl.gz" | sed -n 5p; } >vectors
    sbcdump --explain --all vectors >explained
    cut -c1-20 explained | awk '/^#/ { n++ } /^ .*[0-9]$/ { bits[n] += $NF }
        END { for (i = 1; i <= n; i++) print bits[i] / 4 }' | cmp - <(gojq '.pdu | length' vectors)
    assert_equal "$(grep . explained | tail -1 | awk '{ print $1 + 1 }')" "$(tail -1 vectors | gojq '.pdu | length / 2')"
}

@test "--flow shows a ladder for each warning, with delays and what went unanswered" {
    local cbc=192.0.2.1:40000 north=192.0.2.7:29168 south=192.0.2.8:29168 request
    request=$(start '.send_write_replace_warning_indication = true')
    "$HERE/capture.py" >trace.pcap <<END
0 $cbc $north $request
0 $cbc $south $request
0.004 $north $cbc $(pdu write_replace_warning_response '"cause": 0')
0.1 $cbc $north ${STOP%????}4010
0.25 $north $cbc $(pdu write_replace_warning_indication '"broadcast_scheduled_area_list": {"cells": ["001-01-1"]}')
5 $cbc $south $request
5.01 $south $cbc $(pdu write_replace_warning_response '"cause": 0')
6 $north $cbc 000240080000010001400105
END
    run -0 sbcdump --flow trace.pcap
    assert_equal "$(tr -s ' ' <<<"$output")" "\
Warning 4370 (presidential), serial 16384, from 1970-01-01T00:00:00.000000Z
 #1 0.000 s CBC ---> $north write_replace_warning_request
 #2 0.000 s CBC ---> $south write_replace_warning_request unanswered, sent again
 #3 0.004 s CBC <--- $north write_replace_warning_response, message_accepted after 4.0 ms
 #5 0.250 s CBC <--- $north write_replace_warning_indication, 1 cell after 250.0 ms
 #6 5.000 s CBC ---> $south write_replace_warning_request no indication came
 #7 5.010 s CBC <--- $south write_replace_warning_response, message_accepted after 10.0 ms

Warning 4370 (presidential), serial 16400, from 1970-01-01T00:00:00.100000Z
 #4 0.000 s CBC ---> $north stop_warning_request unanswered

Without a warning, from 1970-01-01T00:00:06.000000Z
 #8 0.000 s CBC <--- $north error_indication, unrecognised_message

4 requests, 2 unanswered"
}

@test "--flow matches a response that came by another path of the association" {
    printf '%s\n' "0 192.0.2.1:40000 192.0.2.7:29168 $STOP" "1 198.51.100.7:29168 192.0.2.1:40000 $STOPPED" |
        "$HERE/capture.py" >trace.pcap
    run -0 sbcdump --flow trace.pcap
    assert_line "$output" '1 request, all answered'
}

@test "--flow draws a live capture in its pauses, and still matches what comes later" {
    local cbc=192.0.2.1:40000 north=192.0.2.7:29168
    printf '%s\n' "0 $cbc $north $STOP" "0 $cbc $north ${STOP%????}4010" | "$HERE/capture.py" >early
    echo "3 $north $cbc $STOPPED" | "$HERE/capture.py" | tail -c +25 >late
    # shellcheck disable=SC2094 # the input is paced by the output
    { cat early && eventually grep -q 'so far' out && cat late; } | sbcdump --flow >out
    assert_equal "$(grep -v '^Warning\|^$' out | tr -s ' ')" "\
 #1 0.000 s CBC ---> $north stop_warning_request unanswered so far
 #2 0.000 s CBC ---> $north stop_warning_request unanswered so far
 #3 3.000 s CBC <--- $north stop_warning_response, message_accepted after 3000.0 ms
 #2 0.000 s CBC ---> $north stop_warning_request unanswered
2 requests, 1 unanswered"
}

@test "two views at once are wrong usage" {
    run -2 sbcdump --json --flow </dev/null
    assert_contains "$output" 'choose one of'
}
