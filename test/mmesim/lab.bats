#!/usr/bin/env bats
# The lab's assertions are the judges of the conformance cases, so each must be able to fail.

# shellcheck source=test/conformance/case.bash
source "$BATS_TEST_DIRNAME/../conformance/case.bash"

setup() { CONFORMANCE='' begin_case TRIAL-1; }
teardown() { lab_stop; }

@test "a wrong, missing or further IE, request, cell or count is noticed" {
    choose_warning en amber 1 yes
    start_warning flood
    local request
    request=$(start_request north)
    assert_received "$request"

    run -1 assert_received
    run -1 assert_received "$request" "$request"
    run -1 assert_received "${request/north/south}"
    run -1 assert_received "${request/ concurrent_warning_message_indicator=true/}"
    run -1 assert_received "$(places=enb11 start_request north)"
    run -1 assert_indicated start "$(cells_of enb11)"
    run -1 assert_on_air
    run -1 assert_on_air "$(text=${text/Flood/Storm} broadcast)"
    run -1 assert_active failed=1
    run -1 assert_told flood true
    run -1 send_cap failed cancel flood
}

@test "tshark notices a wrong value and a wrong text" {
    choose_warning en amber 1
    start_warning flood
    sed -i 's/"repetition_period":60/"repetition_period":61/' "$LAB/log.jsonl"
    echo 'Another text' >"$LAB/texts"

    run -1 assert_tshark_agrees

    assert_contains "$output" 'repetition_period is 61, but 60 to tshark'
    assert_contains "$output" "no CAP message had the text '$text'"
}

fails_midway() {
    assert_equal 1 2
    true
}

@test "an iteration that fails midway gets that verdict, and the next one runs" {
    iterate first fails_midway
    iterate second true
    assert_equal "$(<"$VERDICTS")" $'TRIAL-1\t1\tfirst\tFAIL\nTRIAL-1\t2\tsecond\tpass'
    run -1 "$ROOT/test/conformance/table" "$BATS_TEST_TMPDIR"
    assert_contains "$output" '0 of 53 cases pass, in 2 iterations'
}

@test "the CAP messages are valid" {
    need_corpus
    cap_alert a level=amber text='<&> "x"' expires=60 cbc:geofence:=yes info language=de \
        area='ta1 cell21.1' circle='46,14 1' >"$LAB/alert.xml"
    cap_cancel b references='a c' >"$LAB/cancel.xml"
    xmllint --noout --schema "$CORPUS/CAP-v1.2.xsd" "$LAB/alert.xml" "$LAB/cancel.xml"
}
