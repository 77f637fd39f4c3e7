#!/usr/bin/env bats
# The faults that the simulator makes on request.

load requests

setup() { lab_start --pool --nr reconnect_max=0.05; }
teardown() { end_lab; }

STARTED=write_replace_warning_response

@test "faults apply in order, to their MME and kind of request, as often as was asked" {
    mmesim fault --mme north --on stop --refuse 7
    mmesim fault --mme north --times 1 --refuse missing_mandatory_element --ie serial_number --missing
    mmesim fault --mme north --times 1 --refuse 200
    start south
    start north
    assert_sent '*' "$(answer north $STARTED cause=missing_mandatory_element \
        'criticality_diagnostics.ies={criticality=reject;id=11;error=missing}')"
    start north
    assert_sent '*' "$(answer north $STARTED cause=200)"
    assert_on_air "$(hi ta3)"
    start north
    stop north
    assert_on_air "$(hi 'ta1 ta2 ta3')"
    mmesim clear
    stop north
    assert_on_air "$(hi ta3)"
}

@test "silent carries a request out, and drop does not" {
    hold_associations
    mmesim fault --times 1 --silent
    mmesim fault --times 1 --drop
    start_pdu | gojq -c '., .ies.serial_number = 17 | .to = ["west"]' | sbcenc >&7
    mmesim wait --received 2
    assert_sent '*'
    assert_on_air "$(hi ta4)"
}

@test "answers are held until they are released, or delayed" {
    hold_associations
    mmesim fault --times 1 --hold --no-indications
    start_pdu | gojq -c '.to = ["west"]' | sbcenc >&7
    mmesim wait --received 1
    assert_sent '*'
    assert_json "$(mmesim status --json)" '.mmes[] | select(.held == 1).mme' west
    assert_json "$(mmesim release --json)" .released 1
    assert_sent '*' "$(answer west $STARTED cause=message_accepted)"

    mmesim fault --delay 0.2
    start south
    assert_json "$(<"$LAB/events.jsonl")" 'select(.event == "response").elapsed_ms >= 199' true
}

@test "unknown and stray TAIs, dead cells and dead eNBs" {
    mmesim fault --unknown-tai 001-01-2 --stray-tai 001-01-9 --dead-enb 001-01-12 \
        --dead-cell "$(cells_of cell13.1 cell13.2)"
    start north "$(in_tais 001-01-1,001-01-2)"
    assert_sent '*' \
        "$(answer north $STARTED cause=message_accepted unknown_tracking_area_list=001-01-2,001-01-9)" \
        "$(answer north write_replace_warning_indication \
            "broadcast_scheduled_area_list.cells=$(cells_of enb11 cell13.3)" \
            'broadcast_empty_area_list={plmn=001-01;enb_id={macro=12}}')"
    assert_on_air "$(hi 'enb11 cell13.3')"
}

@test "any PDU, in place of a response or at once" {
    mmesim fault --no-indications --answer ff00 --answer '{"message": "'$STARTED'", "ies": {"cause": 8}}'
    start north
    assert_sent $STARTED "$(answer north $STARTED cause=mme_memory_exceeded)"
    assert_contains "$(<"$LAB/events.jsonl")" '"pdu":"ff00"'

    run -1 mmesim send --mme west abcd
    assert_contains "$output" 'west has no association'
    hold_associations
    mmesim send --mme west abcd
    eventually grep -q '"west".*"pdu":"abcd"' "$LAB/held.jsonl"
}

@test "failed cells lose their warnings, and start none until they are restarted" {
    local enb='global_enb_id.plmn=001-01 global_enb_id.enb_id.macro'
    hold_associations
    start north "$(in_cells enb11 enb12)"
    mmesim fail --cell "$(cells_of cell11.3 cell12.1)"
    assert_sent 'pws_*' "north pws_failure_indication failed_cell_list=001-01-2819 $enb=11" \
        "north pws_failure_indication failed_cell_list=001-01-3073 $enb=12"
    start north "$(in_cells enb11 enb12)"
    assert_on_air "$(hi 'cell11.1 cell11.2 cell12.2 cell12.3')"

    mmesim restart --enb 001-01-12 --pool
    local restart
    restart="pws_restart_indication restarted_cell_list=$(cells_of enb12) $enb=12 list_of_tais_restart=001-01-1"
    assert_sent 'pws_*' "north $restart" "north2 $restart"
    assert_on_air "$(hi 'cell11.1 cell11.2')"
    start north "$(in_cells enb12)"
    assert_on_air "$(hi 'cell11.1 cell11.2 enb12')"
}

@test "a PWS-IWF fills the LTE IEs of a restart with zeros" {
    hold_associations
    mmesim restart --gnb 001-01-111
    assert_sent '*' "iwf pws_restart_indication restarted_cell_list=000-000-0 global_enb_id.plmn=000-000\
 global_enb_id.enb_id.macro=0 list_of_tais_restart=000-000-0 restarted_cell_list_nr=$(nr_cells_of enb11)\
 list_of_5gs_tai_for_restart=001-01-70001 global_gnb_id.plmn=001-01 global_gnb_id.gnb_id.gnb.bits=24\
 global_gnb_id.gnb_id.gnb.value=111"
}

@test "an MME goes down and comes back, while its cells broadcast on" {
    hold_associations
    start west
    mmesim down --mme west
    assert_json "$(mmesim status --json)" '.mmes[3] | [.mme, .up, .associations]' '["west",false,0]'
    stop west
    assert_contains "$(<"$LAB/events.jsonl")" '"event":"unreachable"'
    assert_on_air "$(hi ta4)"
    mmesim up
    mmesim wait --associations 1
    stop west
    assert_on_air
}

@test "indications go to the CBC that asked, or to every one" {
    hold_associations
    start west
    assert_equal "$(grep -c 'sent write_replace_warning_indication' "$LAB/trace")" 1
    mmesim set --every-cbc yes
    start west
    eventually grep -q '"event":"received"' "$LAB/held.jsonl"
}

@test "what no response can report goes into an Error Indication" {
    hold_associations
    echo '{"to": ["north"], "pdu": "0000ff"}' >&7
    echo '{"to": ["south"], "frame": {"procedure_code": 9, "criticality": "reject", "raw": "000000"}}
          {"to": ["west"], "message": "error_indication", "ies": {"cause": 1}}' | sbcenc >&7
    mmesim wait --received 3
    assert_json "$(<"$LAB/log.jsonl")" 'select(.event == "sent" and .mme == "north").ies.cause' \
        transfer_syntax_error
    assert_json "$(<"$LAB/log.jsonl")" \
        'select(.event == "sent" and .mme != "north") | [.mme, .ies.criticality_diagnostics.procedure_code]' \
        '["south",9]'
}
