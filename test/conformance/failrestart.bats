#!/usr/bin/env bats
# Cells that fail, and come back.

# shellcheck source=test/conformance/steps.bash
source "$BATS_TEST_DIRNAME/steps.bash"

teardown() { lab_stop; }

FAILURE='.mme == "north" and .severity == "error"'

# not_scheduled DEAD ALIVE
not_scheduled() {
    choose_warning en extreme 1 yes
    mmesim fail --quiet --cell "$(cells_of "$1")"

    send_warning partial alert flood

    assert_received "$(start_request north)"
    places=$2
    assert_indicated start "$(cells_of "$places")"
    assert_on_air "$(broadcast)"
    assert_active failed="$(count_of "$1")"
    assert_told flood "$FAILURE"
}

# failure_indicated DEAD ALIVE
failure_indicated() {
    choose_warning en extreme 1
    serve_start
    mmesim fail --quiet --cell "$(cells_of "$1")"
    send_warning ok alert flood

    mmesim fail --cell "$(cells_of "$1")"

    assert_received "$(start_request north)"
    places=$2
    eventually is_active flood failed="$(count_of "$1")"
    eventually assert_told flood "$FAILURE"
    assert_on_air "$(broadcast)"
    serve_stop
}

@test "FAILRESTART-1: one cell of an eNB fails at the start" {
    begin_case FAILRESTART-1 indication_wait=2
    iterate 'not in the scheduled list' not_scheduled cell12.3 'enb11 cell12.1 cell12.2'
    iterate 'PWS Failure Indication' failure_indicated cell12.3 'enb11 cell12.1 cell12.2'
    end_case
}

@test "FAILRESTART-2: a whole eNB fails at the start" {
    begin_case FAILRESTART-2
    iterate 'Broadcast Empty Area List' not_scheduled enb12 enb11
    iterate 'PWS Failure Indication' failure_indicated enb12 enb11
    end_case
}

# The period is so long that the count stays the same while the test runs.
failure_and_restart() {
    choose_warning en extreme 1 yes
    period=3600
    serve_start
    start_warning flood
    forget_traffic

    mmesim fail --cell "$(cells_of cell12.1 cell12.2)"

    places='enb11 cell12.3' eventually is_active flood failed=2
    eventually assert_told flood "$FAILURE"
    assert_received
    assert_on_air "$(places='enb11 cell12.3' broadcast)"

    mmesim restart --pool --cell "$(cells_of cell12.1 cell12.2)"

    eventually is_active flood failed=0
    serve_stop
    assert_received "$(places='cell12.1 cell12.2' start_request 'north*' 12)"
    assert_on_air "$(broadcast)"
}

@test "FAILRESTART-3: cells fail while the alert runs" {
    begin_case FAILRESTART-3 --pool
    iterate 'and restart, told by two MMEs' failure_and_restart
    end_case
}

failure_elsewhere() {
    choose_warning en extreme 1
    serve_start
    start_warning flood
    forget_traffic

    mmesim fail --enb "$(enbs_of enb13)"

    eventually assert_logged '.event == "failure" and .mme == "north"'
    is_active flood failed=0
    assert_json "$REPORT" '[.outcome, .problems]' '["ok",[]]'
    serve_stop
    assert_no_alarm
    assert_received
    assert_on_air "$(broadcast)"
}

@test "FAILRESTART-4: cells fail in which nothing runs" {
    begin_case FAILRESTART-4
    iterate 'only logged' failure_elsewhere
    end_case
}

failure_of_two() {
    choose_warning en extreme 1
    serve_start
    send_warning ok alert flood
    local first first_id=$id first_serial=$serial
    first=$(places=enb11 broadcast)
    choose_warning en amber 1
    places='enb12 enb13'
    send_warning ok alert child

    mmesim fail --enb "$(enbs_of enb12)"

    id=$first_id serial=$first_serial places=enb11 eventually is_active flood failed=3
    places=enb13 eventually is_active child failed=3
    eventually assert_told flood "$FAILURE"
    eventually assert_told child "$FAILURE"
    assert_on_air "$first" "$(places=enb13 broadcast)"
    serve_stop
}

@test "FAILRESTART-5: one failure hits two alerts" {
    begin_case FAILRESTART-5
    iterate 'both are told' failure_of_two
    end_case
}
