#!/usr/bin/env bats
# A whole country over both transports, and what only a kernel with SCTP can show.

load ../helpers/common
load ../helpers/kernel

# What the kernel's SCTP has to show wherever it runs.
kernel_script() {
    cat <<END
"$BATS_TEST_DIRNAME/country.sh" kernel >country.out 2>&1 || true
{
    linktest kernel echo 127.0.0.1 127.0.0.2,127.0.0.1 1 65537 400000
    linktest kernel parting 300 700
    linktest kernel crowd 2 20
    linktest kernel outage
} >link.out 2>&1
linktest kernel famine >famine.out 2>&1
END
}

# A guest takes seconds to boot, so one serves all the tests.
setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    local shared=''
    if host_has_sctp; then kernel_script | bash; else shared=$(kernel_script); fi
    can_boot_guest || return 0
    gojq -nc '40000, 65535 | {message: "stop_warning_request", ies: {message_identifier: 4370,
        serial_number: ., warning_area_list: {cells: [range(.) | "001-01-\(.)"]}}}' | sbcenc |
        gojq -c '{pdu}' >large.jsonl
    printf '%s\n%q\n' "$shared" "$BATS_TEST_DIRNAME/guest.sh" | in_guest
}

setup() {
    cd "$BATS_FILE_TMPDIR" || return
}

assert_country() {
    assert_equal "$1" '["ok",40000,0]
[40000]
["ok",0,40000]
[]
["write_replace_warning_request",true]
["stop_warning_request",true]'
}

@test "40,000 cells start and stop over UDP" {
    run -0 "$BATS_TEST_DIRNAME/country.sh" udp 3>&-
    assert_country "$output"
}

@test "40,000 cells start and stop over the kernel's SCTP" {
    need_kernel_sctp
    assert_country "$(<country.out)"
}

@test "the kernel's links carry large messages, close cleanly, and go down and up" {
    need_kernel_sctp
    assert_equal "$(cut -d';' -f1 link.out | xargs)" "1 same 65537 same 400000 same 210000 40 here \
down: the peer aborted the association down: connection refused here"
}

@test "a listener without descriptors rests, and takes its client when it has one again" {
    need_kernel_sctp
    assert_equal "$(xargs <famine.out)" "rested here"
}

@test "an ordinary user sends above the default buffer, and is told what to do above the largest" {
    need_guest
    assert_equal "$(grep '^{' unprivileged.events | gojq -r .event | sort | xargs)" "response unreachable"
    assert_contains "$(<unprivileged.events)" "run 'sysctl net.core.wmem_max="
}

@test "our SCTP over UDP works with the kernel's" {
    need_guest
    assert_json "$(sbcdump --json encapsulated.events)" '[.event, .ies.serial_number]' '["response",40000]'
}

@test "an unknown name is reported, and a slow one holds up no other MME" {
    need_guest
    assert_contains "$(<unknown.events)" "cannot find the address of 'mme.invalid'"
    assert_json "$(<slow.events)" '[.event, .mme]' '["response","far"]'
}

@test "an association outlives its first path, and a new one is made on the second" {
    need_guest
    assert_equal "$(gojq -r '"\(.event):\(.attempt // .up)"' paths.events | xargs)" \
        "link:true response:1 response:1 response:1"
}
