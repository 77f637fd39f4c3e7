/*
 * The HTTP server of caprecv. It runs in one thread, which never blocks on a client or a command.
 */
#ifndef HTTP_SERVER_SERVER_H
#define HTTP_SERVER_SERVER_H

#include "http/server/settings.h"

struct http_server;

/* Receives each line that is meant for the operator's log. */
typedef void http_logger(const char *format, ...) PRINTF_LIKE(1, 2);

/* Takes over `settings`, also on failure. `tools` is the folder of cbcctl and cbcstate. */
struct http_server *http_server_open(struct http_settings *settings, const char *tools,
                                     http_logger *log, struct error *error);

/* Reads the configuration and the certificates again. On failure the old ones stay in force. */
bool http_server_reload(struct http_server *server, struct error *error);

/* Waits for work, or until `wake` is readable, which it should become when a child ends. */
void http_server_wait(struct http_server *server, int wake);

/* Does all that needs no waiting. False once the server has stopped and sent its last response. */
bool http_server_step(struct http_server *server);

/* Closes the listeners. Complete requests are still answered. */
void http_server_stop(struct http_server *server);

/* Call it after the last step. False if rejections could not be written to the audit log. */
bool http_server_close(struct http_server *server, struct error *error);

#endif
