/* The MMEs as SCTP servers: their associations, and the messages that wait on either side. */
#ifndef LAB_SIM_SERVER_H
#define LAB_SIM_SERVER_H

#include "lab/sim/journal.h"
#include "lab/sim/mme.h"
#include "net/sctp/link.h"

struct station {
    const struct mme_config *mme;
    struct link_listener *listener;
    bool down;
    struct link **links;
    size_t link_count;
    size_t received;
    size_t sent;
};

struct server {
    struct world *world;
    struct journal *journal;
    struct link_loop *loop;
    struct station *stations; /* one for each MME of the configuration */
    size_t station_count;
    struct arrival *inbox;
    size_t inbox_next;
    size_t inbox_count;
    struct departure *outbox; /* answers that are delayed or held */
    size_t outbox_count;
    struct error error; /* once set, the server cannot go on */
};

/*
 * Listens as every MME; with `free_ports` over UDP, on ports that the system picks. Borrows the
 * world and the journal. The caller closes the server even where this fails.
 */
bool server_open(struct server *server, struct world *world, struct journal *journal,
                 bool free_ports, struct error *error);
void server_close(struct server *server);

/* Like poll() on `own`. When it returns, all that has arrived has been carried out. */
void server_run(struct server *server, struct pollfd *own, size_t count, int timeout_ms);

/* To every CBC that the MME has an association with. Returns their number. */
size_t server_send(struct server *server, struct station *station, const struct buffer *pdu);

/* Sends the answers that one MME, or any, has held or delayed. Returns how many requests had some.
 */
size_t server_release(struct server *server, const struct station *station);

size_t server_held(const struct server *server, const struct station *station);

/* An MME that goes down forgets the answers that it holds. Its cells broadcast on. */
bool server_set_down(struct server *server, struct station *station, bool down,
                     struct error *error);

/* Brings every MME up, and forgets counts and answers. Associations stay. */
bool server_reset(struct server *server, struct error *error);

#endif
