#!/usr/bin/env python3
"""Writes a pcap file to standard output, from a Python expression that lists its IP packets.

    forge.py [--link NAME] [--big-endian] '[ip(sctp(data(1, stop(7))))]'
"""
import argparse
import ipaddress
import struct
import sys

SCTP, UDP = 132, 17
MACS = bytes(range(12))


def stop(serial, cells=0):
    """A Stop Warning Request, in aligned PER."""

    def sized(value):
        return (struct.pack(">B", len(value)) if len(value) < 128
                else struct.pack(">H", 0x8000 | len(value))) + value

    ies = [b"\x00\x05\x00\x02\x11\x12", b"\x00\x0b\x00\x02" + struct.pack(">H", serial)]
    if cells:
        area = b"\x00" + struct.pack(">H", cells - 1) + b"\x00"
        area += b"".join(b"\x00\xf1\x10" + struct.pack(">I", n << 4) for n in range(cells))
        ies.append(b"\x00\x0f\x40" + sized(area))
    return b"\x00\x01\x00" + sized(b"\x00" + struct.pack(">H", len(ies)) + b"".join(ies))


def chunk(kind, flags, value):
    return struct.pack(">BBH", kind, flags, 4 + len(value)) + value + bytes(-len(value) % 4)


def data(tsn, payload, flags=3, ppid=24):
    return chunk(0, flags, struct.pack(">IHHI", tsn % 2**32, 0, 0, ppid) + payload)


def cut(payload, size):
    """Each piece with its number and its flags."""
    starts = range(0, len(payload), size)
    return [(n, payload[at:at + size], 2 * (at == 0) + (at == starts[-1]))
            for n, at in enumerate(starts)]


def fragments(tsn, payload, size, **more):
    return [data(tsn + n, piece, flags, **more) for n, piece, flags in cut(payload, size)]


def interleaved(tsn, step, stream, payload, size):
    """I-DATA chunks, whose TSNs need not be adjacent."""
    return [chunk(64, flags, struct.pack(">IHHII", tsn + n * step, stream, 0, 0, n or 24) + piece)
            for n, piece, flags in cut(payload, size)]


def sack():
    return chunk(3, 0, bytes(12))


def crc32c(octets):
    crc = 0xFFFFFFFF
    for octet in octets:
        crc ^= octet
        for _ in range(8):
            crc = crc >> 1 ^ 0x82F63B78 * (crc & 1)
    return crc ^ 0xFFFFFFFF


def sctp(*chunks, port=29168, tag=7, checksum=True):
    header, body = struct.pack(">HHI", 40000, port, tag), b"".join(chunks)
    crc = crc32c(header + bytes(4) + body) if checksum else 0
    return SCTP, header + struct.pack("<I", crc) + body


def udp(inner, port=9899):
    return UDP, struct.pack(">HHHH", 50000, port, 8 + len(inner[1]), 0) + inner[1]


def ends(*addresses):
    return b"".join(ipaddress.ip_address(address).packed for address in addresses)


def ip(inner, to="192.0.2.7", place=0, options=b""):
    protocol, payload = inner
    size = 20 + len(options)
    header = struct.pack(">BBHHHBBH", 0x40 | size // 4, 0, size + len(payload), 1, place, 64,
                         protocol, 0)
    return header + ends("192.0.2.1", to) + options + payload


def ip6(inner):
    header = struct.pack(">IHBB", 6 << 28, len(inner[1]), inner[0], 64)
    return header + ends("2001:db8::1", "2001:db8::7") + inner[1]


def destination_options(inner):
    return 60, struct.pack(">BBBB4x", inner[0], 0, 1, 4) + inner[1]


def ip_fragments(inner, size):
    return [ip((inner[0], piece), place=n * size // 8 | (0 if flags & 1 else 0x2000))
            for n, piece, flags in cut(inner[1], size)]


def ip6_fragments(inner, size):
    return [ip6((44, struct.pack(">BxHI", inner[0], n * size | (not flags & 1), 1) + piece))
            for n, piece, flags in cut(inner[1], size)]


def each(chunks, **more):
    return [ip(sctp(one, **more)) for one in chunks]


def pick(items, *order):
    return [items[n] for n in order]


LINKS = {
    "ethernet": (1, lambda kind, p: (MACS + kind + p).ljust(100, b"\xee")),
    "vlan": (1, lambda kind, p: MACS + b"\x81\x00\x00\x05" + kind + p),
    "qinq": (1, lambda kind, p: MACS + b"\x88\xa8\x00\x04\x81\x00\x00\x05" + kind + p),
    "cooked": (113, lambda kind, p: struct.pack(">HHH8x", 0, 1, 6) + kind + p),
    "cooked2": (276, lambda kind, p: kind + struct.pack(">2xIHBB8x", 1, 1, 0, 6) + p),
    "loopback": (0, lambda kind, p: struct.pack("<I", 2 if p[0] >> 4 == 4 else 30) + p),
    "raw": (101, lambda kind, p: p),
    "wifi": (105, lambda kind, p: p),
}


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--link", choices=LINKS, default="raw")
    parser.add_argument("--big-endian", action="store_true")
    parser.add_argument("packets")
    arguments = parser.parse_args()
    order = ">" if arguments.big_endian else "<"
    link_type, frame_of = LINKS[arguments.link]
    write = sys.stdout.buffer.write
    write(struct.pack(order + "IHHIIII", 0xA1B2C3D4, 2, 4, 0, 0, 262144, link_type))
    for n, packet in enumerate(eval(arguments.packets)):
        frame = frame_of(b"\x08\x00" if packet[0] >> 4 == 4 else b"\x86\xdd", packet)
        write(struct.pack(order + "IIII", 1700000000 + n, 250000, len(frame), len(frame)) + frame)


main()
