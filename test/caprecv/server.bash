# shellcheck shell=bash disable=SC2119
# The lab with caprecv: certificates, the service, and curl as a CBE.

# shellcheck source=test/helpers/lab.bash
source "${BASH_SOURCE[0]%/*}/../helpers/lab.bash"

KEYS=$BATS_FILE_TMPDIR/keys
export no_proxy='*'

# certificate NAME [OPENSSL-OPTION]...: all have one subject, so only the key tells them apart.
certificate() {
    local algorithm=(ec -pkeyopt ec_paramgen_curve:P-256)
    [[ $1 != signer ]] || algorithm=(rsa:2048)
    mkdir -p "$KEYS"
    openssl req -x509 -nodes -newkey "${algorithm[@]}" -subj /CN=agency \
        -keyout "$KEYS/$1.key" -out "$KEYS/$1.pem" "${@:2}" 2>/dev/null
}

server_certificate() {
    certificate "$1" -subj /CN=cbc -addext subjectAltName=IP:127.0.0.1
}

# Self-signed, for January 2020. Only `openssl ca` can date one back.
expired_certificate() (
    certificate "$1"
    cd "$KEYS" || return
    : >index
    printf '%s\n' '[ca]' 'default_ca = own' '[own]' 'database = index' 'new_certs_dir = .' \
        'rand_serial = yes' 'default_md = sha256' 'policy = any' '[any]' 'CN = supplied' >ca.conf
    openssl req -new -key "$1.key" -subj /CN=agency -out "$1.csr"
    openssl ca -batch -config ca.conf -selfsign -preserveDN -keyfile "$1.key" -in "$1.csr" \
        -startdate 20200101000000Z -enddate 20200201000000Z -notext -out "$1.pem" 2>/dev/null
)

# For setup_file.
make_keys() {
    local name
    server_certificate server
    for name in agency police chief unknown; do certificate "$name"; done
}

# http_section [KEY=VALUE]...: [http] with these keys, and three CBEs. `police` has a sender of its
# own and shares one with `agency`, and may use one level; only `chief` may stop everything.
http_section() {
    cat <<END

[http]
listen = 127.0.0.1:0
cert = $KEYS/server.pem
key = $KEYS/server.key
$(printf '%s\n' "$@")
[metrics]
listen = 127.0.0.1:0
[cbe agency]
client_cert = $KEYS/agency.pem
senders = cbe@example.org, shared@example.org
[cbe police]
client_cert = $KEYS/police.pem
senders = police@example.org, shared@example.org
levels = amber
[cbe chief]
client_cert = $KEYS/chief.pem
senders = chief@example.org
stop_all = yes
END
}

http_serve() {
    serve_start
    http_await
}

# Sets SERVER and METRICS to the URLs that caprecv prints.
http_await() {
    eventually grep -q 'metrics on' "$LAB/serve.err" || fail "$(<"$LAB/serve.err")"
    SERVER=$(sed -n 's/^caprecv: listening on //p' "$LAB/serve.err")
    METRICS=$(sed -n 's/^caprecv: metrics on //p' "$LAB/serve.err")
    export SERVER METRICS
}

# http_start [KEY=VALUE]...: a lab and its service, with these keys in [http].
http_start() {
    lab_start
    http_section "$@" >>"$CBC_CONFIG"
    http_serve
}

# http_reload WORDS: sends SIGHUP, and waits until caprecv has said this.
http_reload() {
    : >"$LAB/serve.err"
    kill -HUP "$(<"$LAB/serve.pid")"
    eventually grep -q "^caprecv: .*$1" "$LAB/serve.err" || fail "$(<"$LAB/serve.err")"
}

# curl_as NAME PATH [CURL-OPTION]...: prints the HTTP status. `nobody` shows no certificate.
curl_as() {
    local identity=(--cert "$KEYS/$1.pem" --key "$KEYS/$1.key")
    [[ $1 != nobody ]] || identity=()
    curl -qsS --max-time 300 --cacert "$KEYS/server.pem" "${identity[@]}" -w '%{http_code}\n' \
        "${@:3}" "$SERVER$2" 3>&-
}

# ask STATUS NAME PATH [CURL-OPTION]...: leaves the body in ANSWER, and the head in $LAB/head.
ask() {
    local status
    status=$(curl_as "${@:2}" -o "$LAB/answer" -D "$LAB/head") || return
    ANSWER=$(<"$LAB/answer")
    [[ $status == "$1" ]] || fail "expected HTTP status $1, not $status: $ANSWER"
}

# post_file STATUS NAME FILE [CURL-OPTION]...: only 200 may come with an Ack.
post_file() {
    local kind=Error
    [[ $1 != 200 ]] || kind=Ack
    forget_traffic
    ask "$1" "$2" /cap --data-binary "@$3" "${@:4}" || return
    assert_cap_answer "$LAB/answer" "$kind"
}

# post STATUS NAME alert|update|cancel ID [SETTING]...: the message is left in $LAB/cap.xml.
post() {
    "cap_$3" "${@:4}" >"$LAB/cap.xml" || return
    post_file "$1" "$2" "$LAB/cap.xml"
}

# assert_refusal CODE [CONDITION]: caprecv has logged it, and no MME has heard of it.
assert_refusal() {
    eventually assert_logged ".event == \"refusal\" and .code == \"$1\" and ${2:-true}" || return
    assert_received
}

# assert_broadcasts COUNT: so many are on the air.
assert_broadcasts() {
    assert_json "$(mmesim show --json)" '.broadcasts | length' "$1"
}

# metric NAME{LABELS}: its value now.
metric() {
    local page value
    page=$'\n'$(curl -qfsS "$METRICS/metrics") || return
    [[ $page == *$'\n'"$1 "* ]] || fail "there is no metric $1" || return
    value=${page#*$'\n'"$1 "}
    echo "${value%%$'\n'*}"
}

metric_is() {
    local value
    value=$(metric "$1") || return
    assert_equal "$1 $value" "$1 $2"
}

# client NAME COMMAND [ARGUMENT]...: see client.py.
client() {
    python3 "$ROOT/test/caprecv/client.py" "$SERVER" "$KEYS" "$@" 3>&-
}

# client_start NAME COMMAND [ARGUMENT]...: runs client.py in the background, and returns when it
# has said `ready`. Its output goes to $LAB/client.out; client_finish lets it run to its end.
client_start() {
    mkfifo "$LAB/client.in"
    client "$@" >"$LAB/client.out" <"$LAB/client.in" &
    CLIENT=$!
    exec {HOLD}>"$LAB/client.in"
    rm "$LAB/client.in"
    eventually grep -q ready "$LAB/client.out"
}

client_finish() {
    echo >&"$HOLD"
    exec {HOLD}>&-
    wait "$CLIENT"
}
