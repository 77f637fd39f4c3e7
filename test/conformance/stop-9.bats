#!/usr/bin/env bats
# A Cancel with part of the area stops those cells only, at the MMEs that have them.

# shellcheck source=test/conformance/steps.bash
source "$BATS_TEST_DIRNAME/steps.bash"

setup_file() { begin_case STOP-9; }
teardown_file() { lab_stop; }

partial_stop() {
    choose_warning en "$1" 1 yes
    places='ta1 ta2 ta3 ta4'
    start_warning flood
    local running
    running=$(places='enb11 cell12.1 enb22 enb23 enb31 enb32 ta4' broadcast)
    let_pass 1

    places='cell12.2 cell12.3 enb13 enb21 enb33'
    send_cap ok cancel flood area="$places"

    assert_received "$(places='cell12.2 cell12.3 enb13 enb21' stop_request north)" \
        "$(places=enb33 stop_request south)"
    assert_sent '*_response' "$(response north stop)" "$(response south stop)"
    assert_indications stop
    assert_on_air "$running"
    assert_broadcast "$id" "$serial" active active=25 confirmed=25 stopped=11
}

@test "STOP-9.1: presidential" { iteration partial_stop presidential; }
@test "STOP-9.2: extreme" { iteration partial_stop extreme; }
@test "STOP-9.3: severe" { iteration partial_stop severe; }
@test "STOP-9.4: amber" { iteration partial_stop amber; }
@test "STOP-9.5: monthly-test" { iteration partial_stop monthly-test; }
@test "STOP-9.6: exercise" { iteration partial_stop exercise; }
@test "STOP-9.7: operator" { iteration partial_stop operator; }
@test "STOP-9.8: public-safety" { iteration partial_stop public-safety; }
@test "STOP-9.9: local-test" { iteration partial_stop local-test; }
@test "STOP-9.10: eu-info" { iteration partial_stop eu-info; }

@test "STOP-9: tshark reads the same PDUs" { judge_capture; }
