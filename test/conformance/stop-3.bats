#!/usr/bin/env bats
# A Cancel stops a time-limited alert in the local language, and indications name every cell.

# shellcheck source=test/conformance/steps.bash
source "$BATS_TEST_DIRNAME/steps.bash"

setup_file() { begin_case STOP-3; }
teardown_file() { lab_stop; }

@test "STOP-3.1: presidential, 1 page" { iteration full_stop en presidential 1 yes; }
@test "STOP-3.2: extreme, 1 page" { iteration full_stop en extreme 1 yes; }
@test "STOP-3.3: severe, 1 page" { iteration full_stop en severe 1 yes; }
@test "STOP-3.4: amber, 1 page" { iteration full_stop en amber 1 yes; }
@test "STOP-3.5: monthly-test, 1 page" { iteration full_stop en monthly-test 1 yes; }
@test "STOP-3.6: exercise, 1 page" { iteration full_stop en exercise 1 yes; }
@test "STOP-3.7: operator, 1 page" { iteration full_stop en operator 1 yes; }
@test "STOP-3.8: public-safety, 1 page" { iteration full_stop en public-safety 1 yes; }
@test "STOP-3.9: local-test, 1 page" { iteration full_stop en local-test 1 yes; }
@test "STOP-3.10: eu-info, 1 page" { iteration full_stop en eu-info 1 yes; }
@test "STOP-3.11: presidential, 4 pages" { iteration full_stop en presidential 4 yes; }
@test "STOP-3.12: extreme, 4 pages" { iteration full_stop en extreme 4 yes; }
@test "STOP-3.13: severe, 4 pages" { iteration full_stop en severe 4 yes; }
@test "STOP-3.14: amber, 4 pages" { iteration full_stop en amber 4 yes; }
@test "STOP-3.15: monthly-test, 4 pages" { iteration full_stop en monthly-test 4 yes; }
@test "STOP-3.16: exercise, 4 pages" { iteration full_stop en exercise 4 yes; }
@test "STOP-3.17: operator, 4 pages" { iteration full_stop en operator 4 yes; }
@test "STOP-3.18: public-safety, 4 pages" { iteration full_stop en public-safety 4 yes; }
@test "STOP-3.19: local-test, 4 pages" { iteration full_stop en local-test 4 yes; }
@test "STOP-3.20: eu-info, 4 pages" { iteration full_stop en eu-info 4 yes; }
@test "STOP-3.21: presidential, 15 pages" { iteration full_stop en presidential 15 yes; }
@test "STOP-3.22: extreme, 15 pages" { iteration full_stop en extreme 15 yes; }
@test "STOP-3.23: severe, 15 pages" { iteration full_stop en severe 15 yes; }
@test "STOP-3.24: amber, 15 pages" { iteration full_stop en amber 15 yes; }
@test "STOP-3.25: public-safety, 15 pages" { iteration full_stop en public-safety 15 yes; }
@test "STOP-3.26: eu-info, 15 pages" { iteration full_stop en eu-info 15 yes; }

@test "STOP-3: tshark reads the same PDUs" { judge_capture; }
