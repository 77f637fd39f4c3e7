#!/usr/bin/env bats
# A slow or flooding client uses up only what is its own.

load server

setup_file() {
    make_keys
}

teardown() {
    lab_stop
}

police_gets_through() {
    post 200 police alert "child-$RANDOM" sender=police@example.org level=amber
}

@test "429 above the rate, which polling, strangers and other CBEs do not use up" {
    http_start rate=1
    ask 404 agency /cap/flood-1
    ask 429 agency /cap/flood-1
    post 401 unknown alert flood-1
    post 200 agency alert flood-1
    post 429 agency alert flood-2
    grep -qE '^Retry-After: [1-9][0-9]?.$' "$LAB/head"
    assert_refusal rate '.cbe == "agency"'
    police_gets_through
}

@test "silent connections give way to a CBE, from the address that has most" {
    http_start max_connections=4 idle_timeout=600
    client_start nobody idle 127.0.0.2 127.0.0.3{,,,,,,,}
    post 200 agency alert flood-1
    client_finish
    assert_equal "$(tail -1 "$LAB/client.out")" '127.0.0.2 127.0.0.3 127.0.0.3'
    forget_traffic
    assert_refusal crowded_out '.address == "127.0.0.3"'
}

@test "silent connections from a CBE's own address give way too" {
    http_start max_connections_per_address=2 idle_timeout=600
    client_start nobody idle 127.0.0.1{,,,,}
    post 200 agency alert flood-1
    client_finish
    assert_equal "$(tail -1 "$LAB/client.out")" 127.0.0.1
}

@test "a CBE that stalls its share of the connections keeps out only itself" {
    http_start max_connections=8 idle_timeout=600
    client_start agency stall 2 10
    eventually metric_is 'cbc_http_connections{client="cbe"}' 2
    post 429 agency alert flood-1
    assert_refusal busy '.cbe == "agency"'
    police_gets_through
    client_finish
    eventually post 200 agency alert flood-1
}

@test "a CBE's unfinished bodies take four times max_body at most" {
    http_start max_body=2000 idle_timeout=600
    client_start agency stall 5 1999
    eventually metric_is 'cbc_http_refusals_total{reason="busy"}' 1
    post 429 agency alert flood-1
    police_gets_through
    client_finish
    eventually post 200 agency alert flood-1
}

@test "a dripping stranger and a stalled CBE are hung up on" {
    http_start idle_timeout=1
    client_start agency stall 1 10
    assert_equal "$(client nobody drip)" closed
    assert_refusal too_slow '.cbe == null'
    assert_refusal too_slow '.cbe == "agency"'
    client_finish
}

@test "posts that wait for a slow MME do not hold up another CBE, and all are answered" {
    http_start
    mmesim fault --mme west --hold
    local i posts=()
    for i in {1..10}; do
        cap_alert "flood-$i" area=ta4 |
            curl_as agency /cap --data-binary @- -o /dev/null >>"$LAB/statuses" &
        posts+=($!)
    done
    mmesim wait --received 8
    police_gets_through
    [[ ! -s $LAB/statuses ]]
    mmesim clear
    mmesim release
    wait "${posts[@]}"
    assert_equal "$(sort -u "$LAB/statuses")" 200
    assert_broadcasts 11
}

@test "a flood takes few events of the audit log, and each refusal is counted there" {
    http_start
    assert_equal "$(client nobody flood 260)" '{401: 260}'
    post 200 agency alert flood-1
    serve_stop
    assert_json "$(cbcctl log --json | gojq -s 'map(select(.event == "refusal"))')" \
        '[(map(.count) | add), length < 230, (map(select(.address)) | length >= 200)]' \
        '[260,true,true]'
}
