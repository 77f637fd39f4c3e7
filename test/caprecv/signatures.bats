#!/usr/bin/env bats
# A CBE with signer_cert: what the xmlsec1 command signs is accepted, and no tampering does.

load server

DSIG=http://www.w3.org/2000/09/xmldsig#

setup_file() {
    make_keys
    certificate signer
    lab_start
    http_section | sed "/^\[cbe agency]/a signer_cert = $KEYS/signer.pem" >>"$CBC_CONFIG"
    http_serve
    cap_alert flood-1 text='Leave now.' | signed signer >"$LAB/signed.xml"
}

teardown_file() {
    lab_stop
}

# signed KEY [URI [TRANSFORM [XMLSEC-OPTION]...]] <ALERT
signed() {
    local method=ecdsa-sha256
    [[ $1 != signer ]] || method=rsa-sha256
    {
        sed '$d'
        echo "<Signature xmlns='$DSIG'><SignedInfo>
            <CanonicalizationMethod Algorithm='http://www.w3.org/2001/10/xml-exc-c14n#'/>
            <SignatureMethod Algorithm='http://www.w3.org/2001/04/xmldsig-more#$method'/>
            <Reference URI='${2:-}'><Transforms>
            <Transform Algorithm='${DSIG}enveloped-signature'/>${3:-}</Transforms>
            <DigestMethod Algorithm='http://www.w3.org/2001/04/xmlenc#sha256'/><DigestValue/>
            </Reference></SignedInfo><SignatureValue/><KeyInfo><X509Data/></KeyInfo>
            </Signature></alert>"
    } | xmlsec1 --sign --privkey-pem "$KEYS/$1.key,$KEYS/$1.pem" "${@:4}" -
}

# distrusted WORDS <DOCUMENT
distrusted() {
    cat >"$LAB/cap.xml"
    assert_contains "$(<"$LAB/cap.xml")" '<msgType>'
    post_file 403 agency "$LAB/cap.xml"
    assert_contains "$ANSWER" "$1"
    assert_received
}

@test "unsigned, or signed by a key that is not configured" {
    cap_alert flood-1 | distrusted 'is not signed'
    cap_alert flood-1 | signed unknown | distrusted 'does not hold'
    cap_alert flood-1 | signed agency | distrusted 'does not hold'
    assert_logged '.event == "problem" and .code == "bad_signature"'
}

@test "altered: the text, the area, an added info, or the signature" {
    local edit
    for edit in 's/Leave now/Stay calm/' 's/<polygon>46/<polygon>45/' 's|</info>|&<info/>|' \
        's/<SignatureValue>..../<SignatureValue>AAAA/'; do
        sed "$edit" "$LAB/signed.xml" | distrusted 'does not hold'
    done
}

@test "wrapped: in a feed, beside a forged alert, inside one, or its signature moved to one" {
    { echo '<feed>' && sed 1d "$LAB/signed.xml" && echo '</feed>'; } | distrusted wrapped
    { echo '<feed>' && cap_alert forged | sed 1d && sed 1d "$LAB/signed.xml" && echo '</feed>'; } \
        >"$LAB/cap.xml"
    post_file 400 agency "$LAB/cap.xml"
    assert_received
    { cap_alert forged | sed '$d' && sed 1d "$LAB/signed.xml" && echo '</alert>'; } |
        distrusted 'is not signed'
    { cap_alert forged | sed '$d' && sed -n '/<Signature /,$p' "$LAB/signed.xml"; } |
        distrusted 'does not hold'
}

@test "signed in part: one element, or all but one" {
    cap_alert flood-1 | sed 's/<info>/<info Id="i">/' | signed signer '#i' '' --id-attr:Id info |
        distrusted 'whole alert'
    cap_alert flood-1 |
        signed signer '' "<Transform Algorithm='http://www.w3.org/TR/1999/REC-xpath-19991116'>
            <XPath>not(ancestor-or-self::*[local-name()='info'])</XPath></Transform>" |
        distrusted 'not accepted'
}

@test "a reference to elsewhere is not fetched" {
    local before
    before=$(metric 'cbc_http_refusals_total{reason="handshake_failed"}')
    sed "s|URI=\"\"|URI=\"${SERVER/https/http}/alert\"|" "$LAB/signed.xml" |
        distrusted 'whole alert'
    metric_is 'cbc_http_refusals_total{reason="handshake_failed"}' "$before"
}

@test "a signed alert goes on the air, and only a signed Cancel stops it" {
    post_file 200 agency "$LAB/signed.xml"
    cap_cancel stop-1 references=flood-1 | distrusted 'is not signed'
    assert_broadcasts 1
    cap_cancel stop-1 references=flood-1 | signed signer >"$LAB/cancel.xml"
    post_file 200 agency "$LAB/cancel.xml"
    assert_broadcasts 0
}
