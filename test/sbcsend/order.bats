#!/usr/bin/env bats
# Which request waits for which, and what becomes of one that is not answered.

load sender

queue_of() {
    request 0 1 north | gojq -c ".request = range(1; $1 + 1)"
}

@test "requests of one warning and pool go one at a time, and all others at once" {
    mmesim fault --mme north --times 1 --hold
    sender_start
    { request 1 1 north,north2 && request 2 1 north2 && request 3 2 north && request 4 1 south; } >&"$FEED"
    await "3 response north cause=0"
    await "4 response south cause=0"
    assert_equal "$(event_summary '.request < 3')" "1 sent north"
    mmesim release
    sender_end 0
    assert_equal "$(event_summary '.request < 3')" \
        "1 sent north, 1 response north cause=0, 2 sent north2, 2 response north2 cause=0"
}

@test "'after' waits, and 'if_accepted' withholds unless one of those was accepted" {
    mmesim fault --mme north --times 1 --refuse 7
    { request 1 1 north && request 2 2 south '"after":[1],"if_accepted":true' &&
        request 3 3 south '"after":[2]' && request 4 4 west '"after":[1,3],"if_accepted":true' &&
        request 5 5 west '"after":[4,99]' | gojq -c '.if_accepted = true'; } | send 1
    assert_events "1 sent north" "1 response north cause=7" "2 withheld south" "3 sent south" \
        "3 response south cause=0" "4 sent west" "4 response west cause=0" "5 sent west" \
        "5 response west cause=0"
}

@test "'after' knows a request that has ended, and takes an unknown one as not accepted" {
    sender_start
    request 1 1 north >&"$FEED"
    await "1 response north cause=0"
    { request 2 2 north '"after":[0,2,65537],"if_accepted":true' &&
        request 3 3 north '"after":[1],"if_accepted":true'; } >&"$FEED"
    sender_end 1
    assert_equal "$(event_summary '.request > 1')" \
        "2 withheld north, 3 sent north, 3 response north cause=0"
}

@test "a refusal is final; a dead MME is passed over" {
    mmesim fault --mme north --times 1 --refuse 7
    request 1 1 north,north2 | send 1
    assert_events "1 sent north" "1 response north cause=7"
    mmesim down --mme north
    request 1 1 north,north2 | send 0
    assert_events "1 unreachable north next=north2" "1 sent north2" "1 response north2 cause=0"
    stop_pdu 1 | send 1 --to north
    assert_events "unreachable north final"
    assert_contains "$(<errors)" "sbcsend: north: connection refused"
}

@test "silence is met with retries and then the next MME" {
    mmesim fault --drop
    sender_start --hold --timeout 0.2 --retries 1
    await "link north up"
    await "link north2 up"
    request 1 1 north,north2 >&"$FEED"
    sender_end 1
    assert_events "1 sent north" "1 sent north" "1 timeout north next=north2" "1 sent north2" \
        "1 sent north2" "1 timeout north2 final"
    assert_equal "$(gojq '.attempt | values' events | xargs)" "1 2 2 3 4 4"
}

@test "a request whose association is lost is sent again, or reported" {
    mmesim fault --mme north --times 1 --drop
    sender_start --retries 1
    request 1 1 north,north2 >&"$FEED"
    mmesim wait --received 1
    mmesim down --mme north
    sender_end 0
    assert_events "1 sent north" "1 unreachable north next=north2" "1 sent north2" \
        "1 response north2 cause=0"
}

# With a full time-out each, the next two would outlast `eventually`.
@test "a queue behind a silent MME is all sent, but does not wait out each time-out" {
    mmesim fault --drop
    sender_start --hold --timeout 0.5
    await "link north up"
    queue_of 100 >in
    cat in >&"$FEED"
    await "100 timeout north final"
    mmesim wait --received 100
    sender_end 1
}

@test "a queue for a host that does not answer fails together" {
    freeze_lab
    queue_of 100 >in
    sender_start --timeout 0.5
    cat in >&"$FEED"
    await "100 unreachable north final"
    sender_end 1
    assert_equal "$(gojq -r .reason events | uniq)" "no answer to the SCTP handshake"
}

@test "a queue passes a silent MME by once its pool mate has answered" {
    mmesim fault --mme north --drop
    sender_start --hold
    await "link north up"
    await "link north2 up"
    send_with_short_timeout "$(request 1 1 north,north2 && request 2 1 north,north2)"
    sender_end 0
    assert_events "1 sent north" "1 timeout north next=north2" "1 sent north2" \
        "1 response north2 cause=0" "2 unreachable north next=north2" "2 sent north2" \
        "2 response north2 cause=0"
}

@test "a reader that is slow holds up no request" {
    large_request 1 north 5000 | gojq -c '.request = range(8) | del(.ies)' >in
    sbcsend in | { mmesim wait --received 8 >/dev/null && cat >events; }
    assert_equal "$(grep -c '"event":"response"' events)" 8
}

@test "a response that arrived in time counts, however late it is read" {
    mmesim fault --hold
    ln -s "$CBC_CONFIG" own.conf
    sender_start --hold -c own.conf
    await "link north up"
    set_timeout 0.1
    reload
    # The sender blocks on this pipe right after it has sent the request, so it cannot time out
    # before it is stopped.
    rm own.conf
    mkfifo own.conf
    send_and_reload "$(request 1 1 north)"
    mmesim wait --received 1
    {
        kill -STOP "$SENDER"
        cat "$CBC_CONFIG"
    } >own.conf
    mmesim release
    sleep 0.2 # twice the time-out
    kill -CONT "$SENDER"
    sender_end 0
    assert_events "1 sent north" "1 response north cause=0"
}

@test "it ends when its reader has gone, with input open and a request outstanding" {
    mmesim fault --drop
    mkfifo feed
    exec {FEED}<>feed
    request 1 1 north >&"$FEED"
    run -0 timeout 60 bash -c 'sbcsend --timeout 600 <feed | head -1 >events'
    assert_events "1 sent north"
}
