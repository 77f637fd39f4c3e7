#!/usr/bin/env bats
# What a CBE may post to caprecv, and the answers that it gets.

load server

setup_file() {
    make_keys
}

setup() {
    lab_start
    http_section >>"$CBC_CONFIG"
}

teardown() {
    lab_stop
}

air() {
    mmesim show --json | gojq -r "[.broadcasts[].$1] | join(\",\")"
}

@test "a link test, an alert, the same again, its update and its cancel" {
    http_serve
    cap_cancel link-1 status=Test | sed 's/>Cancel</>Alert</' >"$LAB/link.xml"
    post_file 200 agency "$LAB/link.xml"
    assert_contains "$ANSWER" '<code>cbc:skipped</code>'
    assert_received

    post 200 agency alert flood-1 text='Leave now.'
    assert_contains "$ANSWER" '<references>cbe@example.org,flood-1,'
    assert_contains "$(<"$LAB/head")" 'Content-Type: application/cap+xml'
    assert_equal "$(air text) $(air cell_count)" 'Leave now. 9'
    assert_logged '.event == "message" and .cbe == "agency" and (.source.text | test("Leave now"))'

    post_file 200 agency "$LAB/cap.xml"
    assert_received
    assert_broadcasts 1

    post 200 agency update flood-2 references=flood-1 text='Stay inside.'
    assert_equal "$(air text)" 'Stay inside.'

    post 200 agency cancel flood-3 references=flood-2
    assert_broadcasts 0
    assert_contains "$(<"$LAB/serve.err")" 'caprecv: agency at 127.0.0.1 posted flood-3: 200 ok'
}

@test "the status tells what the network did: 207, 502 and 504" {
    http_serve
    mmesim fault --mme south --refuse unspecified_error
    post 207 agency alert some area='ta1 ta3'
    assert_contains "$ANSWER" '<code>cbc:partial</code>'
    post 502 agency alert none area=ta3
    assert_contains "$ANSWER" unspecified_error

    lab_set timeout=0.2
    lab_set retries=0
    serve_stop
    http_serve
    mmesim fault --mme west --drop
    post 504 agency alert silent area=ta4
    assert_contains "$ANSWER" '<code>cbc:uncertain</code>'
}

@test "Accept chooses JSON, and a body may come in chunks" {
    http_serve
    cap_alert flood-1 >"$LAB/cap.xml"
    ask 200 agency /cap --data-binary "@$LAB/cap.xml" -H 'Transfer-Encoding: chunked' \
        -H 'Accept: text/xml;q=0.5, application/json'
    assert_json "$ANSWER" '[.outcome, .broadcasts[0].cells.active]' '["ok",9]'
    ask 401 nobody /cap -d '' -H 'Accept: application/json'
    assert_json "$ANSWER" '[.outcome, .error.code]' '["refused","no_certificate"]'
    post_file 200 agency "$LAB/cap.xml" -H 'Accept: application/json;q=0.1, application/cap+xml'
}

@test "a body of 16 MiB passes by default, and one octet more does not" {
    http_serve
    cap_alert flood-1 >"$LAB/cap.xml"
    local room=$((16 * 1024 * 1024 - $(wc -c <"$LAB/cap.xml")))
    head -c "$room" /dev/zero | tr '\0' ' ' >>"$LAB/cap.xml"
    post_file 200 agency "$LAB/cap.xml"
    echo >>"$LAB/cap.xml"
    post_file 413 agency "$LAB/cap.xml"
}

@test "a CBE learns of a later failure from its alert's report" {
    http_serve
    post 200 agency alert '--all/ä?x'
    ask 200 agency /cap/--all%2F%C3%A4%3Fx
    assert_cap_answer "$LAB/answer" Ack
    mmesim fail --enb 001-01-11
    eventually metric_is 'cbc_cells{state="failed"}' 3
    ask 200 agency /cap/--all%2F%C3%A4%3Fx
    assert_cap_answer "$LAB/answer" Error
    ask 200 agency '/cap/--all%2F%C3%A4%3Fx?sender=cbe@example.org' -H 'Accept: application/json'
    assert_json "$ANSWER" '[.outcome, .broadcasts[0].cells.failed]' '["partial",3]'
    ask 404 agency '/cap/--all%2F%C3%A4%3Fx?sender=shared@example.org'
}

@test "a CBE cannot stop, update or read another's alert, even under a sender that both have" {
    http_serve
    post 200 agency alert flood-1 sender=shared@example.org level=amber text=Ours
    post 403 police cancel stop-1 sender=shared@example.org references=flood-1
    assert_received
    post 403 police update flood-2 sender=shared@example.org references=flood-1 level=amber
    assert_received
    post 403 police alert flood-1 sender=shared@example.org level=amber sent=5
    assert_received
    ask 404 police /cap/flood-1
    assert_refusal unknown_alert '.cbe == "police"'
    assert_equal "$(air text)" Ours
}

@test "stop-all takes a right of its own" {
    http_serve
    post 200 agency alert flood-1
    post 403 agency cancel all-1 code=cbc:stop-all
    assert_received
    post 200 chief cancel all-2 code=cbc:stop-all sender=chief@example.org
    assert_broadcasts 0
}
