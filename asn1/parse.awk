# Reads what `asn1c -E -F` prints, followed by the object sets, for emit.awk. It knows the part of
# ASN.1 that lib/codec/per can encode, and stops at anything else.
#
# A type goes by its name; one without a name by its parent's and its member's.
#   types[1..type_count]           in the order of definition
#   kind, lower, upper, extensible of a type; `target` where it only refers to another
#   count[t], root[t]              its members or named values, and how many precede "..."
#   name[t, i], type[t, i], optional[t, i]
#   argument[t]                    the set that a reference passes to a container
#   constants[1..constant_count], constant[name]
#   objects[set], setting[set, i, KEYWORD]
# Parameters after a wide gap are local variables.

{
    sub(/--.*/, "")
    gsub(/\[[0-9]+\] (IMPLICIT|EXPLICIT)/, "")
    while (match($0, /::=|\.\.\.?|[A-Za-z0-9&][A-Za-z0-9-]*|[^ \t]/)) {
        tokens[++token_count] = substr($0, RSTART, RLENGTH)
        $0 = substr($0, RSTART + RLENGTH)
    }
}

function die(text) {
    print "asn1: " defining ": " text > "/dev/stderr"
    exit 1
}

function take() {
    if (at > token_count)
        die("the text ends too soon")
    return tokens[at++]
}

function accept(token) {
    return tokens[at] == token && ++at
}

function expect(token) {
    if (!accept(token))
        die("expected " token " but found " tokens[at])
}

function number() {
    if (tokens[at] !~ /^[0-9]+$/)
        die("expected a number but found " tokens[at])
    return take() + 0
}

# Passes over a bracketed group, and returns the last word in it.
function skip(opening, closing,    depth, token, word) {
    for (depth = accept(opening); depth > 0; depth += (token == opening) - (token == closing))
        if ((token = take()) ~ /^[A-Za-z]/)
            word = token
    return word
}

function parse_bounds(t,    sized) {
    expect("(")
    sized = accept("SIZE") && accept("(")
    lower[t] = number()
    upper[t] = accept("..") ? number() : lower[t]
    if (sized)
        expect(")")
    expect(")")
}

function parse_member(t, i) {
    name[t, i] = take()
    if (kind[t] == "SEQUENCE" || kind[t] == "CHOICE") {
        parse_type(type[t, i] = t "-" name[t, i])
        optional[t, i] = accept("OPTIONAL")
    } else {
        expect("(")
        if (number() != i)
            die("named values must count up from 0")
        expect(")")
    }
}

function parse_members(t) {
    expect("{")
    count[t] = 0
    do {
        if (accept("..."))
            extensible[t] = 1
        else
            parse_member(t, count[t]++)
        if (!extensible[t])
            root[t] = count[t]
    } while (accept(","))
    expect("}")
    if (root[t] < count[t] && kind[t] != "CHOICE")
        die("only a CHOICE can have additions")
}

# A field of a class is an open type, or stands for the type that the class gives it.
function parse_reference(t, word) {
    target[t] = accept(".") ? word "." take() : word
    argument[t] = skip("{", "}")
    skip("(", ")")
}

function parse_type(t,    word) {
    word = take()
    if (word == "SEQUENCE" && tokens[at] == "(") {
        kind[t] = "LIST"
        parse_bounds(t)
        expect("OF")
        parse_type(type[t, 0] = t "-item")
    } else if (word == "SEQUENCE" || word == "CHOICE" || word == "ENUMERATED") {
        kind[t] = word
        parse_members(t)
    } else if (word == "INTEGER") {
        kind[t] = word
        if (tokens[at] == "{")
            parse_members(t)
        parse_bounds(t)
    } else if (word == "BIT" || word == "OCTET") {
        kind[t] = word "S"
        expect("STRING")
        parse_bounds(t)
    } else {
        return parse_reference(t, word)
    }
    types[++type_count] = t
}

function parse_class(class,    field) {
    expect("{")
    do {
        field = take()
        target[class "." field] = take()
        accept("UNIQUE")
        accept("OPTIONAL")
    } while (accept(","))
    expect("}")
    expect("WITH")
    expect("SYNTAX")
    skip("{", "}")
}

# In the syntax of our classes, an object is pairs of a keyword and a word.
function parse_set(set,    keyword) {
    expect("{")
    for (objects[set] = 0; accept("{"); accept("|") || accept(",")) {
        for (objects[set]++; !accept("}"); ) {
            keyword = take()
            setting[set, objects[set], keyword] = take()
        }
    }
    expect("...")
    expect("}")
}

function parse_assignment() {
    defining = take()
    if (accept("DEFINITIONS")) {
        while (take() != "BEGIN")
            continue
        return
    }
    skip("{", "}")
    if (accept("::="))
        return accept("CLASS") ? parse_class(defining) : parse_type(defining)
    take()
    expect("::=")
    if (tokens[at] == "{")
        return parse_set(defining)
    constant[constants[++constant_count] = defining] = number()
}

END {
    kind[types[++type_count] = "ANY"] = "OPEN"
    for (at = 1; at <= token_count; )
        accept("END") || parse_assignment()
}
