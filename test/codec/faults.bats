#!/usr/bin/env bats
# What `fault` asks of the receiver: TS 29.168 clause 4.5.

load codec

# assert_fault HEX EXPECTED: "usable, IE, the answer's message, its cause, its IEs".
assert_fault() {
    local record
    record=$(decoded "${1:?there is no PDU}")
    assert_json "$record" '.fault | [.usable, .ie, .answer_in, .answer.cause,
        (.answer.criticality_diagnostics.ies[]? | "\(.criticality) \(.id) \(.error)")] |
        map(values | tostring) | join(", ")' "$2"
}

unknown() {
    echo "{\"id\": 99, \"criticality\": \"$1\", \"raw\": \"00\"}"
}

@test "a frame that does not decode is a transfer syntax error" {
    assert_fault ff 'false, error_indication, transfer_syntax_error'
    assert_fault "${STOP}00" 'false, error_indication, transfer_syntax_error'
    assert_fault "${STOP%??}" 'false, error_indication, transfer_syntax_error'
    assert_json "$(decoded "${STOP%??}")" '[.message, .partial.message, .partial.ies]' \
        '[null,"stop_warning_request",{"message_identifier":4370}]'
}

@test "an unknown procedure is answered as its criticality says" {
    assert_json "$(decoded 0009800100)" .fault.answer.criticality_diagnostics \
        '{"procedure_code":9,"triggering_message":"initiating_message","procedure_criticality":"notify"}'
    assert_fault 0009000100 'false, error_indication, unrecognised_message'
    assert_fault 0009400100 'false'
}

@test "a request with an IE to reject is refused in its response" {
    assert_fault "$(listed stop_warning_request "$(unknown reject)")" \
        'false, 99, stop_warning_response, abstract_syntax_error_reject, reject 99 not_understood'
    assert_fault "$(listed stop_warning_request '{"id": 14, "raw": "00"}')" \
        'false, 14, stop_warning_response, parameter_not_recognised, reject 14 not_understood'
    assert_fault "$(listed write_replace_warning_request)" \
        'false, 10, write_replace_warning_response, missing_mandatory_element, reject 10 missing, reject 7 missing'
}

@test "a request that names no warning gets an Error Indication" {
    assert_fault "$(pdu stop_warning_request '' '"fields": [5, {"id": 11, "raw": "00"}]')" \
        'false, 11, error_indication, parameter_not_recognised, reject 11 not_understood'
}

@test "an indication with an IE that does not decode is dropped and answered" {
    run -0 listed write_replace_warning_indication '{"id": 23, "raw": "0000000013415300c80010"}'
    assert_fault "$output" 'false, 23, error_indication, parameter_not_recognised, reject 23 not_understood'
    assert_json "$(decoded "$output")" '[.ies.serial_number, .fault.answer.criticality_diagnostics.procedure_code]' \
        '[16384,3]'
}

@test "a faulty response fails its procedure, and is not answered" {
    assert_fault "$(listed stop_warning_response)" 'false, 1'
    assert_fault "$(listed stop_warning_response '{"id": 1, "criticality": "ignore", "raw": ""}')" 'false, 1'
}

@test "an IE to notify is left out and reported" {
    assert_fault "$(listed stop_warning_request "$(unknown notify)")" \
        'true, 99, stop_warning_response, notify 99 not_understood'
    assert_fault "$(listed stop_warning_response "{\"id\": 1, \"value\": 0}, $(unknown notify)")" \
        'true, 99, error_indication, abstract_syntax_error_ignore_and_notify, notify 99 not_understood'
}

@test "an IE to ignore is left out without an answer" {
    assert_fault "$(listed stop_warning_request "$(unknown ignore)")" ''
    assert_fault "$(listed stop_warning_indication '{"id": 29, "raw": "00"}')" 'true, 29'
}

@test "an extension inside an IE counts by its own criticality" {
    assert_fault "$(listed stop_warning_request '{"id": 14, "raw": "00008000f110000100000063400155"}')" ''
    assert_fault "$(listed stop_warning_request '{"id": 14, "raw": "00008000f110000100000063000155"}')" \
        'false, 99, stop_warning_response, abstract_syntax_error_reject, reject 99 not_understood'
}

@test "IEs out of order or repeated make a falsely constructed message" {
    local cause=abstract_syntax_error_falsely_constructed_message
    assert_fault "$(pdu stop_warning_request '' '"fields": [11, 5]')" "false, 5, stop_warning_response, $cause"
    assert_fault "$(listed stop_warning_indication 11)" "false, 11, error_indication, $cause"
}

@test "no fault in an Error Indication is answered" {
    assert_fault 0002400800000100014001 'false'
    assert_fault "$(sbcenc --hex <<<"{\"message\": \"error_indication\", \"fields\": [$(unknown reject)]}")" 'false, 99'
}

@test "a wrong criticality is accepted, and the empty area list in either container" {
    assert_fault "$(listed stop_warning_response '{"id": 1, "criticality": "ignore", "value": 0}')" ''
    local message extension enbs='[{"plmn":"001-01","enb_id":{"macro":7}}]'
    for message in stop_warning_indication write_replace_warning_indication; do
        for extension in true false; do
            run -0 listed $message "{\"id\": 29, \"extension\": $extension, \"value\": $enbs}"
            assert_json "$(decoded "$output")" '[.fault, .ies.broadcast_empty_area_list]' "[null,$enbs]"
            sbcdump --check <<<"$output"
        done
    done
}

@test "diagnostics hold no more IEs than their type allows" {
    run -0 listed stop_warning_indication "$(gojq -nc '[range(100; 400) | {id: ., raw: "00"}]' | tr -d '[]')"
    assert_json "$(decoded "$output")" '.fault.answer.criticality_diagnostics.ies | length' 256
}
