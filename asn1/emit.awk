# Writes what parse.awk has read as C: with output=h the names, with output=c the tables that
# per/per.h and sbcap/schema.h describe.

function c_name(text) {
    gsub(/-/, "_", text)
    return tolower(text)
}

function c_constant(text) {
    return "ASN1_" toupper(c_name(text))
}

function c_bool(value) {
    return value ? "true" : "false"
}

function resolve(t) {
    while (t in target)
        t = target[t]
    if (!(t in kind))
        die("no type is called " t)
    return t
}

function address(t) {
    return "&asn1_" c_name(resolve(t))
}

function bits_for(span,    bits) {
    for (bits = 0; 2 ^ bits <= span; bits++)
        continue
    return bits
}

function set_field(t, bits, is_aligned, first, values) {
    width[t] = bits
    field[t] = sprintf("{%d, %s, %.0f, %.0f}", bits, c_bool(is_aligned), first, values - 1)
}

# A constrained whole number (X.691 11.5.7), of up to 65,536 values.
function set_number(t, first, values) {
    set_field(t, values < 256 ? bits_for(values - 1) : values == 256 ? 8 : 16, values >= 256,
              first, values)
}

# The one bit-field of a plain type, or the one that holds the size or alternative of another.
function lay_out(t,    size) {
    size = lower[t] * (kind[t] == "OCTETS" ? 8 : 1)
    if (kind[t] == "BITS" && upper[t] > 48)
        die(t " does not fit a number")
    if (kind[t] ~ /BITS|OCTETS/ && lower[t] == upper[t] && size <= 48) {
        set_field(t, size, size > 16, 0, 2 ^ size)
        plain[t] = 1
    } else if (kind[t] ~ /ENUMERATED|CHOICE/) {
        set_number(t, 0, root[t])
        plain[t] = kind[t] == "ENUMERATED" && !extensible[t]
    } else if (kind[t] == "INTEGER" && upper[t] - lower[t] >= 65536) {
        set_number(t, 1, int((bits_for(upper[t] - lower[t]) + 7) / 8))
    } else if (kind[t] == "INTEGER" || (t in upper) && upper[t] < 65536) {
        set_number(t, lower[t], upper[t] - lower[t] + 1)
        plain[t] = kind[t] == "INTEGER"
    } else if (kind[t] == "OCTETS") {
        die(t " would need fragments")
    }
}

# No value of the type is shorter than this.
function least_bits(t,    bits, i) {
    t = resolve(t)
    bits = kind[t] == "OPEN" ? 8 : extensible[t] + width[t]
    for (i = 0; kind[t] == "SEQUENCE" && i < count[t]; i++)
        bits += optional[t, i] ? 1 : least_bits(type[t, i])
    return bits
}

function emit_members(t,    i, optionals, required) {
    print "    .members = (const struct per_member[]){"
    for (i = 0; i < count[t]; i++) {
        printf "        {\"%s\", %s, %s},\n", c_name(name[t, i]),
               ((t, i) in type) ? address(type[t, i]) : "NULL", c_bool(optional[t, i])
        if (optional[t, i])
            optionals++
        else
            required = i + 1
    }
    print "    },"
    printf "    .member_count = %d, .root_count = %d, .optional_count = %d, .required_count = %d,\n",
           count[t], root[t], optionals, required
}

function emit_type(t) {
    printf "const struct per_type asn1_%s = {\n", c_name(t)
    printf "    .kind = PER_%s, .plain = %s, .extensible = %s,\n", kind[t], c_bool(plain[t]),
           c_bool(extensible[t])
    printf "    .lower = %.0f, .upper = %.0f, .least_bits = %d,\n", lower[t], upper[t], least_bits(t)
    if (t in field)
        printf "    .field = %s,\n", field[t]
    if (kind[t] == "LIST" && least_bits(type[t, 0]) == 0)
        die("the items of " t " take no bits")
    if (kind[t] == "LIST")
        printf "    .item = %s,\n", address(type[t, 0])
    if (count[t])
        emit_members(t)
    print "};\n"
}

function emit_uses(set, is_extension,    i, id) {
    for (i = 1; i <= objects[set]; i++) {
        id = setting[set, i, "ID"]
        if (id in ie_type && ie_type[id] != setting[set, i, "IS"])
            die(id " has two types")
        ie_type[id] = setting[set, i, "IS"]
        printf "        {&sbcap_ies[%s], %s, %s, %s},\n", c_constant(id),
               c_constant("Criticality-" setting[set, i, "CRITICALITY"]),
               c_bool(setting[set, i, "PRESENCE"] == "mandatory"), c_bool(is_extension)
    }
    return objects[set]
}

function emit_message(procedure, keyword, pdu_kind,    t, uses, i) {
    if (!(("Procedures", procedure, keyword) in setting))
        return
    t = setting["Procedures", procedure, keyword]
    printf "    {\"%s\", %s, %s, %s, %s,\n", c_name(t), pdu_kind,
           c_constant(setting["Procedures", procedure, "CODE"]),
           c_constant("Criticality-" setting["Procedures", procedure, "CRITICALITY"]), address(t)
    print "     (const struct sbcap_use[]){"
    for (i = 0; i < count[t]; i++)
        uses += emit_uses(argument[type[t, i]], i > 0)
    printf "     }, %d},\n", uses
}

function emit_tables(    i, id) {
    print "#include \"codec/sbcap/schema.h\"\n"
    for (i = 1; i <= type_count; i++)
        lay_out(types[i])
    for (i = 1; i <= type_count; i++)
        emit_type(types[i])
    print "const struct sbcap_message sbcap_messages[] = {"
    for (i = 1; i <= objects["Procedures"]; i++) {
        emit_message(i, "SENDS", "SBCAP_INITIATING")
        emit_message(i, "ANSWER", "SBCAP_SUCCESSFUL")
        emit_message(i, "FAILURE", "SBCAP_UNSUCCESSFUL")
    }
    print "};\nconst size_t sbcap_message_count = sizeof sbcap_messages / sizeof *sbcap_messages;\n"
    print "const struct sbcap_ie sbcap_ies[] = {"
    for (i = 1; i <= constant_count; i++)
        if ((id = constants[i]) in ie_type)
            printf "    [%s] = {\"%s\", %s, %s},\n", c_constant(id), c_name(substr(id, 4)),
                   c_constant(id), address(ie_type[id])
    print "};\nconst size_t sbcap_ie_limit = sizeof sbcap_ies / sizeof *sbcap_ies;"
}

function emit_names(    i, j, t) {
    print "#ifndef ASN1_TABLES_H\n#define ASN1_TABLES_H\n\n#include \"codec/per/per.h\"\n"
    for (i = 1; i <= type_count; i++)
        printf "extern const struct per_type asn1_%s;\n", c_name(types[i])
    print "\nenum {"
    for (i = 1; i <= constant_count; i++)
        printf "    %s = %d,\n", c_constant(constants[i]), constant[constants[i]]
    for (i = 1; i <= type_count; i++)
        for (j = 0; j < count[t = types[i]]; j++)
            printf "    %s = %d,\n", c_constant(t "-" name[t, j]), j
    print "};\n\n#endif"
}

END {
    defining = "tables"
    print "/* Generated from the modules in asn1/. */"
    if (output == "h")
        emit_names()
    else
        emit_tables()
}
