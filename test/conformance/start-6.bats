#!/usr/bin/env bats
# A network-wide alert of four pages in the local language, with indication: every MME gets it,
# pooled or not, with no list of TAIs or cells.

# shellcheck source=test/conformance/steps.bash
source "$BATS_TEST_DIRNAME/steps.bash"

setup_file() { begin_case START-6 --pool; }
teardown_file() { lab_stop; }

@test "START-6.1: presidential" { iteration network_wide_start en presidential; }
@test "START-6.2: extreme" { iteration network_wide_start en extreme; }
@test "START-6.3: severe" { iteration network_wide_start en severe; }
@test "START-6.4: amber" { iteration network_wide_start en amber; }
@test "START-6.5: monthly-test" { iteration network_wide_start en monthly-test; }
@test "START-6.6: exercise" { iteration network_wide_start en exercise; }
@test "START-6.7: operator" { iteration network_wide_start en operator; }
@test "START-6.8: public-safety" { iteration network_wide_start en public-safety; }
@test "START-6.9: local-test" { iteration network_wide_start en local-test; }
@test "START-6.10: eu-info" { iteration network_wide_start en eu-info; }

@test "START-6: tshark reads the same PDUs" { judge_capture; }
