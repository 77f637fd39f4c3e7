#!/usr/bin/env bats
# Updates of the text, the area and the period.

# shellcheck source=test/conformance/steps.bash
source "$BATS_TEST_DIRNAME/steps.bash"

teardown() { lab_stop; }

# Each of these takes LANGUAGE LEVEL INDICATION.

new_text() {
    choose_warning "$1" "$2" 1 "$3"
    start_warning flood
    local old=$serial
    let_pass 2

    choose_language "$1" $((2 + ITERATION % 3)) Worse
    send_warning ok update flood-2 references=flood

    assert_equal "$serial" $((old & 0xfff0 | (old + 1) & 0xf))
    assert_received "$(serial=$old stop_request north)" "$(start_request north)"
    assert_indications stop
    assert_indications start
    assert_on_air "$(broadcast)"
    assert_active
}

@test "UPDATE-1: text, local language" {
    begin_case UPDATE-1
    for_each_level new_text en no
    end_case
}

@test "UPDATE-2: text, additional language" {
    begin_case UPDATE-2
    for_each_level new_text de no
    end_case
}

@test "UPDATE-3: text, local language, with indication" {
    begin_case UPDATE-3
    for_each_level new_text en yes
    end_case
}

@test "UPDATE-4: text, additional language, with indication" {
    begin_case UPDATE-4
    for_each_level new_text de yes
    end_case
}

new_area() {
    choose_warning "$1" "$2" 1 "$3"
    start_warning flood
    local old=$serial kept
    kept=$(places=enb12 broadcast)
    let_pass 2

    places='enb12 enb13'
    send_warning ok update flood-2 references=flood

    assert_equal "$serial" "$old"
    assert_received "$(places=enb11 stop_request north)" "$(places=enb13 start_request north)"
    places=enb11 assert_indications stop
    places=enb13 assert_indications start
    assert_on_air "$kept" "$(places=enb13 broadcast)"
    assert_active stopped=3
}

@test "UPDATE-5: area, local language" {
    begin_case UPDATE-5
    for_each_level new_area en no
    end_case
}

@test "UPDATE-6: area, additional language" {
    begin_case UPDATE-6
    for_each_level new_area de no
    end_case
}

@test "UPDATE-7: area, local language, with indication" {
    begin_case UPDATE-7
    for_each_level new_area en yes
    end_case
}

@test "UPDATE-8: area, additional language, with indication" {
    begin_case UPDATE-8
    for_each_level new_area de yes
    end_case
}

# A cell ignores a serial that it runs, so the new period is on the air only if the stop came first.
new_period() {
    choose_warning "$1" "$2" 1 "$3"
    start_warning flood
    local old=$serial
    let_pass 2

    period=$((period / 2)) count=$((count * 2))
    send_warning ok update flood-2 references=flood

    assert_equal "$serial" "$old"
    assert_received "$(stop_request north)" "$(start_request north)"
    assert_indications stop
    assert_indications start
    assert_on_air "$(broadcast)"
    assert_active
}

@test "UPDATE-9: period, local language" {
    begin_case UPDATE-9
    for_each_level new_period en no
    end_case
}

@test "UPDATE-10: period, additional language" {
    begin_case UPDATE-10
    for_each_level new_period de no
    end_case
}

@test "UPDATE-11: period, local language, with indication" {
    begin_case UPDATE-11
    for_each_level new_period en yes
    end_case
}

@test "UPDATE-12: period, additional language, with indication" {
    begin_case UPDATE-12
    for_each_level new_period de yes
    end_case
}
