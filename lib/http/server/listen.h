/* The addresses that the door listens on. */
#ifndef HTTP_SERVER_LISTEN_H
#define HTTP_SERVER_LISTEN_H

#include "util/base/address.h"
#include "util/base/error.h"

/* 192.0.2.7:8443, [2001:db8::7]:8443 or localhost:8443. Port 0 stands for any free one. */
bool listen_parse(const char *text, struct address *address, struct error *error);

bool listen_is_loopback(const struct address *address);

/* Whether a Host header names this machine in a way that no DNS server has a say in. */
bool listen_is_local_host(const char *host);

/* A listener that does not block, or -1. */
int listen_open(const struct address *address, struct error *error);

#endif
