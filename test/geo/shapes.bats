#!/usr/bin/env bats
# Which cells a shape selects, and which shapes are repaired or refused.
# shellcheck disable=SC2154

load geo

table() {
    printf '%s\n' "mcc,mnc,eci,lat,lon$1" >cells.csv
    printf '1,1,%s\n' "${@:2}" >>cells.csv
}

@test "polygons and circles select their union, and a cell on the edge" {
    selects '257 258' --polygon "$NORTH"
    selects '257 258 769' --polygon "$NORTH" --circle 45.5,13.7,1 --circle '46.2,14.5 0.1'
    selects 513 --polygon '45.9,14.4 46,14.4 46,14.6 45.9,14.6 45.9,14.4'
}

@test "a radius is in kilometres on the sphere, far north too" {
    table '' 1,0,1 2,80,1 3,89.9,170
    selects 1 --circle 0,0,111.2
    refuses 3 'no cell' --circle 0,0,111.19
    selects 2 --circle 80,0,19.4
    refuses 3 'no cell' --circle 80,0,19.3
    selects 3 --circle 89.9,-10,22.3
}

@test "radius 0 is the cells that cover the point" {
    table ,radius 1,46,14,1200 2,46.02,14,1000 3,46.01,14,
    selects '1 3' --circle 46.01,14,0
    selects '1 3' --circle 46.009,14,0 --default-radius 200
}

@test "a sector reaches only where it faces, 120 degrees unless the table says" {
    table ,radius,azimuth,beamwidth 1,46,14,2000,0, 2,46,14,2000,180, 3,46,14,2000,50,60 \
        4,46,14,2000,50, 5,46,14,2000,180,360 6,46,14,2000,Omni,NULL
    selects '1 4 5 6' --circle 46.01,14,0.1
    selects '1 4 5 6' --polygon '46.01,13.999 46.01,14.001 46.011,14 46.01,13.999'
}

@test "a coverage polygon counts instead of position and radius" {
    table ,radius,polygon \
        '1,46,14,90000,"POLYGON((15 46,16 46,16 47,15 47,15 46),(15.4 46.4,15.6 46.4,15.6 46.6,15.4 46.6,15.4 46.4))"' \
        '2,,,,"46.4,15.4 46.4,15.6 46.6,15.5 46.4,15.4"' \
        '3,46,14,,"MULTIPOLYGON(((1 1,2 1,2 2,1 1)),((13 45,15 45,14 47,13 45)))"'
    selects 1 --circle 46.1,15.1,1
    selects 2 --circle 46.5,15.5,1
    selects 3 --circle 46,14,1
    selects '1 2' --polygon '45.5,15.5 47.5,15.5 47.5,15.51 45.5,15.5'
}

@test "a hole keeps out the cells within it, but not those that reach out, nor an island" {
    table ,radius 1,46.2,14.5,100 2,46.2,14.5,9000 3,46,14.5,100 4,46.23,14.58,10
    local hole='46.16,14.41 46.24,14.41 46.24,14.59 46.16,14.59 46.16,14.41'
    selects '2 3' --polygon "$BOTH" --hole "$hole"
    selects '2 3' --circle 46.1,14.5,30 --hole "$hole"
    selects '2 3 4' --polygon "$BOTH" --hole "$hole" --circle 46.23,14.58,0.1
    refuses 3 'no cell' --circle 46.23,14.58,0.1 --hole "$hole"
}

@test "across the antimeridian a shape takes the short way" {
    table ,radius 1,-17,179.9, 2,-17,-179.7, 3,-17,0, 4,-20,179.99,5000
    selects '1 2' --polygon '-18,179 -18,-179 -16,-179 -16,179 -18,179'
    selects '1 2' --polygon '-18,179.5 -18,180.4 -16,180.4 -16,179.5 -18,179.5'
    selects '1 2' --circle -17,-179.9,30
    selects 4 --polygon '-21,-179.99 -19,-179.99 -19,-179 -21,-179.99'
    selects '1 2 3 4' --polygon '-90,-180 90,-180 90,180 -90,180 -90,-180'
}

@test "a ring round the globe is a polar cap, or in doubt" {
    table '' 1,85,33 2,70,33
    selects 1 --polygon '80,0 80,120 80,-120 80,0'
    refuses 3 'round the globe' --polygon '0,-100 0,100 10,0 0,-100'
}

@test "white space and plus signs change nothing, and an empty polygon is as if absent" {
    selects '257 258' --polygon $'\n\t+46.15,+14.4\t46.25, 14.4\r\n46.25,14.6  46.15,14.6 46.15,14.4 ' --polygon ' '
    assert_problems ''
}

@test "an open, crossing or flat ring is repaired with a warning" {
    selects '257 258' --polygon "${NORTH% *}"
    assert_problems 'warning polygon_repaired'
    assert_contains "$stderr" 'area 1: polygon 1 is not closed'
    selects '257 258 513 514' --polygon '45.9,14.3 45.9,14.7 46.3,14.3 46.3,14.7 45.9,14.3'
    assert_contains "$stderr" 'crosses itself'
    # The middle of a five-pointed star is wound round twice.
    selects 769 --polygon '45.6,13.7 45.42,13.76 45.53,13.6 45.53,13.8 45.42,13.64 45.6,13.7'
    selects '257 258' --polygon "${NORTH// /, }"
    assert_contains "$stderr" 'has commas between its points'
    selects 769 --polygon '45.5,13.6 45.5,13.8 45.5,13.6'
    assert_contains "$stderr" 'taken as a line'
}

@test "garbage is refused, naming the place" {
    refuses 3 "area 1: polygon 2: point 2: '46.2),14.4' is not latitude,longitude" \
        --polygon "$NORTH" --polygon '46,14 46.2),14.4 46,15 46,14'
    refuses 3 'point 1' --polygon '46,14,0 47,14,0 47,15,0 46,14,0'
    refuses 3 'point 1' --polygon '46, 14, 0, 47, 14, 0, 47, 15, 0, 46, 14, 0'
    refuses 3 'point 3' --polygon '46,14 47,14 nan,15 46,14'
    refuses 3 'only 2 points' --polygon '46,14 47,15'
    refuses 3 'circle 1: radius -1 is not from 0' --circle 46,14,-1
    refuses 3 'circle 1' --circle 46,14
    refuses 3 'circle 1' --circle '46,14 3mi'
}

@test "swapped coordinates get a hint, and are never swapped" {
    refuses 3 'latitude and longitude swapped' --circle 14.5,46.2,3
    table '' 1,35.7,139.7
    refuses 3 'latitude 139.7 is beyond 90; it would hold cells with latitude and longitude swapped' --circle 139.7,35.7,3
    refuses 3 'beyond 90' --circle 100,35.7,3
    [[ $stderr != *swapped* ]]
}

@test "too many points or shapes are refused within a cap on memory" {
    need_plain_build
    gojq -nc '{infos: [{areas: [{polygons: ["1,1 " * 2000001]}]}]}' >points.json
    gojq -nc '{infos: [{areas: [{circles: ("1,1 1;" * 100001 | split(";"))}]}]}' >shapes.json
    run -3 bash -c 'ulimit -v 300000; cellmap --cells cells.csv points.json shapes.json >/dev/null'
    assert_contains "$output" 'more than the limit of 2000000 points'
    assert_contains "$output" 'more than the limit of 100000 shapes'
}

@test "selection agrees with brute force on seeded random shapes and cells" {
    run -0 python3 -B "$HERE/brute.py" 1 12
    assert_contains "$output" '12 scenes agree'
}
