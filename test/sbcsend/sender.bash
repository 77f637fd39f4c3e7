# shellcheck shell=bash disable=SC2119
# sbcsend against the lab, where north and north2 are a pool.

# shellcheck source=test/helpers/lab.bash
source "${BASH_SOURCE[0]%/*}/../helpers/lab.bash"

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    lab_start --pool retries=0 reconnect_max=0.05 heartbeat=0.1
}

teardown() {
    local status=0
    [[ -z ${FROZEN:-} ]] || kill -CONT "$FROZEN"
    [[ -z ${SENDER:-} ]] || end_child "$SENDER" || status=$?
    lab_stop && return "$status"
}

# stop_pdu SERIAL, response_pdu SERIAL CAUSE: a Stop Warning Request and its response.
stop_pdu() {
    printf '0001000f000002000500021112000b0002%04x' "$1"
}

response_pdu() {
    printf '20010014000003000500021112000b0002%04x00010001%02x' "$1" "$2"
}

# request NUMBER SERIAL MME[,MME]... [MEMBERS]
request() {
    printf '{"request":%s,"to":["%s"],"pdu":"%s"%s}\n' "$1" "${3//,/\",\"}" "$(stop_pdu "$2")" \
        "${4:+,$4}"
}

# large_request NUMBER MME CELLS
large_request() {
    gojq -nc --arg mme "$2" "{request: $1, to: [\$mme], message: \"stop_warning_request\",
        ies: {message_identifier: 4370, serial_number: $1,
              warning_area_list: {cells: [range($3) | \"001-01-\(.)\"]}}}" | sbcenc
}

udp_port_of() {
    sed -n "/^\[mme $1\]/,/^udp_port/s/^udp_port *= *//p" "$CBC_CONFIG"
}

# send STATUS [OPTION]... <RECORDS: the events are left in the file `events`.
send() {
    local status=0
    sbcsend "${@:2}" >events 2>errors || status=$?
    assert_equal "exit status $status" "exit status $1" || fail "$(cut -c-200 events errors)"
}

# sender_start [OPTION]...: the test then writes records to $FEED.
sender_start() {
    mkfifo feed
    : >events
    sbcsend "$@" <feed >events 2>errors 3>&- &
    SENDER=$!
    exec {FEED}>feed
}

# sender_end STATUS
sender_end() {
    local status=0
    exec {FEED}>&-
    wait "$SENDER" || status=$?
    SENDER=
    assert_equal "exit status $status" "exit status $1" || fail "$(cut -c-200 events errors)"
}

# The events in short, such as "1 response north cause=0 late", with commas between.
event_summary() {
    gojq -rs "map(select(${1:-true}) | [.request, .event // \"record\", .mme,
        (.pdu // empty | select(startswith(\"2001\")) | \"cause=\(.[-2:] | ltrimstr(\"0\"))\"),
        (.next // empty | \"next=\(.)\"), (if .up == null then empty elif .up then \"up\" else \"down\" end),
        (.late // empty | \"late\"), (.final // empty | \"final\")]
        | map(values) | join(\" \")) | join(\", \")" events
}

# assert_events EVENT...: all of them but those about links.
assert_events() {
    local expected
    printf -v expected '%s, ' "$@"
    assert_equal "$(event_summary '.event != "link" and .control == null')" "${expected%, }"
}

has_event() {
    [[ ", $(event_summary), " == *", $1, "* ]] || fail "no '$1' in: $(event_summary)"
}

await() {
    eventually has_event "$1"
}

# The lab neither reads nor refuses, like a host that is switched off.
freeze_lab() {
    FROZEN=$(mmesim status --json | gojq .pid)
    kill -STOP "$FROZEN"
}

thaw_lab() {
    kill -CONT "$FROZEN"
    FROZEN=
}

# Returns when the sender has read the configuration again.
reload() {
    echo "{\"control\":\"reload\",\"turn\":$((++RELOADS))}" >&"$FEED"
    eventually grep -q "\"turn\":$RELOADS}" events
}

# set_timeout SECONDS: for the next time that the sender reads the configuration.
set_timeout() {
    sed -i "s/^timeout.*/timeout = $1/" "$CBC_CONFIG"
}

# send_and_reload RECORDS: in one write, so that the sender does nothing else between the two.
send_and_reload() {
    printf '%s\n' "$1" '{"control":"reload"}' >records
    cat records >&"$FEED"
}

# send_with_short_timeout RECORDS: what is sent at once times out soon, and nothing after it does.
send_with_short_timeout() {
    set_timeout 0.1
    reload
    set_timeout 60
    send_and_reload "$1"
}
