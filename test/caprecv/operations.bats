#!/usr/bin/env bats
# Health, metrics, private files, the systemd unit and SNMP traps.

load server

setup_file() {
    make_keys
}

teardown() {
    lab_stop
}

need() {
    command -v "$1" >/dev/null || skip "$1 is not installed"
}

# health_is STATUS WORD LINKS-UP
health_is() {
    SERVER=$METRICS ask "$1" nobody /health &&
        assert_json "$ANSWER" '"\(.status) \(.links_up) of \(.links)"' "$2 $3 of 3"
}

@test "health follows the links" {
    http_start
    eventually health_is 200 ok 3
    ask 200 agency /health
    mmesim down --mme west
    eventually health_is 200 degraded 2
    metric_is 'cbc_link_up{mme="west"}' 0
    metric_is 'cbc_link_up{mme="north"}' 1
    eventually metric_is 'cbc_alarms_by_code{code="link_down"}' 1
    mmesim down
    eventually health_is 503 down 0
}

@test "metrics count alerts, cells, responses and alarms" {
    http_start
    post 200 agency alert flood-1 info language=de
    post 200 agency alert flood-2 area=ta3
    post 200 agency cancel stop-2 references=flood-2
    mmesim fault --mme west --refuse unspecified_error
    post 207 agency alert flood-3 area='ta2 enb41'
    post 401 nobody alert flood-4
    SERVER=$METRICS ask 200 nobody /metrics
    local line
    for line in 'cbc_serving 1' 'cbc_alerts 2' 'cbc_broadcasts{state="active"} 3' \
        'cbc_cells{state="active"} 27' 'cbc_cells{state="confirmed"} 27' \
        'cbc_cells{state="failed"} 3' 'cbc_alarms 1' 'cbc_response_seconds_count{mme="south"} 2' \
        'cbc_response_seconds_bucket{mme="north",le="+Inf"} 3' \
        'cbc_http_responses_total{cbe="agency",code="200"} 3' \
        'cbc_http_refusals_total{reason="no_certificate"} 1' \
        "cbc_certificate_expiry_timestamp_seconds{role=\"client\",cbe=\"police\"} $(date +%s -d \
            "$(openssl x509 -in "$KEYS/police.pem" -noout -enddate | cut -d= -f2)")"; do
        grep -qxF "$line" "$LAB/answer" || fail "expected $line in" "$ANSWER"
    done
}

@test "promtool accepts the metrics" {
    need promtool
    http_start
    mmesim fault --mme west --refuse unspecified_error
    post 207 agency alert flood-1 area='ta1 ta4'
    post 401 nobody alert flood-2
    SERVER=$METRICS ask 200 nobody /metrics
    assert_contains "$ANSWER" "cbc_alarms_by_code{"
    promtool check metrics <"$LAB/answer"
}

@test "the ledger and the control socket are private to their user and group, whatever the umask" {
    umask 0
    lab_start
    http_section >>"$CBC_CONFIG"
    http_serve
    post 200 agency alert flood-1
    cd "$LAB/state"
    assert_equal "$(stat -c %a .)" 2770
    assert_equal "$(stat -c %a ledger.db ledger.db-wal ledger.db-shm control.sock | xargs)" \
        '660 660 660 660'
}

@test "systemd-analyze accepts the unit, which runs without root" {
    need systemd-analyze
    cd "$BATS_TEST_TMPDIR"
    sed "s|/usr/bin/cbcctl|\"$BUILD/bin/cbcctl\"|" "$ROOT/packaging/cbctools.service" >cbctools.service
    run -0 systemd-analyze verify --man=no ./cbctools.service
    [[ $output != *cbctools.service* ]] || fail "$output"
    run -0 systemd-analyze security --offline=yes --threshold=20 --json=short ./cbctools.service
    assert_json "$output" '.[] | select(.json_field == "UserOrDynamicUser").set' true
    mkdir etc
    systemd-sysusers --root "$PWD" - <"$ROOT/packaging/cbctools.sysusers"
    grep -q '^cbctools:.*:/var/lib/cbctools:' etc/passwd
    grep -q '^cbctools:' etc/group
}

# The strings and the trap's last OID, as tshark decodes each datagram that traps.py has kept.
traps() {
    text2pcap -q -u 1,162 "$BATS_TEST_TMPDIR/traps" - 2>/dev/null |
        tshark -r - -T fields -E separator=' ' -e snmp.value.oid -e snmp.value.octets 2>/dev/null
}

hex() {
    printf %s "$1" | od -An -v -tx1 | tr -d ' \n'
}

@test "the example alarm command sends an SNMP trap for an alarm and for its clearing" {
    need snmptrap
    cd "$BATS_TEST_TMPDIR"
    export SNMP_PERSISTENT_DIR=$PWD/snmp
    python3 "$ROOT/test/caprecv/traps.py" 2 >traps 2>port 3>&- &
    local listener=$!
    eventually test -s port
    lab_start "alarm_command='$ROOT/examples/snmp-alarm.sh' 127.0.0.1:$(<port)"
    mmesim fault --refuse unspecified_error --times 1
    send_cap failed alert -v3
    cbc_does ok send "$LAB/cap.xml"
    wait "$listener"
    run -0 traps
    assert_equal "${#lines[@]}" 2
    assert_contains "${lines[0]}" '8072.9999.9999.0.1 '
    assert_contains "${lines[0]}" ",$(hex error),$(hex north),$(hex -v3),"
    assert_contains "${lines[0]}" "$(hex unspecified_error)"
    local number=${lines[0]#* }
    assert_contains "${lines[1]}" "8072.9999.9999.0.2 ${number%%,*},"
}
