#!/usr/bin/env bats

load ../helpers/common

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    python3 "$BATS_TEST_DIRNAME/texts.py" make 23041 >texts.jsonl
    gsm7enc <texts.jsonl >sent.jsonl
}

setup() {
    set -o pipefail
    cd "$BATS_FILE_TMPDIR" || return
}

@test "seeded random texts come back unchanged through tshark's page decoder" {
    gojq -c '{message: "write_replace_warning_request",
            ies: ({message_identifier: 4370, serial_number: 16384, repetition_period: 60,
                   number_of_broadcasts_requested: 1}
                  + (.infos[0] | {data_coding_scheme, warning_message_content}))}' sent.jsonl |
        sbcenc --hex | sed 's/../ &/g; s/^/000000/' | text2pcap -q -S 29168,29168,24 - sent.pcap
    decode_capture sent.pcap -T json -e sbc-ap.WarningMessageContents.decoded_page >seen.json

    run -0 python3 "$BATS_TEST_DIRNAME/texts.py" compare sent.jsonl seen.json
    ((output > 1000))
}

@test "the same texts come back through our decoder, which finds no fault in them" {
    gsm7enc --decode --json <sent.jsonl | gojq -c '[.text, .language, .faults]' >decoded
    gojq -c '[.want.text, .infos[0].language, null]' texts.jsonl | cmp - decoded
}
