#!/usr/bin/env bats
# shellcheck disable=SC2030,SC2031 # a helper may use run

load ../helpers/common
load cap

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

IDS='[.infos[].message_identifier]'

handled() {
    info "$(parameter WEAHandling "$1")" "${@:2}"
}

@test "wea: WEAHandling beats severity, and Spanish is the additional language" {
    gives "$(alert "$(handled Presidential)" "$(handled Amber)" "$(handled 'Public Safety')" \
        "$(handled 'WEA Test')" "$(handled 'Imminent Threat' severity=Severe)" "$(info)" \
        "$(handled 'Public Safety' language=es-US)" "$(handled Amber cbc:level=operator)")" \
        "$IDS" '[4370,4379,4396,4398,4375,4371,4397,4382]' --profile wea --local-language es
}

@test "wea: a handling in doubt is refused" {
    refuses "$(alert "$(handled Urgent)")" no_channel 'WEAHandling is Urgent' --profile wea
    refuses "$(alert "$(handled Amber "$(parameter WEAHandling 'WEA Test')")")" ambiguous \
        "both 'Amber' and 'WEA Test'" --profile wea
    refuses "$(alert status=Test "$(handled Presidential)")" public_channel 4370 --profile wea
}

@test "wea: the long text, else the short one, each with its limit; geo-fenced by default" {
    gives "$(alert "$(info "$(parameter CMAMtext short)$(parameter CMAMlongtext long)")" \
        "$(info "$(parameter CMAMtext short)$(parameter CMAMlongtext '')")" "$(info)")" \
        '.infos | map([.text, .max_characters, .max_pages, .geofence])' \
        '[["long",360,4,true],["short",90,4,true],["Go uphill.",360,4,true]]' --profile wea
    gives "$(alert "$(info)")" '.infos[0].geofence' false --profile wea --geofence no
}

@test "wea: any BLOCKCHANNEL of CMAS skips the alert" {
    local eas
    eas=$(parameter BLOCKCHANNEL EAS)
    gives "$(alert "$(info "$eas")")" .action start --profile wea
    gives "$(alert "$(info)" "$(info cbc:level=amber "$eas$(parameter BLOCKCHANNEL CMAS)$eas")")" \
        '[.action, .reason]' '["skip","BLOCKCHANNEL is CMAS (profile wea)"]' --profile wea
}

@test "uk: the event decides, severity never, and Welsh stays local" {
    gives "$(alert "$(info event=RMT description=a)" "$(info event=OPR description=a)" \
        "$(info event=Alert description=a language=cy-GB)" "$(info event=EAN description=a)")" \
        "$IDS + [.infos[0].text]" '[4380,4382,4378,4370,"a"]' --profile uk
    refuses "$(alert "$(info)")" no_channel 'it knows RMT, OPR, Alert, EAN' --profile uk \
        --fallback-level severe
    refuses "$(alert "$(info event=)")" no_channel 'event is absent' --profile uk
}

# uk_pages CHARACTER COUNT
uk_pages() {
    alert "$(info event=Alert language=cy-GB "description=$(yes "$1" | head -n "$2" | tr -d '\n')")" |
        cap2sbc --profile uk | gsm7enc | gojq -r '.error.code // .infos[0].pages'
}

@test "uk: 1,395 characters of GSM or 615 of UCS-2 fit, and no more" {
    assert_equal "$(uk_pages a 1395) $(uk_pages a 1396)" '15 text_too_long'
    assert_equal "$(uk_pages ŵ 615) $(uk_pages ŵ 616)" '15 text_too_long'
}

@test "a profile of one's own is a file, found from the configuration" {
    mkdir etc
    printf '%s\n' '[cbc]' 'profile = own.conf' >etc/cbc.conf
    printf '%s\n' '[profile]' 'text_parameter = short 20' '[eventCode SAME]' 'CAE = amber' \
        '[element category]' 'Health = skip' '[element severity]' 'Moderate = public-safety' \
        >etc/own.conf
    gives "$(alert "$(info severity=Moderate "$(pair eventCode SAME cae)")" \
        "$(info severity=Moderate "$(parameter short Hi)")" "$(info)")" \
        "$IDS + [.infos[1].text]" '[4379,4396,4371,"Hi"]' -c etc/cbc.conf
    gives "$(alert "$(info '<category>Health</category>')")" .action skip --profile etc/own.conf
}

# rejects WORDS LINE...
rejects() {
    printf '%s\n' "${@:2}" >bad.conf
    run -2 cap2sbc --check --profile bad.conf
    assert_contains "$output" "bad.conf:$(($# - 1)): $1"
}

@test "a fault in a profile names its line" {
    rejects "unknown key 'pages'" '[profile]' 'pages = 4'
    rejects "'16' is not a whole number from 1 to 15" '[profile]' 'max_pages = 16'
    rejects 'unknown section [rules]' '[rules]'
    rejects 'a rule cannot test <evnt>' '[element evnt]'
    rejects "'loud' is not a level" '[element event]' 'Fire = loud'
    rejects "'fire' has a rule already" '[element event]' 'Fire = amber' 'fire = skip'
    rejects 'write the value without quotes' '[element event]' '"Fire" = amber'
    rejects 'the list is empty' '[profile]' 'text ='
    run -2 cap2sbc --check --profile /dev/null
    assert_contains "$output" 'it has no [profile] section'
    run -2 cap2sbc --check --profile atlantis
    assert_contains "$output" "there is no profile 'atlantis'"
}

@test "the shipped profiles are found through a link to the tool" {
    ln -s "$BUILD/bin/cap2sbc" linked
    ./linked --check --profile uk
}
