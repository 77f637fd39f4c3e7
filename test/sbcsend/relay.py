#!/usr/bin/env python3
"""A poor network between a client and a UDP port of 127.0.0.1.

    relay.py PORT LOSS

Listens on 127.0.0.2 and 127.0.0.3, and prints its port. Loses the share LOSS of all packets, and
every packet of an address while there is a file named cut-ADDRESS. Ends with its standard input.
"""
import os
import random
import select
import socket
import sys


def bound(address, port):
    listener = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    listener.bind((address, port))
    return listener


def main():
    server, loss = ("127.0.0.1", int(sys.argv[1])), float(sys.argv[2])
    first = bound("127.0.0.2", 0)
    listeners = [first, bound("127.0.0.3", first.getsockname()[1])]
    print(first.getsockname()[1], flush=True)
    luck = random.Random(1)
    clients = {}
    while sys.stdin not in (ready := select.select(listeners + [sys.stdin], [], [])[0]):
        for listener in ready:
            packet, sender = listener.recvfrom(65535)
            if sender != server:
                clients[listener] = sender
            if luck.random() >= loss and not os.path.exists("cut-" + listener.getsockname()[0]):
                listener.sendto(packet, clients[listener] if sender == server else server)


main()
