#!/usr/bin/env bats
# Two alerts in the same cells, for every pair of channels.

# shellcheck source=test/conformance/steps.bash
source "$BATS_TEST_DIRNAME/steps.bash"

teardown() { lab_stop; }

# second_start LEVEL/LANGUAGE LEVEL/LANGUAGE: leaves the first one's line in `first`.
second_start() {
    choose_warning "${1#*/}" "${1%/*}" 1
    send_warning ok alert flood
    first=$(broadcast)

    level=${2%/*}
    choose_language "${2#*/}" 1 Storm
    send_warning ok alert storm

    assert_received "$(start_request north)"
    assert_on_air "$first" "$(broadcast)"
    assert_active
}

@test "CONCURRENCY-1: a second alert starts while the first runs" {
    begin_case CONCURRENCY-1
    local additional=("${LEVELS[@]:0:9}")
    for_each_pair second_start "${LEVELS[@]/%//en}" "${additional[@]/%//de}"
    end_case
}

one_stops() {
    second_start "$1/en" "$2/en"

    send_cap ok cancel storm

    assert_received "$(stop_request north)"
    assert_on_air "$first"
    assert_stopped
}

@test "CONCURRENCY-2: one of two alerts is stopped" {
    begin_case CONCURRENCY-2
    for_each_pair one_stops "${LEVELS[@]}"
    end_case
}
