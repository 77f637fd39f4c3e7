#!/usr/bin/env bats
# Closed by default: what caprecv accepts as its configuration.

load server

setup_file() {
    make_keys
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

teardown() {
    lab_stop
}

# rejects SED-SCRIPT WORDS
rejects() {
    http_section | sed "$1" >cbc.conf
    run -2 caprecv -c cbc.conf --check
    assert_contains "$output" "$2"
}

@test "without an address there is no HTTP server" {
    echo '[cbc]' >cbc.conf
    run -0 caprecv -c cbc.conf --if-configured
    assert_equal "$output" ''
    run -0 caprecv -c cbc.conf --check
    run -2 caprecv -c cbc.conf
    assert_contains "$output" 'nothing to listen on'
}

@test "--check passes good settings, and names what is wrong with others" {
    http_section | sed 's/127.0.0.1:0/[::]:8443/' >cbc.conf
    run -0 caprecv -c cbc.conf --check
    assert_equal "$output" ''
    local address
    for address in 8443 127.0.0.1 127.0.0.1:65536 '[::1' ::1:8443 127.0.0.1:; do
        rejects "s/127.0.0.1:0/$address/" 'is not an address and port'
    done
    rejects '/^cert =/d; /^key =/d' 'needs cert and key'
    rejects 's/server\.key/agency.key/' 'expected the key of'
    rejects 's/server\.pem/missing.pem/' '[http] cert: '
    rejects 's/police\.pem/police.key/' '[cbe police] client_cert: '
    rejects 's/police\.pem/agency.pem/' '[cbe agency] has this certificate too'
    rejects '/^\[cbe chief/a signer_cert = missing.pem' '[cbe chief] signer_cert: '
}

@test "without TLS it listens on loopback only, and only when told to" {
    rejects '/^key =/a plain_cbe = agency' 'plain_cbe beside cert or key'
    local plain='/^cert =/d; s/^key =.*/plain_cbe = agency/'
    rejects "${plain/agency/nobody}" 'there is no [cbe nobody]'
    rejects "$plain; s/127.0.0.1:0/0.0.0.0:0/" 'loopback only'
    rejects "$plain; s/127.0.0.1:0/[::]:0/" 'loopback only'
}

@test "--check warns of an expired certificate and of a key that all can read" {
    expired_certificate lapsed
    install -m 644 "$KEYS/server.key" open.key
    http_section | sed -e 's/police\.pem/lapsed.pem/' -e 's/^key =.*/key = open.key/' >cbc.conf
    run -0 caprecv -c cbc.conf --check
    assert_contains "$output" 'lapsed.pem: no certificate in it is valid today'
    assert_contains "$output" 'open.key: every user can read this key'
}

@test "a bad setting or a port in use ends the service with status 2" {
    http_start
    printf '[metrics]\nlisten = %s\n' "${METRICS#http://}" >cbc.conf
    run -2 caprecv -c cbc.conf
    assert_contains "$output" 'Address already in use'
    serve_stop
    sed -i '/^key =/d' "$CBC_CONFIG"
    run -2 cbcctl serve
    run -2 cbcctl check
    assert_contains "$output" 'needs cert and key'
}

@test "plain_cbe takes requests with that CBE's rights, but none from a web page" {
    lab_start
    http_section | sed -e '/^cert =/d' -e 's/^key =.*/plain_cbe = police/' >>"$CBC_CONFIG"
    http_serve
    post 403 nobody alert flood-1
    cap_alert child-1 sender=police@example.org level=amber >cap.xml
    post_file 403 nobody cap.xml -H 'Origin: null'
    post_file 403 nobody cap.xml -H 'Host: 127.0.0.1.example.org'
    assert_refusal browser
    post_file 200 nobody cap.xml -H 'Host: localhost:8443'
    assert_broadcasts 1
}

@test "client_cert may hold an old and a new certificate, and the authority in it is no client" {
    certificate authority -subj /CN=authority
    certificate leaf -CA "$KEYS/authority.pem" -CAkey "$KEYS/authority.key"
    cat "$KEYS"/{agency,unknown,leaf,authority}.pem | sed 's/$/\r/' | iconv -t UTF-16 >all.pem
    lab_start
    http_section | sed "s|= .*/agency.pem|= $PWD/all.pem|" >>"$CBC_CONFIG"
    http_serve
    local name
    for name in agency unknown leaf; do ask 404 "$name" /cap/flood-1; done
    ask 401 authority /cap/flood-1
}
