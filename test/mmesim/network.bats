#!/usr/bin/env bats
# How the simulated MMEs, eNBs and cells answer.

load requests

setup_file() { lab_start --frozen --pool --nr; }
setup() { lab_reset; }
teardown_file() { lab_stop; }

STARTED=write_replace_warning_response
SCHEDULED=write_replace_warning_indication

@test "a start reaches the cells that it names, of those that the MME has" {
    start north "$(in_tais 001-01-1)" "$(in_cells enb11 enb21 enb31)"
    assert_sent '*' "$(answer north $STARTED cause=message_accepted)" \
        "$(answer north $SCHEDULED "broadcast_scheduled_area_list.cells=$(cells_of enb11)")"
    assert_on_air "$(hi enb11)"
}

@test "the other ways to name an area" {
    start south
    start north "$(in_tais 001-01-2)" '"serial_number": 17'
    start north '"warning_area_list": {"tais": ["001-01-1"]}' '"serial_number": 18'
    start north '"warning_area_list": {"emergency_areas": ["000002"]}' '"serial_number": 19'
    start north '"global_enb_id": {"plmn": "001-01", "enb_id": {"macro": 12}}' '"serial_number": 20'
    assert_on_air "$(hi ta3)" "$(hi ta2 17)" "$(hi ta1 18)" "$(hi ta2 19)" "$(hi enb12 20)"
}

@test "the MMEs of a pool share their cells" {
    start north "$(in_cells enb11 enb12)"
    lab_advance 130
    stop north2 "$(in_cells cell11.2)"
    assert_sent '*_indication' "$(answer north2 stop_warning_indication \
        'broadcast_cancelled_area_list.cells={cell=001-01-2818;broadcasts=3}')"
    assert_on_air "$(hi 'cell11.1 cell11.3 enb12')"
}

@test "unknown TAIs are listed, and if all are unknown the cause is 4" {
    start north "$(in_tais 001-01-3,001-001-1)"
    assert_sent '*' "$(answer north $STARTED cause=tracking_area_not_valid)"
    assert_on_air
    start north "$(in_tais 001-01-3,001-01-1)"
    assert_sent $STARTED \
        "$(answer north $STARTED cause=message_accepted unknown_tracking_area_list=001-01-3)"
    assert_on_air "$(hi ta1)"
}

@test "a cell ignores a serial that it runs, but reports it as scheduled" {
    start north "$(in_cells enb11)"
    start north "$(in_cells enb11 enb12)" '"number_of_broadcasts_requested": 5'
    assert_indicated start "$(cells_of enb11 enb12)"
    assert_on_air "$(hi enb11)" "$(hi enb12 16 5)"
}

@test "a count runs out, and a count of 0 does not" {
    start north "$(in_cells enb11)"
    start north "$(in_cells enb12)" '"number_of_broadcasts_requested": 0'
    mmesim clock --advance 599
    assert_on_air "$(hi enb11)" "$(hi enb12 16 0)"
    mmesim clock --advance 1
    assert_on_air "$(hi enb12 16 0)"
}

@test "a count above 1 needs a period" {
    start north '"repetition_period": 0'
    assert_sent '*' "$(answer north $STARTED cause=parameter_value_invalid)"
    assert_on_air
}

@test "a warning without the concurrent indicator displaces the others in its cells" {
    start north "$(in_cells enb11 enb12)"
    request write_replace_warning_request '"message_identifier": 4353' '"warning_type": "0380"' \
        '"repetition_period": 0' '"number_of_broadcasts_requested": 0' "$(in_cells enb12)" |
        deliver north
    assert_on_air "$(hi enb11)" "$(on_air 4353 16 "$(cells_of enb12)" 0 0 warning_type=0380)"
    assert_contains "$(mmesim show)" 'primary notification: tsunami, alert, popup'
}

@test "a stop takes only its own serial, and stop-all takes all that the MME has" {
    start north "$(in_cells enb11)"
    start north "$(in_cells enb11)" '"serial_number": 17'
    start south
    stop north '"serial_number": 18'
    assert_on_air "$(hi 'enb11 ta3')" "$(hi enb11 17)"
    stop north '"serial_number": 18' '"stop_all_indicator": true'
    assert_on_air "$(hi ta3)"
}

@test "indications are split, in each form of the list" {
    mmesim set --split 2 --form tais
    start north "$(in_cells cell11.1 cell21.1 cell21.2)"
    local list=broadcast_scheduled_area_list
    assert_sent $SCHEDULED \
        "$(answer north $SCHEDULED "$list.tais={tai=001-01-1;cells=001-01-2817},{tai=001-01-2;cells=001-01-5377}")" \
        "$(answer north $SCHEDULED "$list.tais={tai=001-01-2;cells=001-01-5378}")"
    mmesim set --form emergency_areas
    start north "$(in_cells cell21.1)"
    assert_sent $SCHEDULED \
        "$(answer north $SCHEDULED "$list.emergency_areas={id=000002;cells=001-01-5377}")"
}

@test "bystanders are listed as empty on request" {
    mmesim set --bystanders yes
    start north "$(in_tais 001-01-1)" "$(in_cells cell12.1)"
    assert_sent $SCHEDULED "$(answer north $SCHEDULED broadcast_scheduled_area_list.cells=001-01-3073 \
        'broadcast_empty_area_list={plmn=001-01;enb_id={macro=11}},{plmn=001-01;enb_id={macro=13}}')"
}

@test "a request with an IE that must be understood is refused" {
    start_pdu | gojq -c '.fields = [{id: (5, 11, 10, 7, 3, 16, 20, 24)}, {id: 99, criticality: "reject", raw: "00"}]' |
        deliver north
    assert_sent '*' "$(answer north $STARTED 'cause=*' \
        'criticality_diagnostics.ies={criticality=reject;id=99;error=not_understood}')"
    assert_on_air
}

@test "a PWS-IWF reads the 5GS IEs, and reports in them" {
    start iwf '"list_of_5gs_tais": ["001-01-70001", "001-01-9"]' '"rat_selector_5gs": true' \
        "\"warning_area_list_5gs\": {\"nr_cells\": $(json_list "$(nr_cells_of enb11)")}"
    assert_sent '*' \
        "$(answer iwf $STARTED cause=message_accepted unknown_5gs_tracking_area_list=001-01-9)" \
        "$(answer iwf $SCHEDULED "broadcast_scheduled_area_list_5gs.cells=$(nr_cells_of enb11)")"
    start iwf '"serial_number": 17'
    assert_json "$(mmesim show --json)" '.broadcasts[].cells | join(",")' "$(nr_cells_of enb11)"
}

@test "a phone shows what it hears, unless it is outside the fence" {
    # A circle of 1 km around 46.1,14.11.
    start north "$(in_cells enb11 enb12)" '"warning_area_coordinates": "3028c1907e2822900040"'
    assert_json "$(mmesim phone --at 46.1,14.111 --json)" '[.cells[0], .broadcasts[].shown]' \
        '["001-01-2817",true]'
    assert_json "$(mmesim phone --at 46.1,14.21 --json)" '[.broadcasts[].shown]' '[false]'
    assert_json "$(mmesim phone --at 46.1,14.31 --json)" .broadcasts '[]'
    assert_json "$(mmesim phone --at 50,14.11 --json)" .cells '[]'
    assert_contains "$(mmesim phone --at 46.1,14.111)" $'Shown: 4370'
}

@test "show, for a person" {
    assert_equal "$(mmesim show)" 'Nothing is on the air.'
    start north "$(in_cells enb11 enb12)"
    run -0 mmesim show --enb 001-01-12
    assert_equal "${lines[1]}" '  in 3 cells: 001-01-3073 001-01-3074 001-01-3075'
    assert_equal "${lines[2]}" '  every 60 s, 10 times'
    assert_equal "${lines[3]}" '  | Hi'
    assert_json "$(mmesim show --summary --json)" '.broadcasts[] | [.cell_count, .cells]' '[6,null]'
}
