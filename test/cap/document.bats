#!/usr/bin/env bats
# shellcheck disable=SC2154 # bats sets stderr

load ../helpers/common
load cap

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    CLEAN=$(alert "$(info 'instruction=Größe: à côté' "$(area '<circle>46,14 3</circle>')")")
}

# assert_like_clean FILE...
assert_like_clean() {
    echo "$CLEAN" >clean.xml
    cap2sbc clean.xml "$@" >intents
    assert_equal "$(gojq -c 'del(.source)' intents | uniq -c | awk '{print $1}')" $(($# + 1))
}

declared() {
    echo "<?xml version='1.0' encoding=\"$1\"?>$CLEAN"
}

@test "any encoding, mark, label or leading white space gives the same intent" {
    printf '\xef\xbb\xbf%s' "$(declared UTF-8)" >mark.xml
    declared ISO-8859-1 | iconv -f UTF-8 -t ISO-8859-1 >latin.xml
    declared macintosh | iconv -f UTF-8 -t MACINTOSH >mac.xml
    declared UTF-16 | iconv -f UTF-8 -t UTF-16 >wide.xml
    declared UTF-8 | iconv -f UTF-8 -t UTF-16BE >wide-mislabelled.xml
    declared utf-16 >narrow-mislabelled.xml
    printf '\r\n\t %s' "$(declared UTF-8 | sed 's/$/\r/')" >indented.xml
    sed -E 's|>([^<]+)</|>\n  \1\t</|g' <<<"$CLEAN" >padded.xml
    assert_like_clean ./*.xml
}

@test "a document that is not UTF-8 is kept as base64" {
    local padding
    for padding in '' ' ' '  '; do
        { declared ISO-8859-1 && echo "$padding"; } | iconv -f UTF-8 -t ISO-8859-1 >latin.xml
        cap2sbc latin.xml | gojq -r .source.base64 | base64 -d | cmp - latin.xml
    done
}

@test "an encoding that is not declared is not guessed" {
    refuses "$(iconv -f UTF-8 -t ISO-8859-1 <<<"$CLEAN")" bad_xml 'line 14 is not valid UTF-8'
}

@test "CAP 1.1, prefixes, other namespaces, disorder and unknown elements are read" {
    echo "${CLEAN/cap:1.2/cap:1.1}" >old.xml
    sed -E 's|<(/?)|<\1cap:|g; s|xmlns|xmlns:cap|' <<<"$CLEAN" >prefixed.xml
    sed -E 's|<(/?)alert|<\1cap:alert|; s|xmlns|xmlns:cap|' <<<"$CLEAN" >half-prefixed.xml
    echo "${CLEAN/urn:oasis*cap:1.2/http://example.org/national}" >national.xml
    echo "${CLEAN/ xmlns*cap:1.2\"/}" >bare.xml
    sed '2{h;d}; $ {x;G}' <<<"$CLEAN" >disordered.xml
    echo "${CLEAN/<info>/<x:status xmlns:x=\"urn:x\">Test</x:status><info><colour>red</colour>}" >more.xml
    assert_like_clean ./*.xml
}

@test "alerts in Atom, EDXL-DE or any wrapper give an intent each, the first with the source" {
    echo "<feed xmlns='http://www.w3.org/2005/Atom'><entry><content>$CLEAN</content></entry></feed>" >atom.xml
    echo "<EDXLDistribution xmlns='urn:oasis:names:tc:emergency:EDXL:DE:1.0'><contentObject>
        <xmlContent><embeddedXMLContent>$CLEAN</embeddedXMLContent></xmlContent>
        </contentObject></EDXLDistribution>" >edxl.xml
    echo "<alert><body>$CLEAN</body></alert>" >namesake.xml
    assert_like_clean ./*.xml
    gives "<all>$CLEAN$(alert identifier=2 msgType=Cancel)</all>" '[.action, (.source | keys)]' \
        $'["start",["file","text"]]\n["stop",["file"]]'
}

@test "a feed with no alert inside says so" {
    refuses '<feed><entry><link href="alert.xml"/></entry></feed>' no_alert \
        'there is no CAP <alert> in this <feed>'
}

@test "a signature and a resource of 12 MB have no effect" {
    {
        printf '%s<resource><uri>file:///nowhere</uri><derefUri>' "${CLEAN%%<area>*}"
        head -c 9000000 /dev/zero | base64 -w 0
        printf '</derefUri></resource><area>%s' "${CLEAN#*<area>}" |
            sed 's|</alert>|<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/>&|'
    } >large.xml
    assert_like_clean large.xml
}

@test "broken XML gives one refused record that names the line and keeps the source" {
    refuses "${CLEAN/<\/scope>/</scop>}" bad_xml 'standard input:7: not well-formed XML'
    assert_json "$output" '[keys, (.source | keys)]' '[["error","source"],["file","text"]]'
    refuses "${CLEAN%</alert>}" bad_xml 'not well-formed XML'
    refuses "${CLEAN//area>/x:area>}" bad_xml 'prefix x'
    refuses '' bad_xml 'it is empty'
}

@test "entities are neither loaded nor expanded" {
    echo 'private words' >secret
    echo '<!ENTITY e "private words">' >entities.dtd
    local body=${CLEAN/Größe/\&e;}
    refuses "<!DOCTYPE alert [<!ENTITY e SYSTEM 'secret'>]>$body" doctype 'never expanded'
    refuses "<!DOCTYPE alert [<!ENTITY e 'a'>]>$body" doctype 'never expanded'
    refuses "<!DOCTYPE alert SYSTEM 'entities.dtd'>$body" bad_xml "Entity 'e' not defined"
    echo "<!DOCTYPE alert SYSTEM 'secret'>$CLEAN" >named.xml
    assert_like_clean named.xml
}

# beyond WORDS PYTHON: the document that the expression makes is refused under a cap on resources.
beyond() {
    CLEAN=$CLEAN python3 -c "import os; clean = os.environ['CLEAN']; print($2)" >large.xml
    run -3 --separate-stderr bash -c 'ulimit -v 600000 -t 10; cap2sbc large.xml >intent'
    assert_contains "$stderr" "$1"
    grep -q '"error":{"code":"too_large"' intent
}

@test "each limit is a clear refusal under a cap on memory and time" {
    need_plain_build
    beyond '100 levels of nesting' '"<a>" * 100000'
    beyond '1000000 elements' '"<a>" + "<b/>" * 1000000'
    beyond '256 attributes' '"<a " + " ".join(f"a{i}=\">\"" for i in range(300000)) + "/>"'
    beyond '256 namespaces' '"".join("<a " + " ".join(f"xmlns:n{d}x{i}=\"u:{i}\"" for i in range(99)) + ">" for d in range(9))'
    beyond '10000 alerts' '"<a>" + "<alert><identifier/></alert>" * 10001 + "</a>"'
    beyond '256 infos' 'clean.replace("<info>", "<info/>" * 256 + "<info>")'
    beyond '250000 areas' 'clean.replace("<area>", "<area/>" * 250000 + "<area>")'
    beyond '10000 references' 'clean.replace("<info>", "<references>" + "a,b " * 10001 + "</references><info>")'
    run -3 --separate-stderr bash -c 'ulimit -v 600000 -t 10; cap2sbc </dev/zero'
    assert_json "$output" .error.code too_large
    assert_contains "$stderr" 67108864
}

@test "--strict passes good CAP 1.2" {
    gives "$CLEAN" '[.action, .problems]' '["start",null]' --strict
}

@test "--strict lists each breach with its line, and refuses" {
    refuses "$(alert 'identifier=flood 1' sent=2026-03-01T12:00:00Z references=a,b \
        "$(info category= severity=extreme '<colour/><headline>A</headline>' \
            '<instruction lang="en"><b>B</b></instruction>' \
            "$(area '<polygon>46,14 46,15 47,15 47,14</polygon><circle>96,14 3</circle>')")")" \
        not_cap_1_2 'breaks CAP 1.2 in 12 places' --strict
    assert_json "$output" '.problems[].message | ltrimstr("standard input:")' \
        '2: <identifier> is not a name without spaces, commas, < or &
4: <sent> is not a time such as 2026-03-01T12:00:00-00:00
8: <references> is not a list of sender,identifier,sent
9: <info> lacks category
16: <instruction> may occur only once
12: <severity> is not one of Extreme|Severe|Moderate|Minor|Unknown
15: <colour> does not belong in info
15: <headline> must come before instruction
16: <instruction> may not have the attribute lang
16: <b> does not belong in instruction
17: <polygon> is not a closed ring of four or more latitude,longitude
17: <circle> is not latitude,longitude and a radius'
    refuses "${CLEAN/cap:1.2/cap:1.1}" not_cap_1_2 'is not in the namespace' --strict
}
