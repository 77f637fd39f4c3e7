"""Clients that curl cannot play: client.py URL KEYS NAME COMMAND [ARGUMENT]...

NAME is the certificate, or `nobody`. A command that holds connections prints `ready`, and goes on
after a line on standard input.
"""
import collections
import http.client
import socket
import ssl
import sys
import time
import urllib.parse

url, keys, name, command, *arguments = sys.argv[1:]
server = ("127.0.0.1", urllib.parse.urlsplit(url).port)
context = ssl.create_default_context(cafile=f"{keys}/server.pem")
if name != "nobody":
    context.load_cert_chain(f"{keys}/{name}.pem", f"{keys}/{name}.key")


def connect(source="127.0.0.1"):
    return http.client.HTTPSConnection(
        *server, context=context, timeout=60, source_address=(source, 0)
    )


def pause():
    print("ready", flush=True)
    sys.stdin.readline()


def status_of(connection):
    response = connection.getresponse()
    response.read()
    return response.status


def read(path):
    with open(path, "rb") as file:
        return file.read()


def begin_post(size, part):
    connection = connect()
    connection.putrequest("POST", "/cap")
    connection.putheader("Content-Length", size)
    connection.endheaders(part)
    return connection


def post(path):
    """Sends the whole body before it reads, as most libraries do."""
    body = read(path)
    print(status_of(begin_post(len(body), body)))


def post_again(path):
    """Makes a request, pauses, and posts on the same connection."""
    connection = connect()
    connection.request("GET", "/health")
    print(status_of(connection))
    pause()
    connection.auto_open = False
    connection.request("POST", "/cap", read(path))
    print(status_of(connection))


def post_in_halves(path):
    body = read(path)
    connection = begin_post(len(body), body[:100])
    pause()
    connection.send(body[100:])
    print(status_of(connection))


def stall(count, size):
    """Posts that stop one octet before their end."""
    held = [begin_post(int(size) + 1, b" " * int(size)) for _ in range(int(count))]
    pause()
    return held


def is_open(connection):
    connection.setblocking(False)
    try:
        return connection.recv(1) != b""
    except OSError as error:
        return isinstance(error, BlockingIOError)


def idle(*sources):
    """A silent connection from each loopback address; then says whose are still open."""
    held = [socket.create_connection(server, source_address=(source, 0)) for source in sources]
    pause()
    print(*(each.getsockname()[0] for each in held if is_open(each)))


def drip():
    """Never idle and never done: prints whether the server hangs up."""
    connection = context.wrap_socket(socket.create_connection(server), server_hostname=server[0])
    try:
        connection.send(b"POST /cap HTTP/1.1\r\nX-Slow: ")
        for _ in range(300):
            connection.send(b"a")
            time.sleep(0.1)
        print("open")
    except OSError:
        print("closed")


def garbage():
    connection = context.wrap_socket(socket.create_connection(server), server_hostname=server[0])
    connection.send(b"hello\r\n\r\n")
    try:
        connection.recv(1000)
    except OSError:
        pass


def flood(count):
    """Requests from so many loopback addresses; prints how often each status came."""
    statuses = collections.Counter()
    for i in range(int(count)):
        connection = connect(f"127.0.{1 + i // 200}.{1 + i % 200}")
        connection.request("POST", "/cap", b"")
        statuses[status_of(connection)] += 1
        connection.close()
    print(dict(statuses))


globals()[command](*arguments)
