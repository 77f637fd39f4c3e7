#!/usr/bin/env bats
# Full stops. STOP-2, STOP-3 and STOP-9 have files of their own.

# shellcheck source=test/conformance/steps.bash
source "$BATS_TEST_DIRNAME/steps.bash"

teardown() { lab_stop; }

@test "STOP-1: time-limited, local language" {
    begin_case STOP-1
    for_each_length full_stop en no
    end_case
}

@test "STOP-4: time-limited, additional language, with indication" {
    begin_case STOP-4
    for_each_length full_stop de yes
    end_case
}

@test "STOP-5: no end, local language" {
    begin_case STOP-5
    for_each_level full_stop en 1 no 0
    end_case
}

@test "STOP-6: no end, additional language" {
    begin_case STOP-6
    for_each_level full_stop de 1 no 0
    end_case
}

@test "STOP-7: no end, local language, with indication" {
    begin_case STOP-7
    for_each_level full_stop en 1 yes 0
    end_case
}

@test "STOP-8: no end, additional language, with indication" {
    begin_case STOP-8
    for_each_level full_stop de 1 yes 0
    end_case
}
