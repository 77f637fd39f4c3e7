#!/usr/bin/env bats
# Pictures of an alert.
# shellcheck disable=SC2154

load geo

legend() {
    xmllint --xpath '//*[@id="legend"]/*[local-name()="text"]/text()' "$1" | paste -sd,
}

states() {
    gojq -r '[.features[].properties | select(.kind == "cell") | "\(.cell[7:]) \(.state)"] | join(", ")' "$1"
}

@test "GeoJSON has the area, longitude first and anticlockwise, its cells and their neighbours" {
    echo 001,01,1,259,46.26,14.5 >>cells.csv
    cellmap --cells cells.csv --polygon "$NORTH" --geojson - >map.json
    assert_json "$(<map.json)" '.features[0].geometry.coordinates' '[[[14.4,46.15],[14.6,46.15],[14.6,46.25],[14.4,46.25],[14.4,46.15]]]'
    assert_json "$(<map.json)" '.features[1].geometry.coordinates' '[14.5,46.2]'
    assert_equal "$(states map.json)" '257 selected, 258 selected, 259 neighbour'
}

@test "with a file the records flow on unchanged, unless --no-records" {
    intent start "$(info "$(polygon "$BOTH")")" >in.json
    run -0 --separate-stderr cellmap -c cbc.conf --svg map.svg --geojson map.json in.json
    assert_contains "$output" '"groups":'
    assert_equal "$output" "$(cellmap -c cbc.conf in.json)"
    run -0 --separate-stderr cellmap -c cbc.conf --svg again.svg --no-records in.json
    assert_equal "$output" ''
    cmp map.svg again.svg
    assert_equal "$(legend map.svg)" 'area,selected: 4'
    assert_contains "$(<map.svg)" '>10 km<'
    rsvg-convert map.svg >map.png
}

@test "a running alert is coloured by state, the worst of a cell showing" {
    gojq -c . <<<'{"action":"show","infos":[
        {"network_wide":true,"groups":[{"state":"confirmed","cells":["001-01-257","001-01-258"]},
        {"state":"stopped","cells":["001-01-513","001-01-9"]}]},{"groups":[{"state":"failed","cells":["001-01-258"]}]}]}' |
        cellmap -c cbc.conf --svg map.svg --geojson map.json
    assert_equal "$(states map.json)" '257 confirmed, 258 failed, 513 stopped, 514 neighbour'
    assert_equal "$(legend map.svg)" 'failed: 1,confirmed: 1,stopped: 1,other cells: 1,not in the table: 1'
}

@test "a network-wide alert shows every cell, and a refused one its area" {
    intent start '{"network_wide":true}' | cellmap -c cbc.conf --svg - >map.svg
    assert_equal "$(legend map.svg)" 'selected: 5'
    run -3 cellmap -c cbc.conf --polygon "$SEA" --svg map.svg
    assert_equal "$(legend map.svg)" area
}

@test "an alert's words stay text" {
    intent start "$(info '{"description":"</text><script>&\u0007\uffff ž","circles":["46,14.5 1"]}')" |
        cellmap -c cbc.conf --svg - >map.svg
    assert_equal "$(xmllint --xpath 'string(/*/*[local-name()="text"])' map.svg)" '</text><script>&\x07 ž'
}

@test "the picture of 100,000 cells stays small" {
    grid 400
    cellmap --cells cells.csv --polygon '46,14 48.495,14 48.495,18 46,18 46,14' --svg - >map.svg
    assert_contains "$(legend map.svg)" 'selected: 100000'
    (($(stat -c %s map.svg) < 200000))
}

@test "a map that cannot be written is an error" {
    run -2 cellmap --cells cells.csv --polygon "$NORTH" --svg missing/map.svg
    run -4 cellmap --cells cells.csv --polygon "$NORTH" --svg /dev/full
}
