/* Parses the addresses that the HTTP server listens on, and opens their sockets. */
#ifndef HTTP_SERVER_LISTEN_H
#define HTTP_SERVER_LISTEN_H

#include "util/base/address.h"
#include "util/base/error.h"

/* Takes 192.0.2.7:8443, [2001:db8::7]:8443 or localhost:8443. Port 0 means any free port. */
bool listen_parse(const char *text, struct address *address, struct error *error);

bool listen_is_loopback(const struct address *address);

/* Whether a Host header is "localhost" or a loopback address. No name is looked up. */
bool listen_is_local_host(const char *host);

/* Returns a non-blocking listening socket, or -1. */
int listen_open(const struct address *address, struct error *error);

#endif
