/* The simulator's logs and capture of the PDUs that it receives and sends. */
#ifndef LAB_SIM_PDU_LOG_H
#define LAB_SIM_PDU_LOG_H

#include <jansson.h>

#include "net/pcap/writer.h"

enum pdu_log_file {
    PDU_LOG_JSON,     /* each PDU as JSON */
    PDU_LOG_TRACE,    /* each PDU as key=value pairs */
    PDU_LOG_ARRIVALS, /* when each request came */
    PDU_LOG_FILES,
};

/* NULL: not wanted. "-" is standard output, except for the capture. */
struct pdu_log_paths {
    const char *files[PDU_LOG_FILES];
    const char *pcap;
};

struct pdu_log {
    struct pdu_log_paths paths;
    int fds[PDU_LOG_FILES];
    struct capture_writer *capture;
};

/* Borrows the paths. The caller closes the log even if this fails. */
bool pdu_log_open(struct pdu_log *pdu_log, const struct pdu_log_paths *paths, struct error *error);
void pdu_log_close(struct pdu_log *pdu_log);

/* For a received PDU, `decoded` is the record from sbcap_decode(). For a sent one it is NULL. */
bool pdu_log_write(struct pdu_log *pdu_log, const char *mme, const struct capture_message *pdu,
                   json_t *decoded, struct error *error);

#endif
