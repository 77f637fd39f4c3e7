/* The command line of cap2sbc. */
#ifndef CAP2SBC_OPTIONS_H
#define CAP2SBC_OPTIONS_H

#include "codec/cap/intent.h"

struct options {
    struct config config; /* with the keys that the flags override */
    const struct cbe_config *cbe;
    struct strings signers;
    enum cap_expectation expect;
    bool strict;
    bool why;
    bool quiet;
    bool check;
};

/* Ends the tool on wrong usage. The files start at `optind`. */
void options_read(struct options *options, int argc, char **argv);
void options_release(struct options *options);

#endif
