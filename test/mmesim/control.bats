#!/usr/bin/env bats
# Starting and ending the simulator, its logs, and its control socket.

load requests

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    lab_table '' >cells.csv
    printf '[cbc]\ncells = cells.csv\n[mme a]\naddress = 127.0.0.1\n' >template.conf
}

teardown() { lab_stop; }

play() {
    export LAB=$PWD CBC_CONFIG=$PWD/lab.conf
    mmesim -c template.conf --free-ports lab.conf --background --while $$ "$@" 2>mmesim.err
}

@test "the control socket works at a long path, and quit leaves nothing behind" {
    local deep
    printf -v deep '%0200d/%0200d' 1 2
    mkdir -p "$deep"
    mv template.conf cells.csv "$deep"
    cd "$deep"
    play
    local pid
    pid=$(mmesim status --json | gojq .pid)
    mmesim quit
    [[ ! -e state/mmesim.sock ]]
    eventually has_ended "$pid"
    run -4 mmesim show
    assert_contains "$output" 'no mmesim answers'
}

@test "a second simulator is refused, and the socket of a dead one is replaced" {
    play
    run -4 mmesim -c template.conf --free-ports other.conf --background
    assert_contains "$output" 'another process listens here'
    local pid
    pid=$(mmesim status --json | gojq .pid)
    kill -KILL "$pid"
    eventually has_ended "$pid"
    play
    mmesim status
}

@test "it ends with SIGTERM, or with the process of --while" {
    mmesim -c template.conf --free-ports lab.conf --control here 2>stderr 3>&- &
    local simulator=$!
    eventually grep -q 'playing 1 MME with 36 cells' stderr
    mmesim --control here status
    kill $simulator
    wait $simulator
    [[ ! -e here ]]

    sleep 60 3>&- &
    play --while $!
    end_child $!
    eventually test ! -e state/mmesim.sock
}

@test "each log has the exchange" {
    play --log log.jsonl --trace trace --arrivals arrivals.jsonl --pcap lab.pcap
    start a "$(in_cells cell11.1)"
    assert_json "$(<log.jsonl)" '[.event, .ies.serial_number, .ppid]' \
        $'["received",16,24]\n["sent",16,24]\n["sent",16,24]'
    assert_json "$(<arrivals.jsonl)" '[.mme, .message, .time > 1e9]' \
        '["a","write_replace_warning_request",true]'
    assert_equal "$(decode_capture lab.pcap -T fields -e sbc-ap.procedureCode 2>/dev/null)" $'0\n0\n3'
}

@test "control answers each line, and a bad one changes nothing" {
    play
    run -3 --separate-stderr mmesim control <<'EOF'
{"command": "fault", "refuse": "no_such_cause"}
{"command": "fault", "tims": 1}
{"command": "fault", "times": "1"}
{"command": "fault", "dead_enbs": ["001-01-99"]}
{"command": "fault", "answers": [{"message": "stop"}]}
{"command": "down", "mme": "b"}
{"command": "dance"}
{"command": "wait", "received": 1, "timeout": 0}
{"command": "status"}
EOF
    assert_json "[${output//$'\n'/,}]" 'map(.error.status)' '[2,2,2,3,3,2,2,1,null]'
    assert_json "${lines[8]}" '[.faults, .mmes[0].up]' '[0,true]'
}

@test "a client may write thousands of commands before it reads" {
    play
    run -0 python3 -c '
import socket
client = socket.socket(socket.AF_UNIX)
client.connect("state/mmesim.sock")
client.sendall(b"not JSON\n" + b"{\"command\": \"status\"}\n" * 20000)
client.shutdown(socket.SHUT_WR)
replies = client.makefile().readlines()
print(len(replies), sum("\"ok\":true" in reply for reply in replies))'
    assert_equal "$output" '20001 20000'
}

@test "wrong usage says what to do" {
    run -2 mmesim
    assert_contains "$output" 'give one with -c FILE'
    run -2 mmesim -c template.conf shwo
    assert_contains "$output" "unknown command 'shwo'"
    run -2 mmesim -c template.conf show --hold
    assert_contains "$output" '--hold goes with these commands: fault'
    run -2 mmesim -c template.conf --free-ports template.conf --background
    assert_contains "$output" 'name a new file beside template.conf'
    run -4 mmesim -c template.conf --free-ports lab.conf --background --log no/such
    assert_contains "$output" 'no/such: cannot write'
}

resident_kb() {
    awk '/^VmRSS/ { print $2 }' "/proc/$(mmesim status --json | gojq .pid)/status"
}

@test "memory stays flat over thousands of warnings" {
    need_plain_build
    play
    # shellcheck disable=SC2016 # jq's variable
    { start_pdu && stop_pdu; } |
        gojq -cs 'range(1000) as $n | .[] | .ies.serial_number = $n % 10' | sbcenc >requests.jsonl
    sbcsend --to a --wait 0 requests.jsonl >/dev/null
    local before
    before=$(resident_kb)
    for _ in 1 2 3 4; do sbcsend --to a --wait 0 requests.jsonl >/dev/null; done
    assert_json "$(mmesim status --json)" '.mmes[0].received' 10000
    assert_on_air
    (($(resident_kb) < before + 1024))
}
