#!/usr/bin/env bats
# Starts that the network carries out in part, or not at all.

# shellcheck source=test/conformance/steps.bash
source "$BATS_TEST_DIRNAME/steps.bash"

teardown() { lab_stop; }

only_tai_unknown() {
    choose_warning en extreme 1
    mmesim fault --unknown-tai "$(tais_of ta1)"

    send_warning failed alert flood

    assert_received "$(start_request north)"
    assert_sent '*' "$(response north start tracking_area_not_valid)"
    assert_on_air
    assert_broadcast "$id" "$serial" failed failed=6
    assert_told flood '.mme == "north" and .cause == "tracking_area_not_valid"'
}

@test "START-8: the only tracking area is unknown" {
    begin_case START-8
    iterate 'cause 4' only_tai_unknown
    end_case
}

some_tais_unknown() {
    choose_warning en extreme 1
    places='enb11 enb21 enb22'
    mmesim fault --unknown-tai "$(tais_of ta2)"

    send_warning partial alert flood

    assert_received "$(start_request north)"
    assert_sent '*' \
        "$(response north start message_accepted "unknown_tracking_area_list=$(tais_of ta2)")"
    places=enb11
    assert_on_air "$(broadcast)"
    assert_active failed=6
    assert_told flood '.mme == "north" and .severity == "error"'
}

@test "START-9: some tracking areas are unknown" {
    begin_case START-9
    iterate 'one of two' some_tais_unknown
    end_case
}

# empty_enbs DEAD ALIVE: eNBs 13 and 23 are bystanders, which are listed as empty too.
empty_enbs() {
    choose_warning en extreme 1 yes
    places="$1 $2"
    mmesim set --bystanders yes
    mmesim fault --dead-enb "$(enbs_of "$1")"

    send_warning partial alert flood

    assert_received "$(start_request north)"
    assert_indicated start "$(cells_of "$2")"
    assert_contains "$(<"$LAB/trace")" '{plmn=001-01;enb_id={macro=12}},{plmn=001-01;enb_id={macro=13}}'
    places=$2
    assert_on_air "$(broadcast)"
    assert_active failed="$(count_of "$1")"
    assert_told flood '.mme == "north" and .severity == "error"'
}

@test "START-10: one eNB is in the Broadcast Empty Area List" {
    begin_case START-10
    iterate 'one eNB' empty_enbs enb12 enb11
    end_case
}

@test "START-11: several eNBs are in the Broadcast Empty Area List" {
    begin_case START-11
    iterate 'three eNBs' empty_enbs 'enb12 cell21.1 enb22' enb11
    end_case
}

late_response() {
    choose_warning en extreme 1
    serve_start
    mmesim fault --hold

    send_warning uncertain alert flood

    mmesim wait --received 1
    assert_received "$(start_request north)"
    assert_broadcast "$id" "$serial" uncertain uncertain=6
    eventually assert_told flood '.mme == "north" and .severity == "error"'

    mmesim release

    eventually is_active flood
    assert_received "$(start_request north)"
    assert_on_air "$(broadcast)"
    serve_stop
}

@test "START-12: no response, and no pool" {
    begin_case START-12 timeout=1 retries=0
    iterate 'a late response' late_response
    end_case
}

failover() {
    choose_warning en extreme 1
    serve_start
    mmesim fault --mme north --hold

    send_warning ok alert flood

    assert_received "$(start_request north)" "$(start_request north2)"
    assert_sent '*' "$(response north2 start)"
    assert_active
    eventually assert_told flood '.mme == "north"'

    mmesim release

    eventually assert_logged '.event == "received" and .mme == "north"'
    is_active flood
    assert_received "$(start_request north)" "$(start_request north2)"
    assert_on_air "$(broadcast)"
    serve_stop
}

@test "START-13: no response from one MME of a pool" {
    begin_case START-13 --pool timeout=3 retries=0
    iterate 'a late response' failover
    end_case
}
