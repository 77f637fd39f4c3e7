#!/usr/bin/env bats
# lib/net/sctp over UDP, with both ends in one process. kernel.bats has the other transport.

load ../helpers/common

@test "messages up to the limit arrive whole, with their payload protocol" {
    run -0 linktest udp echo 127.0.0.1 127.0.0.1 1 65536 65537 1000000 16777216 16777217
    assert_equal "${lines[*]}" "1 same 65536 same 65537 same 1000000 same 16777216 same \
down: a message has 1 to 16777216 octets, not 16777217"
}

@test "IPv6" {
    grep -qs ' lo$' /proc/net/if_inet6 || skip "the loopback has no IPv6"
    run -0 linktest udp echo ::1 ::1 100000
    assert_equal "$output" "100000 same"
}

@test "a name, and an address among others on which nothing listens" {
    run -0 linktest udp echo 127.0.0.1 localhost 5
    assert_equal "$output" "5 same"
    run -0 linktest udp echo 127.0.0.3 127.0.0.1,127.0.0.2,127.0.0.3 5
    assert_equal "$output" "5 same"
}

@test "a listener on all addresses answers from the one that was asked" {
    run -0 linktest udp echo 0.0.0.0 127.0.0.2 5
    assert_equal "$output" "5 same"
}

@test "a close delivers all that was sent before it" {
    run -0 linktest udp parting 3000 700
    assert_equal "$output" 2100000
}

@test "a listener serves many clients at once, and sees each go" {
    run -0 linktest udp crowd 3 100
    assert_equal "$output" 300
}

@test "listeners share UDP ports and SCTP ports" {
    run -0 linktest udp sharing
    assert_equal "$output" $'first\nother SCTP port\nother address\nother UDP port'
}

@test "a listener goes down and comes back" {
    run -0 linktest udp outage
    assert_equal "${lines[*]:0:2}" "here down: the peer aborted the association"
    assert_contains "${lines[2]}" "down: connection refused"
    assert_equal "${lines[3]}" here
}
