/* Carries out the control commands of mmesim(1). */
#ifndef LAB_SIM_CONTROL_H
#define LAB_SIM_CONTROL_H

#include "lab/sim/server.h"

/*
 * The reply, which the caller owns. NULL where the command waits for something: call again after
 * sim_server_run(), with the milliseconds since the first call. `quit` is left to the caller.
 */
json_t *control_run(struct sim_server *server, json_t *command, int64_t waited_ms);

/* The reply to a command that has failed. */
json_t *control_refusal(const struct error *error);

#endif
