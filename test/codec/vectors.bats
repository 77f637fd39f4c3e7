#!/usr/bin/env bats
# The codec against what others have made: the vectors, Erlang's codec, and real peers.

load codec

# gojq sorts the keys of objects, so records compare equal whatever their order.

@test "every vector encodes exactly, the fragmented ones too" {
    zcat -f "$HERE"/vectors/* >vectors
    assert_equal "$(wc -l <vectors)" 155
    gojq -c 'del(.pdu)' vectors | sbcenc --hex >actual
    gojq -r .pdu vectors | cmp - actual
}

@test "every vector decodes exactly, from hex and from raw PER" {
    zcat -f "$HERE"/vectors/* | gojq -c . >vectors
    gojq -r .pdu vectors | sbcdump --json | gojq -c . | cmp - vectors
    gojq -c '{pdu}' vectors | sbcenc --raw | sbcdump --json | gojq -c . | cmp - vectors
}

@test "seeded random PDUs agree both ways with Erlang's codec" {
    "$HERE/random_pdus.py" "$ROOT/asn1" "${SEED:-1}" "${PDUS:-1000}" records terms
    sbcenc --hex records >ours
    "$HERE/judge.erl" "$BUILD/erlang" terms ours | tr A-F a-f >theirs
    cmp ours theirs
    sbcdump --json theirs | gojq -c 'del(.pdu)' | cmp - <(gojq -c . records)
    assert_json "$(gojq -s . records)" '[(map(.message), map(.ies | keys[]) | unique | length)]' '[9,41]'
}

@test "tshark reads our request as we do" {
    echo "0 192.0.2.1:40000 192.0.2.7:29168 $(start '.warning_area_list.cells = ["310-410-25601"]')" |
        "$HERE/capture.py" >trace.pcap
    run -0 --separate-stderr decode_capture trace.pcap -V -O sbcap
    assert_contains "$output" 'Mobile Country Code (MCC): United States (310)'
    assert_contains "$output" '(410)'
    assert_contains "$output" 'decimal value 25601'
    assert_contains "$output" 'Flood warning'
    [[ $output != *Malformed* ]]
}

peer_pdus() {
    need_corpus
    tail -n +2 "$CORPUS/peer-pdus.tsv" | cut -f1 >peers
}

@test "--check names each deviation of other implementations' PDUs, and no other" {
    peer_pdus
    run -1 sbcdump --json --check peers
    local lone='missing_concurrent_indicator 20' area='wrong_criticality 15' pages='bad_pages 16'
    # Rows 24 and 25 lack the extension bit of their area list, as row 26 does for its diagnostics.
    assert_equal "$(gojq -rs 'to_entries[] | select(.value.breaches != []) |
        "\(.key + 1): \(.value.breaches | map("\(.code) \(.ie)") | join(", "))"' <<<"$output")" "\
1: $lone, bad_etws 18, $pages
5: undecodable 23
10: missing_ie 1
11: missing_ie 1
12: $pages, $pages
13: $pages, $pages
14: $pages, $pages
15: missing_ie 30, missing_ie 31
16: $area, $lone, $pages
17: wrong_criticality 1
18: wrong_criticality 27
19: wrong_criticality 1
20: wrong_criticality 1
21: $lone, $pages
22: wrong_criticality 27
23: $area, $lone, $pages
24: undecodable 23, undecodable 29
25: undecodable 25, undecodable 29
26: undecodable 2
27: wrong_criticality 1
28: wrong_criticality 1
29: wrong_criticality 1
31: bad_etws 11, $pages
32: $area, $lone, $pages
33: $area, $lone, $pages
34: $area, $lone, $pages"
}

@test "other implementations' PDUs are all shown, and come back the same from JSON" {
    peer_pdus
    run -3 --separate-stderr sbcdump peers
    assert_equal "$(grep -c '^#' <<<"$output")" 34
    run -3 --separate-stderr sbcdump --json peers
    gojq -c 'del(.pdu)' <<<"$output" | sbcenc --hex | cmp - peers
}
