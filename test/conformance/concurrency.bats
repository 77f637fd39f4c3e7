#!/usr/bin/env bats
# Several warnings in the same cells.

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

# choose_part LANGUAGE:PLACE
choose_part() {
    choose_language "${1%:*}" 1 "In ${1%:*}"
    places=${1#*:}
}

# start_languages LEVEL LANGUAGE:PLACE...: sets `stops` and `running` to a line for each.
start_languages() {
    local part cap_settings infos=() starts=()
    choose_warning en "$1" 1
    for part in "${@:2}"; do
        choose_part "$part"
        describe_info
        infos+=(info "${cap_settings[@]}")
    done

    send_cap ok alert flood "${infos[@]:1}"

    stops=() running=()
    for part in "${@:2}"; do
        choose_part "$part"
        serial=$(serial_of "$id" "$language")
        assert_active
        starts+=("$(start_request north)") stops+=("$(stop_request north)") running+=("$(broadcast)")
    done
    assert_received "${starts[@]}"
    assert_on_air "${running[@]}"
}

# stopped_together LANGUAGE LEVEL LANGUAGE:PLACE...
stopped_together() {
    start_languages "${@:2}"

    send_cap ok cancel flood

    assert_received "${stops[@]}"
    assert_on_air
}

@test "CONCURRENCY-3: two languages in one area" {
    begin_case CONCURRENCY-3
    for_each_level stopped_together de en:enb11 de:enb11
    end_case
}

@test "CONCURRENCY-4: two languages in different areas" {
    begin_case CONCURRENCY-4
    for_each_level stopped_together de en:enb11 de:enb12
    end_case
}

@test "CONCURRENCY-5: three languages in one area" {
    begin_case CONCURRENCY-5
    for_each_level stopped_together de en:enb11 de:enb11 fr:enb11
    end_case
}

stopped_singly() {
    local i languages=(de en fr)
    start_languages "$2" "${languages[@]/%/:enb11}"

    for i in 0 1 2; do
        send_cap ok cancel "end-$i" references=flood language="${languages[i]}"

        assert_received "${stops[i]}"
        assert_on_air "${running[@]:i+1}"
    done
}

@test "CONCURRENCY-6: three languages are stopped one by one" {
    begin_case CONCURRENCY-6
    for_each_level stopped_singly de
    end_case
}
