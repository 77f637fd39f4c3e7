"""Seeded random texts for gsm7enc, and a comparison with what tshark reads from their pages.

    texts.py make SEED            intents, one info each
    texts.py compare SENT SEEN    the intents, and tshark's JSON for them in the same order
"""
import json
import random
import string
import sys

GSM = string.ascii_letters + string.digits + "@£$¥èéùìòÇØøÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./:;<=>?¡ÄÖÑÜ§¿äöñüà\n"
ESCAPED = "^{}\\[~]|€\f"
WIDE = "čšžçЖюשלום水災警報“”…"
ASTRAL = "🌊🔥𠮷"

# language, coding scheme, characters a page
SCHEMES = [("en", 0x01, 93), ("cs", 0x20, 93), (None, 0x0F, 93), ("sl", 0x10, 90),
           (None, 0x48, 41), ("uk", 0x11, 40)]


def texts(rng, ucs2, room):
    """Pairs of a text and the number of pages that it needs, where that is known."""
    singles, pairs = (GSM + WIDE, ASTRAL) if ucs2 else (GSM, ESCAPED)

    def run(length, among=singles):
        return ("Ж" if ucs2 else "x") + "".join(rng.choices(among, k=length - 1))

    for length in [*range(1, room + 10), 2 * room, 14 * room + 1, 15 * room - 1, 15 * room]:
        yield run(length), -(-length // room)
    for length in range(4, room, 8):  # 8n-1 and 8n septets, with and without the prefix
        for extra in (0, 1, 3, 4):
            yield run(length + extra - 1) + "@", None
    for pair in pairs:
        yield run(room - 2) + pair, 1
        yield run(room - 1) + pair, 2
        yield run(room - 1) + pair + run(room - 1), 3
    yield run(15 * room - 2) + pairs[0], 15
    for _ in range(40):
        yield run(rng.randint(1, 7 * room), singles + pairs * 4), None


def make(seed):
    rng = random.Random(seed)
    for language, scheme, room in SCHEMES:
        for text, pages in texts(rng, room < 90, room):
            info = {"text": text, "language": language} if language else {"text": text}
            print(json.dumps({"action": "start", "infos": [info],
                              "want": {"text": text, "scheme": scheme, "pages": pages}}))


def shown(page, scheme, language):
    """tshark leaves in what a phone takes out: the language, and the CR that fills spare bits."""
    prefix = {0x10: f"{language}\r", 0x11: "\uf535"}.get(scheme, "")  # "uk", packed
    assert page.startswith(prefix), (prefix, page)
    return page[len(prefix):].rstrip("\r")


def as_utf16(info):
    """Python's reading of UCS-2 pages, each alone, so that a pair that is torn apart fails."""
    content = bytes.fromhex(info["warning_message_content"])
    start = 2 if info["data_coding_scheme"] == 0x11 else 0
    pages = [content[at:at + 83] for at in range(1, len(content), 83)]
    return "".join(page[start:page[82]].decode("utf-16-be") for page in pages)


def compare(sent_path, seen_path):
    with open(sent_path, encoding="utf-8") as sent, open(seen_path, encoding="utf-8") as seen:
        intents, packets = [json.loads(line) for line in sent], json.load(seen)
    assert len(intents) == len(packets), (len(intents), len(packets))
    for intent, packet in zip(intents, packets):
        want, info = intent["want"], intent["infos"][0]
        (pages,) = packet["_source"]["layers"].values()
        text = "".join(shown(page, want["scheme"], info.get("language")) for page in pages)
        # tshark 4.0 shows any surrogate pair as six U+FFFD, so Python judges which pair it is.
        masked = "".join("\ufffd" * 6 if c in ASTRAL else c for c in want["text"])
        assert text in (want["text"], masked), (want, pages)
        assert want["scheme"] not in (0x11, 0x48) or as_utf16(info) == want["text"], (want, info)
        assert info["data_coding_scheme"] == want["scheme"], (want, info)
        assert want["pages"] in (None, len(pages)), (want, len(pages))
    print(len(intents))


if __name__ == "__main__":
    {"make": make, "compare": compare}[sys.argv[1]](*sys.argv[2:])
