# shellcheck shell=bash disable=SC2034
# What the tests of sbcenc and sbcdump share.

load ../helpers/common

HERE=$BATS_TEST_DIRNAME
WARNING='"message_identifier": 4370, "serial_number": 16384'
STOP=0001000f000002000500021112000b00024000
STOPPED=20010014000003000500021112000b000240000001000100

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    set -o pipefail
}

# record MESSAGE [IES [MEMBERS]]: a record about WARNING. IES and MEMBERS are JSON without braces.
record() {
    local ies="$WARNING${2:+, $2}" line
    line="{\"message\": \"$1\", \"ies\": {$ies}${3:+, $3}}"
    printf '%s\n' "${line//$'\n'/ }"
}

# pdu MESSAGE [IES [MEMBERS]]: its hex.
pdu() {
    record "$@" | sbcenc --hex
}

# listed MESSAGE FIELDS: the hex of a message with WARNING, and then these fields.
listed() {
    pdu "$1" '' "\"fields\": [\"message_identifier\", \"serial_number\"${2:+, $2}]"
}

# start [FILTER]: the hex of a sound request with a text, after jq has changed its IEs.
start() {
    gsm7enc --json --language en 'Flood warning' | gojq -c "{message: \"write_replace_warning_request\",
        ies: ({$WARNING, repetition_period: 60, number_of_broadcasts_requested: 30,
            data_coding_scheme, warning_message_content,
            concurrent_warning_message_indicator: true} | ${1:-.})}" | sbcenc --hex
}

# decoded HEX: its record, as the pipeline gets it.
decoded() {
    echo "{\"event\": \"received\", \"pdu\": \"$1\"}" | sbcdump --json
}

raw() {
    tr a-f A-F <<<"$1" | basenc --base16 --decode
}

# assert_line TEXT LINE: the text has the line, however either is spaced.
assert_line() {
    assert_contains $'\n'"$(tr -s ' ' <<<"$1" | sed 's/^ //')"$'\n' $'\n'"$2"$'\n'
}
