#!/usr/bin/env bats
# Each kind of rejection: the answer, the audit log, and no request to any MME.

load server

setup_file() {
    make_keys
    expired_certificate lapsed
    certificate issued -CA "$KEYS/agency.pem" -CAkey "$KEYS/agency.key"
    lab_start
    http_section max_body=4096 >>"$CBC_CONFIG"
    printf '%s\n' '[cbe lapsed]' "client_cert = $KEYS/lapsed.pem" 'senders = cbe@example.org' \
        >>"$CBC_CONFIG"
    http_serve
    cap_alert flood-1 >"$LAB/good.xml"
    { cat "$LAB/good.xml" && head -c 3000000 /dev/zero | tr '\0' ' '; } >"$LAB/huge.xml"
}

teardown() {
    assert_json "$(mmesim status --json)" '[.mmes[].received] | add' 0
}

teardown_file() {
    lab_stop
}

# refused_by_cbcctl ID CODE
refused_by_cbcctl() {
    assert_logged ".event == \"problem\" and .alert.identifier == $1 and .code == \"$2\""
}

@test "401 without the very certificate of a CBE, or with one that has expired" {
    post_file 401 nobody "$LAB/good.xml"
    ask 401 nobody /cap/flood-1
    ask 401 nobody /health
    post_file 401 unknown "$LAB/good.xml"
    post_file 401 issued "$LAB/good.xml"
    post_file 401 lapsed "$LAB/good.xml"
    local fingerprint
    fingerprint=$(openssl x509 -in "$KEYS/unknown.pem" -outform der | sha256sum)
    assert_refusal no_certificate '.address == "127.0.0.1" and .http_status == 401'
    assert_refusal unknown_certificate ".fingerprint == \"${fingerprint%% *}\""
    assert_refusal expired_certificate
}

@test "403 for a sender or a level that is not the CBE's" {
    post 403 police alert theirs level=amber
    refused_by_cbcctl '"theirs"' forbidden
    post 403 police alert grave sender=police@example.org level=presidential
    refused_by_cbcctl '"grave"' forbidden
    post 403 police alert by-number sender=police@example.org id=4370
    refused_by_cbcctl '"by-number"' forbidden
}

@test "400 for what is not one CAP message, and 422 for an alert that cannot be sent" {
    post_file 400 agency /dev/null
    head -c 200 "$LAB/good.xml" >"$LAB/cut.xml"
    post_file 400 agency "$LAB/cut.xml"
    refused_by_cbcctl null bad_xml
    echo '<html/>' >"$LAB/other.xml"
    post_file 400 agency "$LAB/other.xml"
    { echo '<feed>' && cap_alert one && cap_alert two && echo '</feed>'; } |
        grep -v '<?xml' >"$LAB/both.xml"
    post_file 400 agency "$LAB/both.xml"
    post 422 agency alert over expires=-60
    post 422 agency alert nowhere circle='10,10 1'
    post 422 agency cancel stop-1 references=unknown
    assert_logged '.event == "problem" and .alert.identifier == "nowhere"'
}

@test "413 for a large body, however it comes" {
    post_file 413 agency "$LAB/huge.xml"
    post_file 413 agency "$LAB/huge.xml" -H 'Transfer-Encoding: chunked'
    assert_equal "$(client agency post "$LAB/huge.xml")" 413
    assert_refusal too_large '.cbe == "agency"'
}

@test "a wrong path or method, a compressed body, and a web page" {
    ask 404 agency /metrics
    ask 405 agency /cap
    assert_contains "$(<"$LAB/head")" 'Allow: POST'
    ask 405 agency /cap/flood-1 -X DELETE
    post_file 415 agency "$LAB/good.xml" -H 'Content-Encoding: gzip'
    post_file 403 agency "$LAB/good.xml" -H 'Origin: https://example.org'
    ask 403 agency /cap/flood-1 -H 'Sec-Fetch-Site: cross-site'
    local code
    for code in no_route wrong_method content_encoding browser; do assert_refusal "$code"; done
}

@test "no TLS, old TLS, and no HTTP" {
    run ! curl -qfsS --data-binary "@$LAB/good.xml" "${SERVER/https/http}/cap"
    run -1 openssl s_client -connect "${SERVER#https://}" -tls1_1 -cipher ALL:@SECLEVEL=0 </dev/null
    eventually metric_is 'cbc_http_refusals_total{reason="handshake_failed"}' 2
    client agency garbage
    assert_refusal handshake_failed
    assert_refusal bad_http
    ask 405 agency /cap --tls-max 1.2
}

@test "the listener for metrics takes no alerts and shows no reports" {
    SERVER=$METRICS ask 404 nobody /cap --data-binary "@$LAB/good.xml"
    SERVER=$METRICS ask 404 nobody /cap/flood-1
}
