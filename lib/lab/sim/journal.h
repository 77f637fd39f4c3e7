/* The simulator's records of the PDUs that pass. */
#ifndef LAB_SIM_JOURNAL_H
#define LAB_SIM_JOURNAL_H

#include <jansson.h>

#include "net/pcap/writer.h"

enum journal_file {
    JOURNAL_LOG,      /* each PDU as JSON */
    JOURNAL_TRACE,    /* each PDU as words */
    JOURNAL_ARRIVALS, /* when each request came */
    JOURNAL_FILES,
};

/* NULL: not wanted. "-" is standard output, except for the capture. */
struct journal_paths {
    const char *files[JOURNAL_FILES];
    const char *pcap;
};

struct journal {
    struct journal_paths paths;
    int fds[JOURNAL_FILES];
    struct capture_writer *capture;
};

/* Borrows the paths. The caller closes the journal even where this fails. */
bool journal_open(struct journal *journal, const struct journal_paths *paths, struct error *error);
void journal_close(struct journal *journal);

/* `decoded` is what sbcap_decode() made of a PDU that was received, and NULL for one that is sent.
 */
bool journal_write(struct journal *journal, const char *mme, const struct capture_message *pdu,
                   json_t *decoded, struct error *error);

#endif
