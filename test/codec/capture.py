#!/usr/bin/env python3
"""Turns lines of "SECONDS FROM TO HEX [PPID]" into a pcap of raw IPv4, a packet at a time.

FROM and TO are ADDRESS:PORT.
"""
import collections
import socket
import struct
import sys

out = sys.stdout.buffer
out.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101))
sent = collections.Counter()
for line in sys.stdin:
    seconds, source, destination, pdu, *ppid = line.split()
    hosts, ports = zip(source.split(":"), destination.split(":"))
    data, number = bytes.fromhex(pdu), sent[source, destination]
    sent[source, destination] += 1
    chunk = struct.pack(">BBHIHHI", 0, 3, 16 + len(data), number, 0, number % 65536, int(*ppid or [24]))
    tag = sum(socket.inet_aton(hosts[0])) << 16 | sum(socket.inet_aton(hosts[1]))
    sctp = struct.pack(">HHII", *map(int, ports), tag, 0) + chunk + data + bytes(-len(data) % 4)
    ip = struct.pack(">BBHIBBH", 0x45, 0, 20 + len(sctp), 0, 64, 132, 0)
    packet = ip + b"".join(map(socket.inet_aton, hosts)) + sctp
    time = divmod(round(float(seconds) * 1e6), 1000000)
    out.write(struct.pack("<IIII", *time, len(packet), len(packet)) + packet)
    out.flush()
