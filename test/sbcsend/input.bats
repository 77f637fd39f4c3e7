#!/usr/bin/env bats
# What sbcsend reads, where it sends it, and what it refuses.

load sender

raw() {
    python3 -c 'import sys; sys.stdout.buffer.write(bytes.fromhex(sys.argv[1]))' "$1"
}

@test "a request is sent, and its events repeat its members" {
    request 7 1 north '"message":"x","ies":{},"mine":[1]' | send 0
    assert_json "$(head -1 events)" '[.event, .mme, .request, .attempt, .mine, .to, .ies, .pdu]' \
        '["sent","north",7,1,[1],["north"],null,null]'
    assert_json "$(head -1 events)" .sent_pdu "$(stop_pdu 1)"
    assert_json "$(tail -1 events)" '[.event, .request, .attempt, .pdu, (.elapsed_ms | type)]' \
        "[\"response\",7,1,\"$(response_pdu 1 0)\",\"number\"]"
    assert_json "$(head -1 "$LAB/log.jsonl")" '[.mme, .ppid, .pdu]' "[\"north\",24,\"$(stop_pdu 1)\"]"
}

@test "raw PDUs, hex and records, from files and standard input, with no configuration" {
    raw "$(stop_pdu 1)" >one.per
    raw "$(stop_pdu 2)" >unnamed
    { echo '# two' && stop_pdu 3 | fold -w 10 && echo && stop_pdu 4 | sed 's/../0x& /g'; } >wrapped.hex
    request 0 5 elsewhere | gojq 'del(.request)' >pretty.json
    port=$(udp_port_of south)
    raw "$(stop_pdu 6)$(stop_pdu 7)" |
        CBC_CONFIG='' send 0 --to 127.0.0.1 --udp-port "$port" one.per unnamed wrapped.hex pretty.json -
    assert_equal "$(gojq -r .pdu events | xargs)" \
        "$(for serial in {1..7}; do response_pdu "$serial" 0 && echo; done | xargs)"
    assert_equal "$(gojq -r .mme events | uniq)" 127.0.0.1
}

@test "--to overrides a record, and several are tried in turn" {
    mmesim down --mme west
    request 1 1 north | send 0 --to west --to south
    assert_events "1 unreachable west next=south" "1 sent south" "1 response south cause=0"
}

@test "a record without 'to' goes to the only MME, and is refused where there are more" {
    stop_pdu 1 | send 2
    assert_contains "$(<errors)" "standard input:1: the configuration has 4 MMEs; choose one with --to"
    stop_pdu 1 | CBC_CONFIG='' send 2
    assert_contains "$(<errors)" "there is no MME to send it to"
    printf '[mme only]\naddress = 127.0.0.1\nudp_port = %s\n' "$(udp_port_of west)" >one.conf
    stop_pdu 1 | send 0 -c one.conf
    assert_events "response only cause=0"
}

@test "an MME that the configuration has lost is reached through 'endpoints'" {
    request 1 1 forgotten,old \
        "\"endpoints\":{\"old\":{\"address\":[\"127.0.0.1\"],\"udp_port\":$(udp_port_of west)}}" | send 0
    assert_events "1 unreachable forgotten next=old" "1 sent old" "1 response old cause=0"
}

@test "other records pass through in order, and open no association" {
    { echo '{"job":1}' && request 1 1 north '"error":{"code":"x"}' &&
        request 2 1 north '"event":"response"'; } >in
    sender_start
    cat in >&"$FEED"
    eventually cmp in events
    assert_equal "$(find "/proc/$SENDER/task" -mindepth 1 -maxdepth 1 | wc -l)" 1
    assert_json "$(mmesim status --json)" '[.mmes[].associations] | add' 0
    sender_end 0
}

@test "a bad record is refused with its place, and the next is still sent" {
    while IFS='|' read -r edit words; do
        { request 1 1 north | gojq -c "$edit" && request 2 2 north; } | send 3
        assert_contains "$(<errors)" "sbcsend: standard input:1: $words"
        [[ $(<events) == *'"status":3}'*$'\n{"event":"sent"'*$'\n{"event":"response"'*'"request":2,'* ]]
    done <<'END'
.pdu = "0g"|pdu: expected pairs of hex digits
.pdu = ""|a PDU has 1 to 16777216 octets, not 0
del(.pdu) + {ies: {}}|the message has no pdu; pipe it through sbcenc
.to = "north"|to: expected a list
.to = []|to: expected a list
.request = -1|request: expected a whole number
.after = ["1"]|after: expected a list of request numbers
.if_accepted = "yes"|if_accepted: expected true or false
. + {to: ["x"], endpoints: {x: {address: ["127.0.0.1"], port: 65536}}}|endpoints.x: expected
[.]|not a JSON object
END
    request 1 1 nroth | send 2
    assert_contains "$(<errors)" "the configuration has no [mme nroth]"
}

@test "what is no whole PDU is not sent" {
    stop_pdu 1 | head -c 20 | send 3 --to north
    assert_contains "$(<errors)" "standard input:1: these 10 octets are not a whole PDU"
    echo "$(stop_pdu 1)00" | send 3 --to north
    assert_contains "$(<errors)" "these 20 octets are not a whole PDU"
    echo "00 0" | send 3 --to north
    assert_contains "$(<errors)" "standard input:1: "
    raw "$(stop_pdu 1)00" | send 3 --to north
    assert_contains "$(<errors)" "standard input: these 20 octets are not a whole PDU"
    assert_equal "$(<"$LAB/log.jsonl")" ""
}

@test "nothing is sent unless every file can be read" {
    request 1 1 north >good
    send 2 good missing
    assert_contains "$(<errors)" "missing: cannot read it: No such file"
    send 2 good .
    send 2 good --pcap missing/out.pcap
    send 2 good --udp-port 1
    send 2 good --timeout 0
    assert_equal "$(<"$LAB/log.jsonl")" ""
}

@test "a broken PDU in a .per file is sent as it is, and --wait hears the complaint" {
    raw ff >broken.per
    sender_start --to north --wait 600 broken.per -
    await "received north"
    assert_json "$(sbcdump --json events)" .ies.cause transfer_syntax_error
}

@test "a message that expects no response ends when sent, and still arrives" {
    echo '{"request":1,"to":["north"],"message":"error_indication","ies":{"cause":1}}' | sbcenc | send 0
    assert_events "1 sent north"
    mmesim wait --received 1
}

@test "it waits for indications only where they were asked for, and while they can come" {
    echo '{"to":["north"],"message":"stop_warning_request","ies":{"message_identifier":4370,
        "serial_number":1,"send_stop_warning_indication":true}}' | gojq -c . | sbcenc >in
    sed -i 's/^indication_wait.*/indication_wait = 600/' "$CBC_CONFIG"
    request 1 1 north | send 0
    send 0 --wait 0 in
    sender_start
    cat in >&"$FEED"
    exec {FEED}>&-
    await "response north cause=0"
    mmesim send --mme north "$(response_pdu 9 0)"
    await "received north cause=0"
    mmesim down
    wait "$SENDER"
    SENDER=
}

@test "--pcap records both ways as it goes, and tshark decodes it" {
    sender_start --pcap out.pcap
    large_request 1 north 20000 >&"$FEED"
    await "1 response north cause=0"
    run -0 --separate-stderr decode_capture out.pcap -o sctp.reassembly:TRUE -Y 'sbcap && !_ws.malformed' \
        -T fields -e _ws.col.Info
    assert_equal "${lines[*]}" "Stop-Warning-Request Stop-Warning-Response"
    sender_end 0
}

@test "where the kernel has no SCTP, the error says what to do" {
    load ../helpers/kernel
    ! host_has_sctp || skip "this kernel has SCTP"
    stop_pdu 1 | send 4 --to 127.0.0.1
    assert_contains "$(<errors)" "this kernel has no SCTP; load it with 'modprobe sctp', or use SCTP over UDP"
}
