#!/usr/bin/env bats
# Seeded runs that are too long to write out: crashes, and a model of the whole life cycle.
# `make soak` runs 200 crashes and 3,000 events, and `make test` a fifth of that.

load ../helpers/alert

fifths=1
[[ ! ${SOAK:-} ]] || fifths=5

@test "killing the pipeline at seeded moments loses no broadcast" {
    lab_start --pool
    run -0 python3 "$BATS_TEST_DIRNAME/crash.py" "${SEED:-1}" $((fifths * 40))
    echo "# $output" >&3
}

@test "after random messages and faults the ledger agrees with the air" {
    lab_start --pool timeout=0.2 indication_wait=0.1 resend_interval=1 reconnect_max=0.05 \
        restart_window=0 alarm_command=
    sed -i '/^\[mme north2\?]/a max_cells = 7' "$CBC_CONFIG"
    serve_start
    run -0 python3 "$BATS_TEST_DIRNAME/model.py" "${SEED:-1}" $((fifths * 600))
    echo "# $output" >&3
}
