#!/usr/bin/env bats
# The capture writer, with tshark as the judge.

load ../helpers/common

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

stops() {
    gojq -nc '0, 1, 20000 | {message: "stop_warning_request", ies: ({message_identifier: 4370,
        serial_number: .} + if . > 0 then
        {warning_area_list: {cells: [range(.) | "001-01-\(.)"]}} else {} end)}' | sbcenc | gojq -r .pdu
}

@test "tshark decodes small and fragmented PDUs over IPv4 and IPv6, and finds no fault" {
    stops >pdus.hex
    for version in 4 6; do
        capturetest write out.pcap $version <pdus.hex
        run -0 --separate-stderr decode_capture out.pcap -o sctp.reassembly:TRUE -o sctp.checksum:CRC-32C \
            -o ip.check_checksum:TRUE -T fields -E separator=: -E occurrence=f \
            -e sctp.checksum.status -e sbc-ap.Serial_Number -e _ws.expert.message
        assert_equal "${lines[*]}" "1:0000: 1:0001: 1:: 1:: 1:4e20:"
        capturetest read <out.pcap | gojq -r .data | cmp - pdus.hex
    done
}

@test "a file that cannot be written is named" {
    run -2 capturetest write missing/out.pcap 4 </dev/null
    assert_contains "$output" "missing/out.pcap: cannot create it"
    run -4 capturetest write /dev/full 4 </dev/null
    assert_contains "$output" "/dev/full: cannot write it: No space left"
}
