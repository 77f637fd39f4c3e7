/* Carries out the control commands of mmesim(1). */
#ifndef LAB_SIM_CONTROL_H
#define LAB_SIM_CONTROL_H

#include "lab/sim/server.h"

/*
 * Returns the reply, which the caller owns, or NULL if the command is still waiting. In that case,
 * call again after sim_server_run(), with the milliseconds since the first call. The caller carries
 * out `quit`.
 */
json_t *control_run(struct sim_server *server, json_t *command, int64_t waited_ms);

/* The reply to a command that has failed. */
json_t *control_refusal(const struct error *error);

#endif
