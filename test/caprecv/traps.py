"""traps.py COUNT: prints its UDP port to stderr, and dumps so many datagrams for text2pcap."""
import socket
import sys

listener = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
listener.bind(("127.0.0.1", 0))
listener.settimeout(60)
print(listener.getsockname()[1], file=sys.stderr, flush=True)
for _ in range(int(sys.argv[1])):
    print("000000", listener.recv(65535).hex(" "))
