#!/usr/bin/env bats

load ../helpers/common

@test "the trigger for 4370 with serial 1234 is 10c0111204d2, on one page" {
    assert_equal "$(cbstest trigger 1 4370 1234)" "0110c0111204d2$(printf '%0152d' 0)06"
}

@test "a trigger for 20 alerts fills its page and reads back" {
    local pairs
    mapfile -t pairs < <(seq 4371 4410)
    run -0 cbstest trigger 2 "${pairs[@]}"
    assert_equal "${output:0:6} ${output: -2}" '012a40 52'
    assert_equal "$(cbstest untrigger "$output")" "2 ${pairs[*]}"
}

@test "a trigger of the wrong size, type or length is an error" {
    run -3 cbstest untrigger 0110c0111204d2
    assert_contains "$output" 'exactly one page'
    run -3 cbstest untrigger "0130c0$(printf '%0162d' 0)"
    assert_contains "$output" 'type is 3'
    run -3 cbstest untrigger "011fc0$(printf '%0162d' 0)"
    assert_contains "$output" 'length is 126'
}

@test "an identifier of either group leads to its level and its twin" {
    assert_equal "$(cbstest channel 4378)" 'severe 4378 4391 public'
    assert_equal "$(cbstest channel 4385)" 'extreme 4372 4385 public'
    assert_equal "$(cbstest channel 4394)" 'exercise 4381 4394 hidden'
    assert_equal "$(cbstest channel 6400)" 'eu-info 6400 0 public'
    assert_equal "$(cbstest channel 0)" '- 0 0 public'
}

@test "the fields of a serial wrap without touching their neighbours" {
    assert_equal "$(cbstest serial 0x4010)" '1 1 0 0x4021'
    assert_equal "$(cbstest serial 0x7fff)" '1 1023 15 0x4000'
}

@test "the serial repeats the alert and popup bits of a Warning Type" {
    assert_equal "$(cbstest etws 0x0380)" 'tsunami 0x3000'
    assert_equal "$(cbstest etws 0x0100)" 'earthquake 0x2000'
    assert_equal "$(cbstest etws 0x0a80)" 'reserved 0x1000'
}
