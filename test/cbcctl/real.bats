#!/usr/bin/env bats
# Real alerts and a real cell table, from start to stop.

load ../helpers/alert

# play SETTING...: a network of one MME.
play() {
    export LAB=$BATS_TEST_TMPDIR CBC_CONFIG=$BATS_TEST_TMPDIR/lab.conf
    printf '%s\n' '[cbc]' 'indication_wait = 20' "$@" '[mme only]' 'address = 127.0.0.1' >"$LAB/template.conf"
    mmesim -c "$LAB/template.conf" --free-ports "$CBC_CONFIG" --background --while $$ \
        --trace "$LAB/trace" 2>"$LAB/mmesim.err"
}

@test "the Wainfleet flood alert and its Cancel" {
    need_corpus
    export CBC_NOW=2020-02-16T23:01:30Z
    # No mast stands in the area; two cover it, and one is too far off.
    printf '%s\n' mcc,mnc,tac,eci,lat,lon,radius 234,15,1,257,53.115,0.235,2000 \
        234,15,1,513,53.100,0.260,2000 234,15,1,769,53.145,0.340,2000 >"$BATS_TEST_TMPDIR/cells.csv"
    play 'cells = cells.csv' 'text = description'
    cbc_does ok start "$CORPUS/cap/uk-ea-flood-wainfleet-alert.xml"
    assert_json "$(mmesim show --json)" '.broadcasts[] | [.message_identifier, .cells, .count, .text[:39]]' \
        '[4376,["234-15-257","234-15-513"],14400,"A severe flood warning has been issued."]'
    CBC_NOW=2020-02-16T23:02:30Z cbc_does ok stop "$CORPUS/cap/uk-ea-flood-wainfleet-cancel.xml"
    assert_air
}

@test "the city of Luxembourg, on the OpenCelliD export as it is" {
    need_corpus
    play "cells = $CORPUS/cells/opencellid-270-luxembourg.csv"
    send_cap ok alert city circle='49.6116,6.1319 3'
    local cells
    cells=$(gojq '.broadcasts[0].cells.confirmed' <<<"$REPORT")
    ((cells > 1000 && cells < 4000))
    assert_air "4371/16400 $cells"
    assert_json "$(mmesim show --json)" '.broadcasts[0].cells | map(.[:6]) | unique' '["270-01","270-77","270-99"]'
    send_cap ok cancel city
    assert_air
}
