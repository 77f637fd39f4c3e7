#!/usr/bin/env bats
# The service stays the same size.

load ../helpers/alert

@test "10,000 alerts and 1,000 eNB restarts leave memory and descriptors flat" {
    need_plain_build
    [[ ${SOAK:-} ]] || skip "make soak runs it"
    lab_start restart_window=0
    serve_start
    run -0 python3 "$BATS_TEST_DIRNAME/soak.py" "$(<"$LAB/serve.pid")"
    printf '# %s\n' "${lines[@]}" >&3
}
