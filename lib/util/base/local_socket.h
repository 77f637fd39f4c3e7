/* Unix stream sockets, at paths of any length. */
#ifndef UTIL_BASE_LOCAL_SOCKET_H
#define UTIL_BASE_LOCAL_SOCKET_H

#include "util/base/error.h"

/*
 * Returns a non-blocking listener, or -1. It replaces a socket whose owner has died, but neither a
 * live socket nor any other file. The caller unlinks the path when it is done.
 */
int local_listen(const char *path, struct error *error);

/* Returns a blocking connection, or -1 with errno set. */
int local_connect(const char *path);

#endif
