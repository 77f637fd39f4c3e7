/* The HTTP server: one thread that never waits for a client or for a command. */
#ifndef HTTP_SERVER_DOOR_H
#define HTTP_SERVER_DOOR_H

#include "http/server/settings.h"

struct door;

/* Gets each line for the operator. */
typedef void door_logger(const char *format, ...) PRINTF_LIKE(1, 2);

/* Takes over `settings`, also on failure. `tools` is the folder of cbcctl and cbcstate. */
struct door *door_open(struct door_settings *settings, const char *tools, door_logger *log,
                       struct error *error);

/* Reads the configuration and the certificates again. On failure the old ones stay in force. */
bool door_reload(struct door *door, struct error *error);

/* Waits for work, or until `wake` is readable, which it should become when a child ends. */
void door_await(struct door *door, int wake);

/* Does what can be done now. False once the door has stopped and given its last answer. */
bool door_turn(struct door *door);

/* Takes no more requests. */
void door_stop(struct door *door);

/* After the last turn. False where turn-aways could not be written to the audit log. */
bool door_close(struct door *door, struct error *error);

#endif
