#!/usr/bin/env bats
# Refusals and faulty messages. ERROR-2 has a file of its own.

# shellcheck source=test/conformance/steps.bash
source "$BATS_TEST_DIRNAME/steps.bash"

teardown() { lab_stop; }

refused_start() {
    choose_warning en extreme 1
    (($1 != 21)) || period=5000
    mmesim fault --refuse parameter_not_recognised --ie "$1"

    send_warning failed alert flood

    assert_received "$(start_request north)"
    assert_sent '*' "$(response north start "$(not_understood "$1")")"
    assert_on_air
    assert_broadcast "$id" "$serial" failed failed=6
    assert_told flood ".mme == \"north\" and .cause == \"parameter_not_recognised\" and .ie == $1"
    assert_cap_answer "$LAB/report.xml" Error
}

@test "ERROR-1: the MME does not understand an IE of a start" {
    begin_case ERROR-1
    for ie in 5 11 14 10 21 7 20; do iterate "IE $ie" refused_start $ie; done
    end_case
}

# spoil start|stop IE meaningless|undecodable: the next response is followed by an indication with
# that IE wrong, and then by the true ones.
spoil() {
    local procedure=stop_warning list=broadcast_cancelled_area_list list_id=25 cell each ies fields=''
    cell=$(cells_of cell11.1)
    [[ $2-$3 != 2?-meaningless ]] || cell=$(cells_of cell31.1)
    if [[ $1 == start ]]; then
        procedure=write_replace_warning list=broadcast_scheduled_area_list list_id=23
        ies="\"$list\": {\"cells\": [\"$cell\"]}"
    else
        ies="\"$list\": {\"cells\": [{\"cell\": \"$cell\", \"broadcasts\": 1}]}"
    fi
    case $2-$3 in
    5-meaningless) ies+=', "message_identifier": 4399' ;;
    11-meaningless) ies+=', "serial_number": 65535' ;;
    *-undecodable)
        for each in 5 11 $list_id; do
            fields+=", {\"id\": $each$( ((each != $2)) || echo ', "raw": "7f"')}"
        done
        fields=", \"fields\": [${fields#, }]"
        ;;
    esac
    mmesim fault --times 1 \
        --answer "{\"message\": \"${procedure}_response\", \"ies\": {\"cause\": 0}}" \
        --answer "{\"message\": \"${procedure}_indication\", \"ies\": {$ies}$fields}"
}

# error_indication PROCEDURE_CODE IE
error_indication() {
    local diagnostics=criticality_diagnostics
    echo "north error_indication cause=parameter_* $diagnostics.procedure_code=$1" \
        "$diagnostics.triggering_message=initiating_message" \
        "$diagnostics.procedure_criticality=ignore" \
        "$diagnostics.ies={criticality=reject;id=$2;error=not_understood}"
}

wrong_start_indication() {
    choose_warning en extreme 1 yes
    spoil start "$@"

    send_warning ok alert flood

    mmesim wait --received 2
    assert_received "$(start_request north)" "$(error_indication 3 "$1")"
    assert_on_air "$(broadcast)"
    assert_active
    assert_told flood ".mme == \"north\" and .ie == $1"
}

wrong_stop_indication() {
    choose_warning en extreme 1 yes
    start_warning flood
    spoil stop "$@"

    send_cap ok cancel flood

    mmesim wait --received 3
    assert_received "$(stop_request north)" "$(error_indication 4 "$1")"
    assert_on_air
    assert_stopped
    assert_told flood ".mme == \"north\" and .ie == $1"
}

# in_both_ways COMMAND IE
in_both_ways() {
    "$@" meaningless
    in_fresh_lab "$@" undecodable
}

@test "ERROR-3: an IE of a start indication is wrong" {
    begin_case ERROR-3
    for ie in 5 11 23; do iterate "IE $ie" in_both_ways wrong_start_indication $ie; done
    end_case
}

@test "ERROR-4: an IE of a stop indication is wrong" {
    begin_case ERROR-4
    for ie in 5 11 25; do iterate "IE $ie" in_both_ways wrong_stop_indication $ie; done
    end_case
}

STRAY=001-01-2,001-01-99

stray_tais_at_start() {
    choose_warning en extreme 1
    mmesim fault --stray-tai $STRAY

    send_warning ok alert flood

    assert_received "$(start_request north)"
    assert_sent '*' "$(response north start message_accepted unknown_tracking_area_list=$STRAY)"
    assert_on_air "$(broadcast)"
    assert_active
    assert_told flood '.mme == "north"'
}

@test "ERROR-6: a start response lists unknown TAIs that were never sent" {
    begin_case ERROR-6
    iterate 'the list is ignored' stray_tais_at_start
    end_case
}

stray_tais_at_stop() {
    choose_warning en extreme 1
    start_warning flood
    mmesim fault --stray-tai $STRAY

    send_cap ok cancel flood

    assert_received "$(stop_request north)"
    assert_sent '*' "$(response north stop message_accepted unknown_tracking_area_list=$STRAY)"
    assert_on_air
    assert_stopped
    assert_told flood '.mme == "north"'
}

@test "ERROR-7: a stop response lists unknown TAIs that were never sent" {
    begin_case ERROR-7
    iterate 'the list is ignored' stray_tais_at_stop
    end_case
}
