# shellcheck shell=bash
# The steps that cases in different files share.

# shellcheck source=test/conformance/case.bash
source "${BASH_SOURCE[0]%/*}/case.bash"

# network_wide_start LANGUAGE LEVEL
network_wide_start() {
    choose_warning "$1" "$2" 4 yes
    places=none

    send_warning ok alert flood

    assert_received "$(start_request north)" "$(start_request north2)" "$(start_request south)" \
        "$(start_request west)"
    assert_sent '*_response' "$(response north start)" "$(response north2 start)" \
        "$(response south start)" "$(response west start)"
    assert_indications start
    assert_on_air "$(broadcast)"
    assert_active
}

# full_stop LANGUAGE LEVEL PAGES INDICATION [COUNT]
full_stop() {
    choose_warning "${@:1:4}"
    count=${5:-$count}
    start_warning flood
    let_pass 1

    send_cap ok cancel flood

    assert_received "$(stop_request north)"
    assert_sent '*_response' "$(response north stop)"
    assert_indications stop
    assert_on_air
    assert_stopped
}

# The IEs with which an MME refuses a request because it does not understand one of them.
not_understood() {
    echo "parameter_not_recognised" \
        "criticality_diagnostics.ies={criticality=reject;id=$1;error=not_understood}"
}
