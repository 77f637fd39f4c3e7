#!/usr/bin/env bats
# caprecv within the service: crashes, stopping and reloading.

load server

setup_file() {
    make_keys
}

teardown() {
    lab_stop
}

# Posts an alert in the background, and returns when its MME has it and holds the response.
post_unanswered() {
    mmesim fault --hold --times 1
    cap_alert flood-1 >"$LAB/cap.xml"
    curl_as agency /cap --data-binary "@$LAB/cap.xml" -o "$LAB/first" >"$LAB/status" 2>/dev/null &
    POST=$!
    mmesim wait --received 1
}

# kill_all PID...: as a power cut would, so that none sees another end.
kill_all() {
    kill -STOP "$@" 2>/dev/null || true
    kill -KILL "$@" 2>/dev/null || true
    local pid
    for pid; do eventually has_ended "$pid"; done
}

post_again_gives_one_broadcast() {
    post_file 200 agency "$LAB/cap.xml"
    assert_broadcasts 1
    assert_json "$(cbcctl status --json)" '[.broadcasts[] | [.state, .cells.active]]' '[["active",9]]'
    assert_equal "$(gojq 'select(.message == "write_replace_warning_request").ies.serial_number' \
        "$LAB/log.jsonl" | sort -u | grep -c '^[0-9]')" 1
}

@test "killed between receipt and answer, the service makes one broadcast of a second post" {
    http_start
    post_unanswered
    local service children
    service=$(<"$LAB/serve.pid")
    mapfile -t children < <(descendants "$service")
    rm "$LAB/serve.pid"
    kill_all "$service" "${children[@]}"
    wait "$POST" || true
    assert_equal "$(<"$LAB/status")" 000
    http_serve
    post_again_gives_one_broadcast
}

@test "where only cbcctl serve is killed, caprecv ends too, after its answer" {
    http_start
    post_unanswered
    local server
    server=$(pgrep -x -P "$(<"$LAB/serve.pid")" caprecv)
    kill_all "$(<"$LAB/serve.pid")"
    rm "$LAB/serve.pid"
    mmesim release
    wait "$POST"
    eventually has_ended "$server"
    assert_equal "$(<"$LAB/status")" 200
    assert_broadcasts 1
}

@test "a command that dies without a report earns no Ack" {
    http_start
    post_unanswered
    kill -KILL -- "-$(pgrep -P "$(pgrep -x -P "$(<"$LAB/serve.pid")" caprecv)")"
    wait "$POST"
    assert_equal "$(<"$LAB/status")" 500
    assert_cap_answer "$LAB/first" Error
    assert_contains "$(<"$LAB/first")" 'post the same message again'
    mmesim release
    post_again_gives_one_broadcast
}

@test "SIGTERM lets the answer under way finish, and waits for no other connection" {
    http_start idle_timeout=600
    client_start agency stall 1 10
    post_unanswered
    kill "$(<"$LAB/serve.pid")"
    eventually bash -c "curl -qs '$METRICS/health'; ((\$? == 7))"
    mmesim release
    wait "$POST"
    assert_cap_answer "$LAB/first" Ack
    serve_stop
    client_finish
}

@test "without a ledger nothing gets an Ack, and the refusals are logged once it is back" {
    lab_start
    http_section >>"$CBC_CONFIG"
    mkdir "$LAB/state/ledger.db"
    caprecv 2>>"$LAB/serve.err" 3>&- &
    echo $! >"$LAB/serve.pid"
    http_await
    post 503 agency alert flood-1
    assert_received
    ask 503 agency /health
    post 207 chief cancel all-1 code=cbc:stop-all sender=chief@example.org
    assert_contains "$ANSWER" 'the ledger does not know of this stop'
    post 401 nobody alert flood-1
    eventually grep -q 'refusals wait to be logged' "$LAB/serve.err"
    rmdir "$LAB/state/ledger.db"
    assert_refusal no_certificate
}

@test "a withdrawn certificate stops working on an open connection, and its successor works" {
    http_start idle_timeout=600
    cap_alert flood-1 >"$LAB/cap.xml"
    client_start agency post_again "$LAB/cap.xml"
    sed -i 's/agency\.pem/unknown.pem/' "$CBC_CONFIG"
    http_reload 'read again'
    client_finish
    assert_equal "$(tail -1 "$LAB/client.out")" 401
    assert_broadcasts 0
    post 200 unknown alert flood-1
}

@test "a certificate that is withdrawn in the middle of a post starts nothing" {
    http_start idle_timeout=600
    cap_alert flood-1 >"$LAB/cap.xml"
    client_start agency post_in_halves "$LAB/cap.xml"
    eventually metric_is 'cbc_http_connections{client="cbe"}' 1
    sed -i '/agency\.pem/d' "$CBC_CONFIG"
    http_reload 'read again'
    client_finish
    assert_equal "$(tail -1 "$LAB/client.out")" 401
    assert_refusal unknown_certificate '.cbe == "agency"'
}

@test "SIGHUP brings in a new server certificate and address" {
    http_start
    server_certificate renewed
    sed -i -e 's/server\.\(pem\|key\)/renewed.\1/' -e '/^\[metrics]/,/^listen/s/\.1:0/.2:0/' \
        "$CBC_CONFIG"
    http_reload 'read again'
    run -60 curl_as agency /cap
    ask 405 agency /cap --cacert "$KEYS/renewed.pem"
    run -7 curl -qs "$METRICS/health"
    METRICS=$(sed -n 's/^caprecv: metrics on //p' "$LAB/serve.err")
    metric_is cbc_http_reload_successful 1
}

@test "a broken configuration or certificate leaves the old in force, for alerts too" {
    http_start
    sed -i 's/police\.pem/police.key/' "$CBC_CONFIG"
    http_reload 'stay in force'
    post 200 police alert child-1 sender=police@example.org level=amber
    echo 'colour = red' >>"$CBC_CONFIG"
    http_reload "unknown key 'colour'"
    post 200 agency alert flood-1
    metric_is cbc_http_reload_successful 0
    sed -i '$d' "$CBC_CONFIG"
    assert_broadcasts 2
}
