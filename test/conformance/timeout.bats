#!/usr/bin/env bats
# An MME that does not respond, even to the retry.

# shellcheck source=test/conformance/steps.bash
source "$BATS_TEST_DIRNAME/steps.bash"

teardown() { lab_stop; }

unanswered_start() {
    choose_warning en extreme 1
    mmesim fault --drop

    send_warning uncertain alert flood

    mmesim wait --received 2
    assert_received "$(start_request north)" "$(start_request north)"
    assert_on_air
    assert_broadcast "$id" "$serial" uncertain uncertain=6
    assert_told flood '.mme == "north" and .severity == "error"'
}

@test "TIMEOUT-1: no response to a start" {
    begin_case TIMEOUT-1 timeout=2
    iterate 'one retry' unanswered_start
    end_case
}

unanswered_stop() {
    choose_warning en extreme 1
    start_warning flood
    lab_set timeout=2
    mmesim fault --drop

    send_cap uncertain cancel flood

    mmesim wait --received 3
    assert_received "$(stop_request north)" "$(stop_request north)"
    assert_on_air "$(broadcast)"
    assert_broadcast "$id" "$serial" uncertain uncertain=6
    assert_told flood '.mme == "north" and .severity == "error"'
}

@test "TIMEOUT-2: no response to a stop" {
    begin_case TIMEOUT-2
    iterate 'one retry' unanswered_stop
    end_case
}
