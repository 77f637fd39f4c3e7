#!/usr/bin/env bats
# Warning Area Coordinates.
# shellcheck disable=SC2154

load geo

fence_of() {
    cellmap -q --cells cells.csv --default-radius 200000 --geofence "$@" | gojq -r '.infos[0].warning_area_coordinates'
}

# encloses FENCE AREA...
encloses() {
    intent start "$(info "${@:2}")" | fencetest "$1"
}

@test "the known circle encodes exactly, and the wait only where it is set" {
    echo 001,01,1,1,37.41,-122.08 >>cells.csv
    assert_equal "$(fence_of --circle 37.414627,-122.080936,1.546875)" 3028b53640a4bf600063
    configure 'geofence_wait = 30'
    assert_equal "$(fence_of -c cbc.conf --circle 37.414627,-122.080936,1.546875)" 100c1e3028b53640a4bf600063
}

@test "a radius rounds up, and makes up for the rounding of the centre" {
    echo 001,01,1,1,37.41,-122.08 >>cells.csv
    assert_equal "$(fence_of --circle 37.414627,-122.080936,1.532)" 3028b53640a4bf600063
    assert_equal "$(fence_of --circle 37.41466,-122.08086,1.546875)" 3028b53640a4bf600064
}

@test "a polygon within the limits keeps its corners, a few metres further out" {
    selects '257 258' --geofence --polygon "$NORTH"
    assert_problems ''
    local fence
    fence=$(fence_of --polygon "$NORTH")
    assert_equal "${fence:0:4} ${#fence}" '2078 60'
    assert_equal "$(fencetest "$fence" 46.25 14.6) $(fencetest "$fence" 46.2501 14.6)" 'yes no'
    assert_equal "$(fencetest "100c00$fence" 0 0)" yes
}

@test "a polygon beyond the limits is hugged closely, and the added area is reported" {
    selects 513 --geofence --polygon "$(awk 'BEGIN { for (i = 0; i <= 720; i++)
        printf "%f,%f ", 46 + sin(i % 720 / 114.59156) / 111.195, 14.5 + cos(i % 720 / 114.59156) / 77.243 }')"
    assert_problems 'warning fence_reduced'
    assert_json "$output" '.problems[0] | [(.area_km2 * 100 | round), .added_km2 > 0, .added_km2 < 0.06]' '[314,true,true]'
}

@test "a scribble costs no more than a plain ring" {
    local scribble
    scribble=$(awk 'BEGIN { for (i = 0; i < 3000; i++) printf "%f,%f ", 46 + sin(i * i), 14.5 + cos(i * i * i) }')
    run -0 --separate-stderr prlimit --cpu=10 cellmap --cells cells.csv --geofence --polygon "$scribble"
    assert_contains "$stderr" 'too intricate to measure'
    assert_equal "$(fencetest "$(gojq -r '.infos[0].warning_area_coordinates' <<<"$output")" <<<"$output")" yes
    refuses 3 'too tangled' --polygon "$scribble" --hole "$NORTH"
}

@test "more shapes than can be told apart are fenced in clusters" {
    gojq -nc '{infos: [{geofence: true, areas: [{circles: [range(1200) | "\(46 + . % 40 / 100),\(14.5 + . / 4000) 0.1"]}]}]}' >in.json
    run -0 cellmap -q --cells cells.csv in.json
    assert_problems 'warning fence_reduced'
    assert_equal "$(fencetest "$(gojq -r '.infos[0].warning_area_coordinates' <<<"$output")" <in.json)" yes
}

@test "where part of the area has no shape, no fence is sent" {
    for part in --geocode=tai=001-01-3 --geocode=SAME=1 --circle=46,14.5,0; do
        run -0 --separate-stderr cellmap --cells cells.csv --geofence --polygon "$NORTH" "$part"
        assert_json "$output" '[.infos[0].warning_area_coordinates, (.problems[] | select(.code == "no_fence").severity)]' '[null,"warning"]'
    done
}

@test "only a start that asks for it gets a fence" {
    stage 0 start '{"areas":[{"circles":["46,14.5 1"]}],"geofence":true}' '{"areas":[{"circles":["46,14.5 1"]}],"warning_area_coordinates":"00"}'
    assert_json "$output" '[.infos[] | has("warning_area_coordinates")]' '[true,false]'
}

@test "a fence encloses what is plainly inside, and nothing in doubt" {
    local square circle
    square=$(fence_of --polygon "$BOTH")
    circle=$(fence_of --circle 46.1,14.5,30)
    for fence in "$square" "$circle"; do
        assert_equal "$(encloses "$fence" "$(polygon "$BOTH")" '{"circles":["46,14.5 5"]}')" yes
        assert_equal "$(encloses "$fence" "$(polygon "$NORTH")" '{"circles":["46,14.5 20"]}')" no
        assert_equal "$(encloses "$fence" "$(polygon "$SEA")")" no
        assert_equal "$(encloses "$fence" "$(polygon '40,10 50,10 50,20 40,20')")" no
        assert_equal "$(encloses "$fence" '{"geocodes":[{"name":"tai","value":"1"}]}')" no
        assert_equal "$(encloses "$fence" "$(polygon x)")" no
    done
    # All corners of the triangle lie in the arms of the V, but one edge spans its gap.
    assert_equal "$(encloses "$(fence_of --polygon '46,14.5 47,14 46.2,14.5 47,15')" "$(polygon '46.1,14.5 46.5,14.28 46.5,14.72')")" no
}

@test "a malformed fence is refused" {
    for octets in 30 3028b536 3000 400c00 200c00 1010ffff; do
        run -3 fencetest $octets 0 0
        assert_contains "$output" 'octet 1: '
    done
}

@test "seeded random areas get fences that enclose them and keep the limits" {
    run -0 python3 -B "$HERE/fences.py" 1 15
    assert_equal "$(grep -c ': encloses' <<<"$output")" 15
}

@test "so does every polygon of the corpus" {
    need_corpus
    run -0 python3 -B "$HERE/fences.py" "$CORPUS"/cap/*.xml
    assert_equal "$(grep -v ': encloses' <<<"$output" | cut -d: -f1 | xargs)" 'de-dwd-update-3point-polygon gdacs-garbage-in-polygon'
    assert_contains "$output" 'wmo-burkina-41009-points: encloses, adding 3.'
}
