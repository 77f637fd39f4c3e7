#!/usr/bin/env bats
# Counts, periods, serial numbers and the splitting of requests, as `cbcstate plan` prints them.

load ../helpers/alert

setup() {
    lab_start --frozen
}

intent() {
    cap_alert "$@" | cap2sbc | cellmap | gsm7enc
}

@test "the count is the time left over the period, rounded up, and at most 65,535" {
    send_cap ok alert a expires=121
    assert_requests 'north start 4371/16400 9 3'
    send_cap ok alert b expires=100000 period=1
    assert_requests 'north start 4371/16416 9 65535'
    assert_json "$REPORT" '[.problems[].code]' '["count_limited"]'
    send_cap ok alert c expires=6000 broadcasts=2
    assert_requests 'north start 4371/16432 9 2'
}

@test "a period above 4095 goes out as the extended one" {
    run -0 cbcstate plan < <(intent a period=4096)
    assert_json "${lines[0]}" '.ies | [.repetition_period, .extended_repetition_period]' '[4095,4096]'
}

@test "a resend has the count that is left, and with none left sends nothing" {
    mmesim fault --times 2 --refuse unspecified_error
    send_cap failed alert a broadcasts=10
    lab_advance 240
    send_cap failed alert a broadcasts=10 sent=-240
    assert_requests 'north start 4371/16400 9 6'
    lab_advance 360
    send_cap skipped alert a broadcasts=10 sent=-600
    assert_requests
}

@test "an intent that has expired while it lay in a file is refused" {
    intent a expires=60 >"$LAB/intent"
    lab_advance 60
    run -3 --separate-stderr cbcstate plan "$LAB/intent"
    assert_contains "${stderr?}" 'it expired at 2026-03-01T12:01:00Z'
    assert_equal "$output" '{"job":1}'
}

@test "an edited intent is checked before anything is recorded" {
    local edit
    intent a >"$LAB/intent"
    for edit in 'del(.infos[0].groups)' 'del(.infos[0].warning_message_content)' 'del(.alert.sent)' \
        '.infos[0].period = 0' '.infos[0].groups[0].cells[1] = "x"' '.action = "go"' '.infos = []' \
        '.infos[0].warning_message_content = "zz"' '.infos[0].message_identifier = 4352'; do
        run -3 --separate-stderr cbcstate plan < <(gojq "$edit" "$LAB/intent")
        [[ $output != *request* ]]
    done
    assert_status .broadcasts '[]'
}

@test "requests are cut between tracking areas, else between eNBs" {
    sed -i '/^\[mme north]/a max_cells = 10' "$CBC_CONFIG"
    send_cap ok alert a area='ta1 ta2'
    assert_requests 'north start 4371/16400 9 0' 'north start 4371/16400 9 0'
    sed -i 's/^max_cells = .*/max_cells = 2/' "$CBC_CONFIG"
    mmesim set --bystanders yes
    send_cap ok alert b area=ta1
    assert_requests 'north start 4371/16416 3 0'{,,}
    assert_broadcast 4371 16416 active active=9 confirmed=9
}

@test "without TACs in the table a request has the cells alone" {
    cut -d, -f1-3,5- "$LAB/cells.csv" | sed '1s/$/,mme/; 2,$s/$/,north/' >"$LAB/plain.csv"
    lab_set cells=plain.csv
    run -0 cbcstate plan < <(intent a area=enb11)
    assert_json "${lines[0]}" '.ies | [.list_of_tais, (.warning_area_list.cells | length)]' '[null,3]'
}

@test "a cell that no MME serves is a problem in the report" {
    echo LTE,001,01,99,999,46.1,14.2,200 >>"$LAB/cells.csv"
    send_cap partial alert a
    assert_broadcast 4371 16400 active active=9 confirmed=9 failed=1
    assert_status '.broadcasts[0].failures' '[{"reason":"no_mme","cells":["001-01-999"]}]'
}

@test "the geographical scope is configurable" {
    lab_set geographical_scope=3
    send_cap ok alert a
    assert_air '4371/49168 9'
}

# serials FILTER: plans what a jq filter makes of one intent, and prints the serial of each start.
serials() {
    set -o pipefail
    gojq -c "$1" "$LAB/intent" | cbcstate plan |
        gojq 'select(.message == "write_replace_warning_request").ies.serial_number'
}

@test "after sixteen texts in a day an alert moves to a new message code" {
    intent a >"$LAB/intent"
    # shellcheck disable=SC2016 # jq's variable
    run -0 serials 'range(10; 28) as $n | .infos[0] |= (.text = "\($n)" | .warning_message_content += "\($n)")'
    assert_equal "${lines[*]}" "$(echo {16400..16417})"
}

@test "serial numbers run out rather than repeat, and come back after a day" {
    intent a level=etws-tsunami area=cell11.1 expires=60 >"$LAB/intent"
    # shellcheck disable=SC2016 # jq's variable
    run -0 serials 'range(256) as $n | .alert.identifier = "n\($n)"'
    assert_equal "$(sort -u <<<"$output" | wc -l)" 256
    send_cap refused alert late level=etws-tsunami
    assert_json "$REPORT" .error.code no_serial
    assert_alarms alarm:no_serial
    # The codes are free now, but each with a new update number.
    lab_advance 3600
    send_cap ok alert later level=etws-tsunami
    assert_air "4353/$((0x7011)) 9"
    lab_advance 86400
    send_cap ok alert tomorrow level=etws-tsunami
    assert_air "4353/$((0x7020)) 9"
}
