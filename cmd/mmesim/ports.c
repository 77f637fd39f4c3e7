/* --free-ports: the configuration again, with the UDP ports that the system picked. */
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "mmesim/mmesim.h"
#include "util/base/ini.h"
#include "util/base/memory.h"

static bool same_file(const char *a, const char *b)
{
    struct stat x, y;
    return stat(a, &x) == 0 && stat(b, &y) == 0 && x.st_dev == y.st_dev && x.st_ino == y.st_ino;
}

bool check_ports_file(const struct config *config, const char *path, struct error *error)
{
    char *ours = string_copy(path), *theirs = string_copy(config->path);
    bool beside = same_file(dirname(ours), dirname(theirs)) && !same_file(path, config->path);
    free(ours);
    free(theirs);
    return beside || fail(error, STATUS_USAGE,
                          "--free-ports: name a new file beside %s, so that its paths stay true",
                          config->path);
}

struct copy {
    const struct sim_server *server;
    struct buffer text;
};

static void add_port(struct copy *copy, const char *name)
{
    for (size_t i = 0; i < copy->server->peer_count; i++) {
        const struct sim_peer *peer = &copy->server->peers[i];
        if (strcmp(peer->mme->name, name) == 0)
            buffer_format(&copy->text, "udp_port = %u\n", link_listener_udp_port(peer->listener));
    }
}

static bool copy_line(void *context, const char *section, const char *key, const char *value,
                      struct error *error)
{
    struct copy *copy = context;
    (void)error;
    if (!key) {
        buffer_format(&copy->text, "\n[%s]\n", section);
        if (strncasecmp(section, "mme", 3) == 0)
            add_port(copy, section + 3 + strspn(section + 3, " \t"));
    } else if (strcasecmp(key, "udp_port") != 0) {
        buffer_format(&copy->text, "%s = %s\n", key, value);
    }
    return true;
}

static bool save(const char *path, const struct buffer *text, struct error *error)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    bool done = (fd >= 0 && write_all(fd, text->data, text->length)) ||
                fail(error, STATUS_SYSTEM, "%s: cannot write: %m", path);
    if (fd >= 0)
        close(fd);
    return done;
}

bool write_ports_file(const struct sim_server *server, const char *path, struct error *error)
{
    struct copy copy = {.server = server};
    buffer_add_string(&copy.text, "; Written by mmesim --free-ports.\n");
    bool done = ini_read(server->sim->config->path, copy_line, &copy, error) &&
                save(path, &copy.text, error);
    buffer_release(&copy.text);
    return done;
}
