#!/usr/bin/env bats
# One alert in several languages.

# shellcheck source=test/conformance/steps.bash
source "$BATS_TEST_DIRNAME/steps.bash"

teardown() { lab_stop; }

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
