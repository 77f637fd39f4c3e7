#!/usr/bin/env bats
# The MME refuses a stop, as it does not understand an IE: the broadcast goes on, and the refusal is
# reported.

# shellcheck source=test/conformance/steps.bash
source "$BATS_TEST_DIRNAME/steps.bash"

setup_file() { begin_case ERROR-2 indications=no; }
teardown_file() { lab_stop; }

REFUSAL='.mme == "north" and .cause == "parameter_not_recognised"'

refused_stop() {
    choose_warning en extreme 1 no
    start_warning flood
    local running
    running=$(broadcast)
    let_pass 1
    mmesim fault --on stop --refuse parameter_not_recognised --ie "$1"

    if (($1 == 27)); then refused_stop_all; else refused_cancel "$1"; fi

    assert_on_air "$running"
    assert_cap_answer "$LAB/report.xml" Error
    is_active flood

    mmesim clear
    send_cap ok cancel flood
    assert_on_air
}

refused_cancel() {
    send_cap failed cancel flood
    assert_received "$(stop_request north)"
    assert_sent '*' "$(response north stop "$(not_understood "$1")")"
    assert_told flood "$REFUSAL and .ie == $1"
}

refused_stop_all() {
    local mme requests=() responses=()
    send_cap failed cancel flood code=cbc:stop-all
    for mme in north south west; do
        requests+=("$(id='*' serial='*' places=none stop_request $mme) stop_all_indicator=true")
        responses+=("$(id='*' serial='*' response $mme stop "$(not_understood 27)")")
    done
    assert_received "${requests[@]}"
    assert_sent '*' "${responses[@]}"
    assert_reported "$REFUSAL and .ie == 27"
    cbcctl send --cap "$LAB/cap.xml" >"$LAB/report.xml" || (($? == 1))
}

@test "ERROR-2.1: Message Identifier" { iteration refused_stop 5; }
@test "ERROR-2.2: Serial Number" { iteration refused_stop 11; }
@test "ERROR-2.3: List of TAIs" { iteration refused_stop 14; }
@test "ERROR-2.4: Stop-All Indicator" { iteration refused_stop 27; }

@test "ERROR-2: tshark reads the same PDUs" { judge_capture; }
