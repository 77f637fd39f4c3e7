#!/usr/bin/env python3
"""random_pdus.py ASN1_FOLDER SEED COUNT JSON_FILE TERM_FILE

Writes the same random messages in the JSON form and as Erlang terms. It reads the modules
itself, so it shares nothing with the generator or the runtime that it helps to judge.
"""
import json
import pathlib
import random
import re
import sys

TEXT = re.sub(r"--.*", "", "".join(p.read_text() for p in pathlib.Path(sys.argv[1]).glob("*.asn")))
NUMBERS = {name: int(n) for name, n in re.findall(r"^([a-z]\S*) \S+ ::= (\d+)", TEXT, re.M)}
DEFINED = dict(re.findall(r"^([A-Z]\S*)(?: [A-Z]+)? ::= (.*\{\n[\s\S]*?\n\}.*|.*)", TEXT, re.M))
PLACES = ("Tai", "Tai-5gs", "Ecgi", "Ncgi")
rng = random.Random(int(sys.argv[2]))


def snake(name):
    return name.lower().replace("-", "_")


def bounds(text):
    ends = re.search(r"\(([\w-]+)(?:\.\.([\w-]+))?\)+(?: OF .*)?$", text).groups()
    return [int(NUMBERS.get(end, end)) for end in (ends[0], ends[1] or ends[0])]


def between(low, high):
    """Favours the ends, and the places where a number needs one more bit."""
    edge = low + 2 ** rng.randint(0, (high - low).bit_length()) - rng.randint(0, 1)
    return rng.choice([low, high, min(edge, high), rng.randint(low, high)])


def parts(text):
    inner = text[text.index("{") + 1 : text.rindex("}")]
    return [part.strip() for part in inner.split(",") if part.strip() != "..."]


def plmn():
    mcc, mnc = "%03d" % between(0, 999), rng.choice(["%02d" % between(0, 99), "%03d" % between(0, 999)])
    digits = mcc + mnc.rjust(3, "f")
    return f"{mcc}-{mnc}", binary(bytes.fromhex(digits[::-1])[::-1])


def binary(octets):
    return "<<%s>>" % ",".join(map(str, octets))


def make_list(text, long):
    low, high = bounds(text)
    size = between(low, min(high, 3000)) if long else rng.randint(low, 3)
    items = [make(text.split(" OF ")[1]) for _ in range(size)]
    return [item[0] for item in items], "[%s]" % ",".join(item[1] for item in items)


def make_sequence(name, text, long):
    value, terms = {}, [f"'{name}'"]
    for part in parts(text):
        member, kind = part.split(None, 1)
        if kind.startswith("Spare") or kind.endswith(" OPTIONAL") and rng.random() < 0.4:
            terms.append("asn1_NOVALUE")
        else:
            value[snake(member)], term = make(kind.removesuffix(" OPTIONAL"), long)
            terms.append(term)
    if name in PLACES:
        network, number = value.values()
        value = f"{network}-{int(number, 16) if isinstance(number, str) else number}"
    elif list(value) == ["cell"]:
        value = value["cell"]
    return value, "{%s}" % ",".join(terms)


def make(name, long=False):
    """A value of the type, in both forms. With `long`, its outermost lists may be."""
    text = DEFINED.get(name, name)
    if name == "Plmn":
        return plmn()
    if text.startswith("SEQUENCE ("):
        return make_list(text, long)
    if text.startswith("SEQUENCE"):
        return make_sequence(name, text, long)
    if text.startswith("CHOICE"):
        member, kind = rng.choice(parts(text)).split(None, 1)
        value, term = make(kind, long)
        return {snake(member): value}, f"{{'{member}',{term}}}"
    if text.startswith("ENUMERATED"):
        word = rng.choice(parts(text))
        return word == "true" or snake(word), f"'{word}'"
    low, high = bounds(text)
    if text.startswith("OCTET"):
        octets = rng.randbytes(between(low, high if long else min(high, 140)))
        return octets.hex(), binary(octets)
    number = between(low, high)
    if text.startswith("BIT"):
        bits = between(0, 2**number - 1)
        return bits if low == high else {"bits": number, "value": bits}, f"<<{bits}:{number}>>"
    named = re.search(rf"(\S+) \({number}\)", text)
    return (snake(named[1]), f"'{named[1]}'") if named else (number, str(number))


def make_fields(objects, container, ies):
    terms = []
    for ie, kind, criticality, presence in re.findall(
        r"ID (\S+) IS (\S+)\s+CRITICALITY (\w+) PRESENCE (\w+)", objects
    ):
        if presence == "mandatory" or rng.random() < 0.5:
            ies[snake(ie[3:])], term = make(kind, rng.random() < 0.01)
            terms.append(f"{{'{container}_SEQOF',{NUMBERS[ie]},{criticality},{term}}}")
    return "[%s]" % ",".join(terms) if terms or container.endswith("ies") else "asn1_NOVALUE"


def make_pdu():
    code, criticality, request, answer = rng.choice(
        re.findall(r"CODE (\S+) CRITICALITY (\w+)\s+SENDS (\S+)(?: ANSWER (\S+))?", DEFINED["Procedures"])
    )
    name = rng.choice([request, answer or request])
    kind = "Initiating-Message" if name == request else "Successful-Outcome"
    ies = {}
    containers = [
        make_fields(DEFINED[objects], f"{name}_{member}", ies)
        for member, objects in re.findall(r"(\w+) +\w+ \{\{(\S+)\}\}", DEFINED[name])
    ]
    message = "{'%s',%s}" % (name, ",".join(containers))
    term = f"{{'{kind.lower()}',{{'{kind}',{NUMBERS[code]},{criticality},{message}}}}}."
    return json.dumps({"message": snake(name), "ies": ies}), term


with open(sys.argv[4], "w") as records, open(sys.argv[5], "w") as terms:
    for _ in range(int(sys.argv[3])):
        for file, line in zip((records, terms), make_pdu()):
            print(line, file=file)
