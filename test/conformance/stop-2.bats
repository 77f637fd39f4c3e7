#!/usr/bin/env bats
# A Cancel stops a time-limited alert in an additional language, without indication.

# shellcheck source=test/conformance/steps.bash
source "$BATS_TEST_DIRNAME/steps.bash"

setup_file() { begin_case STOP-2; }
teardown_file() { lab_stop; }

@test "STOP-2.1: presidential, 1 page" { iteration full_stop de presidential 1 no; }
@test "STOP-2.2: extreme, 1 page" { iteration full_stop de extreme 1 no; }
@test "STOP-2.3: severe, 1 page" { iteration full_stop de severe 1 no; }
@test "STOP-2.4: amber, 1 page" { iteration full_stop de amber 1 no; }
@test "STOP-2.5: monthly-test, 1 page" { iteration full_stop de monthly-test 1 no; }
@test "STOP-2.6: exercise, 1 page" { iteration full_stop de exercise 1 no; }
@test "STOP-2.7: operator, 1 page" { iteration full_stop de operator 1 no; }
@test "STOP-2.8: public-safety, 1 page" { iteration full_stop de public-safety 1 no; }
@test "STOP-2.9: local-test, 1 page" { iteration full_stop de local-test 1 no; }
@test "STOP-2.10: presidential, 4 pages" { iteration full_stop de presidential 4 no; }
@test "STOP-2.11: extreme, 4 pages" { iteration full_stop de extreme 4 no; }
@test "STOP-2.12: severe, 4 pages" { iteration full_stop de severe 4 no; }
@test "STOP-2.13: amber, 4 pages" { iteration full_stop de amber 4 no; }
@test "STOP-2.14: monthly-test, 4 pages" { iteration full_stop de monthly-test 4 no; }
@test "STOP-2.15: exercise, 4 pages" { iteration full_stop de exercise 4 no; }
@test "STOP-2.16: operator, 4 pages" { iteration full_stop de operator 4 no; }
@test "STOP-2.17: public-safety, 4 pages" { iteration full_stop de public-safety 4 no; }
@test "STOP-2.18: local-test, 4 pages" { iteration full_stop de local-test 4 no; }
@test "STOP-2.19: presidential, 15 pages" { iteration full_stop de presidential 15 no; }
@test "STOP-2.20: extreme, 15 pages" { iteration full_stop de extreme 15 no; }
@test "STOP-2.21: severe, 15 pages" { iteration full_stop de severe 15 no; }
@test "STOP-2.22: amber, 15 pages" { iteration full_stop de amber 15 no; }
@test "STOP-2.23: public-safety, 15 pages" { iteration full_stop de public-safety 15 no; }

@test "STOP-2: tshark reads the same PDUs" { judge_capture; }
