# shellcheck shell=bash
# Assertions on the lab. They compare the lines of `mmesim --trace` and `mmesim show --words`,
# which takes no process; $LAB/log.jsonl and `mmesim show --json` are there for jq.

forget_traffic() {
    : >"$LAB/trace"
}

# assert_lines WHAT EXPECTED...: the array `actual` has just these lines, in any order. A * in one
# stands for any part of one word.
assert_lines() {
    local what=$1 expected i
    local -a left=("${actual[@]}")
    shift
    for expected; do
        for i in "${!left[@]}"; do
            if is_line "${left[i]}" "$expected"; then
                unset 'left[i]'
                continue 2
            fi
        done
        fail "$what: expected" "$expected" "among" "${actual[@]}" || return
    done
    ((${#left[@]} == 0)) || fail "$what: not expected" "${left[@]}"
}

# This and the next function avoid `read`, which makes a system call for each character of a line.
is_line() {
    local pattern=${2//\\/\\\\} IFS=' ' -
    pattern=${pattern//[/\\[}
    # shellcheck disable=SC2053 # the pattern is meant as one
    [[ $1 == ${pattern//\?/\\?} ]] || return
    set -o noglob
    # shellcheck disable=SC2206 # they are to be split
    local -a words=($1) patterns=($2)
    ((${#words[@]} == ${#patterns[@]}))
}

# traffic received|sent [MESSAGE]: sets `actual` to the lines "MME MESSAGE IE=VALUE..." since
# forget_traffic. MESSAGE is a pattern.
traffic() {
    local line lines words IFS=' ' -
    mapfile -t lines <"$LAB/trace" || return
    set -o noglob
    actual=()
    # shellcheck disable=SC2053,SC2206 # the line is to be split, and the pattern is meant as one
    for line in "${lines[@]}"; do
        words=($line)
        [[ ${words[1]} != "$1" || ${words[2]:-} != ${2:-*} ]] ||
            actual+=("${words[0]} ${line:${#words[0]} + ${#1} + 2}")
    done
    # An empty trace proves nothing if the simulator is dead.
    ((${#actual[@]} > 0)) || mmesim --control "$LAB/state/mmesim.sock" status >/dev/null
}

# assert_received [LINE]...: all that the MMEs have received since forget_traffic.
assert_received() {
    local actual
    traffic received || return
    assert_lines 'received by the MMEs' "$@"
}

# assert_sent MESSAGE [LINE]...: all such messages that they have sent.
assert_sent() {
    local actual
    traffic sent "$1" || return
    assert_lines 'sent by the MMEs' "${@:2}"
}

# assert_indicated start|stop CELLS: the union of the cells that the indications named.
assert_indicated() {
    local actual line word message=stop_warning_indication
    local -a named=()
    [[ $1 == stop ]] || message=write_replace_warning_indication
    traffic sent "$message" || return
    for line in "${actual[@]}"; do
        line=${line%% broadcast_empty*}
        for word in ${line//[=,;\{\}]/ }; do
            # What follows `tai` is no cell.
            [[ $word != 001-01-* || ${previous:-} == tai ]] || named[${word##*-}]=$word
            local previous=$word
        done
    done
    local IFS=,
    assert_equal "indicated: ${named[*]}" "indicated: $2"
}

# assert_on_air [LINE]...: all that the cells broadcast, as on_air writes it. Fences are left out:
# `mmesim phone` shows what they do.
assert_on_air() {
    local i actual=()
    mmesim show --words >"$LAB/air" || return
    mapfile -t actual <"$LAB/air"
    for i in "${!actual[@]}"; do
        [[ ${actual[i]} != *' fence.'* ]] ||
            actual[i]="${actual[i]%% fence.*} data_coding_scheme=${actual[i]#* data_coding_scheme=}"
    done
    assert_lines 'on the air' "$@"
}

# on_air IDENTIFIER SERIAL CELLS PERIOD COUNT WORDS: a line for assert_on_air.
on_air() {
    echo "broadcast message_identifier=$1 serial_number=$2 period=$4 count=$5 cell_count=*" \
        "cells=$3 ${*:6}"
}

# assert_broadcast IDENTIFIER SERIAL STATE [KIND=CELLS]...: in REPORT. Kinds not named are 0.
assert_broadcast() {
    local pattern="\"message_identifier\":$1,[^{}]*\"serial_number\":$2,[^{}]*\"state\":\"$3\"[^{}]*\"cells\":\{([^}]*)\}"
    [[ $REPORT =~ $pattern ]] || fail "expected $1 with serial $2 to be $3: $REPORT" || return
    local counts=,${BASH_REMATCH[1]}, word kind
    local -A expected=([active]=0 [confirmed]=0 [failed]=0 [uncertain]=0 [stopped]=0)
    for word in "${@:4}"; do expected[${word%=*}]=${word#*=}; done
    for kind in "${!expected[@]}"; do
        [[ $counts == *",\"$kind\":"${expected[$kind]},* ]] ||
            fail "expected $1 to have ${expected[$kind]} cells $kind: $REPORT" || return
    done
}

# assert_told ID CONDITION: the audit log, the alarm command and the CBE have all learnt of a
# problem of this alert for which a jq condition holds, such as '.mme == "north" and .ie == 5'.
# Under `cbcctl serve`, where alarms follow later, put `eventually` before it.
assert_told() {
    fetch_report "$1" || return
    assert_reported "$2" "$1" || return
    cbcctl report "$1" --cap >"$LAB/report.xml" || (($? == 1)) || return
    assert_cap_answer "$LAB/report.xml" 'Ack|Error' || return
    assert_contains "$(<"$LAB/report.xml")" '<note>'
}

# assert_reported CONDITION [ID]: REPORT as it is, the audit log and the alarm command all have
# such a problem. A stop-all belongs to no alert, so it has no ID.
assert_reported() {
    [[ -n ${REPORT:-} ]] || fail "there is no report" || return
    cbcctl log --json >"$LAB/audit.jsonl" || return
    assert_jq "$REPORT" '' -r --arg id "${2:-}" \
        --slurpfile audit "$LAB/audit.jsonl" --slurpfile alarms "$LAB/alarms.jsonl" "
        def ours(event): map(select(.event == event and (\$id == \"\" or .alert.identifier == \$id)));
        {\"the audit log\": (\$audit | ours(\"problem\")),
         \"the alarm command\": (\$alarms | ours(\"alarm\")), \"the report\": .problems}
        | to_entries[] | select(any(.value[]; $1) | not) | \"\(.key) has only: \(.value)\"" ||
        fail "expected a problem with $1"
}

# assert_cap_answer FILE Ack|Error: valid by the CAP schema where CORPUS has that.
assert_cap_answer() {
    local type="<msgType>($2)<"
    [[ $(<"$1") =~ $type ]] || fail "expected a CAP $2: $(<"$1")" || return
    local schema=() complaint
    [[ -z ${CORPUS:-} ]] || schema=(--schema "$CORPUS/CAP-v1.2.xsd")
    complaint=$(xmllint --noout "${schema[@]}" "$1" 2>&1) || fail "$complaint"
}

assert_no_alarm() {
    [[ -f $LAB/alarms.jsonl && ! -s $LAB/alarms.jsonl ]] ||
        fail "expected no alarm: $(<"$LAB/alarms.jsonl")"
}

# assert_logged CONDITION: some event of the audit log meets a jq condition.
assert_logged() {
    cbcctl log --json >"$LAB/audit.jsonl" || return
    assert_jq '' true -s "any(.[]; $1)" "$LAB/audit.jsonl" ||
        fail "expected an event with $1" "$(<"$LAB/audit.jsonl")"
}
