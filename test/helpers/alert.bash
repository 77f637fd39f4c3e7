# shellcheck shell=bash
# A lab for each test, and short views of what happened in it.

# shellcheck source=test/helpers/lab.bash
source "${BASH_SOURCE[0]%/*}/lab.bash"

teardown() {
    lab_stop
}

# assert_requests [LINE]...: in any order, each "MME start|stop IDENTIFIER/SERIAL CELLS [COUNT]",
# where CELLS is how many, or `all`.
assert_requests() {
    local -a actual lines
    local line cells commas
    traffic received '*_request' || return
    lines=("${actual[@]}") actual=()
    for line in "${lines[@]}"; do
        cells=all
        [[ ! $line =~ cells=([^ ]*) ]] || { commas=${BASH_REMATCH[1]//[^,]/} && cells=$((${#commas} + 1)); }
        [[ ! $line =~ broadcasts_requested=([0-9]+) ]] || cells+=" ${BASH_REMATCH[1]}"
        [[ $line =~ ^([^ ]+)\ ([a-z]+).*message_identifier=([0-9]+)\ serial_number=([0-9]+) ]] ||
            fail "a request that names no warning: $line" || return
        actual+=("${BASH_REMATCH[1]} ${BASH_REMATCH[2]/write/start} ${BASH_REMATCH[3]}/${BASH_REMATCH[4]} $cells")
    done
    assert_lines 'requests' "$@"
}

# assert_air [LINE]...: in any order, each "IDENTIFIER/SERIAL CELLS".
assert_air() {
    local line warning lines actual=()
    local pattern='message_identifier=([0-9]+) serial_number=([0-9]+) .* cell_count=([0-9]+)'
    local -A cells=()
    mmesim show --summary --words >"$LAB/air" || return
    mapfile -t lines <"$LAB/air"
    for line in "${lines[@]}"; do
        [[ $line =~ $pattern ]] || fail "not a broadcast: $line" || return
        warning=${BASH_REMATCH[1]}/${BASH_REMATCH[2]}
        cells[$warning]=$((${cells[$warning]:-0} + BASH_REMATCH[3]))
    done
    for warning in "${!cells[@]}"; do actual+=("$warning ${cells[$warning]}"); done
    assert_lines 'on the air' "$@"
}

# assert_status FILTER EXPECTED
assert_status() {
    local json
    json=$(cbcctl status --json) || return
    assert_json "$json" "$@"
}

# assert_alarms [EVENT:CODE]...: all that the alarm command has had, in order.
assert_alarms() {
    assert_jq '' "$*" -rs 'map("\(.event):\(.code)") | join(" ")' "$LAB/alarms.jsonl"
}
