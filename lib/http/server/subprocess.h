/*
 * One run of cbcctl or cbcstate. Its input and output are files in memory, so that neither side
 * ever waits for the other.
 */
#ifndef HTTP_SERVER_SUBPROCESS_H
#define HTTP_SERVER_SUBPROCESS_H

#include <jansson.h>
#include <sys/types.h>

#include "util/base/text.h"

struct subprocess {
    pid_t pid;
    int output;
    int diagnostics;
};

/* The caller releases the last two. */
struct subprocess_result {
    int status;     /* the exit status, or 128 and the signal */
    json_t *record; /* NULL unless its output is one JSON object */
    struct strings diagnostics;
};

/* An empty file in memory, or -1 with errno set. */
int subprocess_file(void);

/*
 * The first of `words` is the program's path. `input` is a file or -1. The tools find the
 * configuration at `config_path`, and its text in the file `config_copy`.
 */
bool subprocess_start(struct subprocess *subprocess, const struct strings *command, int input,
                      const char *config_path, int config_copy, struct error *error);

/* False while it runs. */
bool subprocess_finish(struct subprocess *subprocess, struct subprocess_result *result);

/* Ends it with all that it has started. It must still be finished. */
void subprocess_kill(const struct subprocess *subprocess);

#endif
