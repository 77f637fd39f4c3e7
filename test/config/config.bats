#!/usr/bin/env bats
# The configuration file.

load ../helpers/common

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

# refused MESSAGE LINE...: the lines follow a valid [mme] of two lines.
refused() {
    printf '%s\n' '[mme a]' 'address = 127.0.0.1' "${@:2}" >bad.conf
    run -2 cbcstate -c bad.conf config
    assert_contains "$output" "cbcstate: bad.conf$1"
}

@test "a mistake names its line and the cause" {
    refused ":3: unknown key 'adress'" 'adress = x'
    refused ":3: 'address' is set twice" 'address = ::1'
    refused ":3: port: '70000' is not a whole number from 1 to 65535" 'port = 70000'
    refused ":3: tacs: '9-1' is not a TAC or a range" 'tacs = 1, 9-1'
    refused ":3: expected 'key = value'" 'port 1'
    refused ':3: a second [mme a]' '[mme a]'
    refused ':3: [mme] needs a name' '[mme]'
    refused ':3: unknown section [cbs]' '[cbs]'
    refused ":4: timeout: '5s' is not a number of seconds" '[cbc]' 'timeout = 5s'
    refused ":4: indications: 'maybe' is neither yes nor no" '[cbc]' 'indications = maybe'
    refused ":4: overlong: 'cut' is neither refuse nor truncate" '[cbc]' 'overlong = cut'
    refused ":4: plmn: '1-1' is not a PLMN" '[cbc]' 'plmn = 1-1'
    refused ': [mme b] has no address' '[mme b]'
    refused ': [mme a] and [mme b] both serve TAC 5' 'tacs = 1-5' '[mme b]' 'address = ::1' 'tacs = 5-9'
}

@test "comments, quotes, empty values, indents, long lines and files saved on Windows" {
    printf '%s\r\n' '; a comment' '[CBC]  ; another' '  State = "ledger" ; a directory' \
        'fallback_level =     ; none' '[mme a]' '	address = 127.0.0.1' "tacs = $(seq -s, 5000)" >plain.conf
    mkdir etc
    iconv -t UTF-16 plain.conf >etc/utf16.conf
    cbcstate intent stop_all | cbcstate -c etc/utf16.conf plan >/dev/null
    [[ -f etc/ledger/ledger.db ]]
}

@test "a # after a space begins a comment, unless it is quoted" {
    local each
    for each in 'a # why:a' 'b#c:b#c' '"d #e" # why:d #e' '# none:state'; do
        printf '%s\n' '[cbc]' "state = ${each%:*}" '[mme a]' 'address = 127.0.0.1' >plain.conf
        cbcstate intent stop_all | cbcstate -c plain.conf plan >/dev/null
        [[ -f ${each#*:}/ledger.db ]]
    done
}

@test "the example configuration is valid, and the manual has every key" {
    cbcstate -c "$ROOT/examples/cbctools.conf" config
    local key count=0
    while read -r key; do
        grep -qE "^\.BI? \"?$key\b" "$ROOT/man/cbctools.conf.5" || fail "not in the manual: $key"
        count=$((count + 1))
    done < <(sed -n 's/^ *{"\([a-z_]*\)", KEY_.*/\1/p' "$ROOT/lib/util/config/keys.c")
    ((count > 50))
}
