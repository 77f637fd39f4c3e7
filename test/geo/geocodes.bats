#!/usr/bin/env bats
# Areas that are named, not drawn.
# shellcheck disable=SC2154

load geo

# feature PROPERTIES SOUTH NORTH
feature() {
    printf '{"type":"Feature","id":1,"properties":%s,"geometry":{"type":"Polygon","coordinates":[[[13,%s],[15,%s],[15,%s],[13,%s],[13,%s]]]}}' \
        "$1" "$2" "$2" "$3" "$3" "$2"
}

boundaries() {
    local IFS=,
    printf '{"type":"FeatureCollection","features":[%s]}' "$*" >map.json
}

# codes NAME=VALUE...
codes() {
    # shellcheck disable=SC2016 # jq's variable
    gojq -nc '{geocodes: [$ARGS.positional[] | split("=") | {name: .[0], value: .[1]}]}' --args "$@"
}

@test "ecgi, enb and tai geocodes need no file" {
    selects 258 --geocode ecgi=001-01-258
    selects '513 514' --geocode ENB=001-01-2
    selects '257 258 769' --geocode tai=001-01-1 --geocode tai=3
    refuses 3 'no cell is known for geocode tai=001-02-1' --geocode tai=001-02-1
}

@test "a boundary is found by the property of the geocode's name, or by its code" {
    boundaries "$(feature '{"SAME":41067}' 46.1 46.3)" "$(feature '{"NUTS_ID":"SI041"}' 45.9 46.1)" \
        "$(feature '{"code":"SI801","population":7}' 45 45.6)"
    selects '257 258' --boundaries map.json --geocode SAME=041067
    selects '257 258' --boundaries map.json --geocode SAME=041000
    selects '513 514' --boundaries map.json --geocode NUTS3=SI041
    selects 769 --boundaries map.json --geocode EMMA_ID=si801
    for code in UGC=41067 AreaId=7 AreaId=1 SAME=042000; do
        refuses 3 "no cell is known for geocode $code" --boundaries map.json --geocode $code
    done
}

@test "a boundary may have several parts and holes" {
    echo '{"type":"Feature","properties":{"UGC":"A"},"geometry":{"type":"MultiPolygon","coordinates":[
        [[[14,45.9],[15,45.9],[15,46.3],[14,46.3],[14,45.9]],[[14.4,46.1],[14.6,46.1],[14.6,46.25],[14.4,46.25],[14.4,46.1]]],
        [[[13,45],[14,45],[14,45.6],[13,45.6],[13,45]]]]}}' >map.json
    selects '513 514 769' --boundaries map.json --geocode UGC=A
}

@test "a code-to-cell table names cells, eNBs and tracking areas" {
    printf '%s\n' 'Name;Value;ECGI;eNB;TAI' 'UGC;A;001-01-257;;' 'UGC;A;;001-01-2;' 'UGC;B;;;001-01-3' 'UGC;B;001-01-1;;' >codes.csv
    selects '257 513 514' --geocodes codes.csv --geocode UGC=A
    selects 769 --geocodes codes.csv --geocode UGC=B
    assert_problems 'warning unknown_cell'
    printf '%s\n' code,name,mcc,mnc,tac,eci 41067,Town,1,1,1,258 >codes.csv
    selects 258 --geocodes codes.csv --geocode SAME=041067
}

@test "shapes beat the geocodes of their area" {
    stage 0 start "$(info "$(codes tai=001-01-3 | gojq -c '.circles = ["46,14.5 0.1"]')")"
    assert_equal "$(numbers)" 513
}

@test "an unknown code is an error, unless its whole scheme only repeats a known one" {
    boundaries "$(feature '{"SAME":"041067"}' 46.1 46.3)"
    configure 'boundaries = map.json'
    stage 0 start "$(info "$(codes SAME=041067 UGC=ORZ006)")"
    assert_problems ''
    stage 0 start "$(info "$(codes SAME=041067 SAME=041005)")"
    assert_problems 'error unknown_geocode'
    stage 0 start "$(info "$(polygon "$NORTH")" "$(codes UGC=ORZ006)")"
    assert_problems 'error empty_area'
}

@test "the places that the DWD lists beside its polygon need not be known" {
    stage 0 start "$(info "$(polygon "$NORTH")" "$(codes WARNCELLID=1)" "$(codes WARNCELLID=2)")"
    assert_problems 'warning geocodes_unused'
    stage 3 start "$(info "$(codes WARNCELLID=1)")"
}

@test "a bad file of geocodes is status 2, with its place" {
    echo '{"features": [' >map.json
    refuses 2 'map.json:2: not GeoJSON' --boundaries map.json --geocode A=1
    boundaries "$(feature '{"A":1}' 5100000 5200000)"
    refuses 2 'map.json: feature 1: position 1 is not [longitude, latitude]' --boundaries map.json --geocode A=1
    refuses 2 'map.json: feature 1' --boundaries map.json --check
    printf 'code,ecgi\nA,1-1-1\n' >codes.csv
    refuses 2 'codes.csv:2: column 2' --geocodes codes.csv --check
}
