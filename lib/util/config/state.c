/* The state directory. */
#include "util/config/config.h"

#include <errno.h>
#include <sys/stat.h>

#include "util/base/memory.h"

char *config_state_path(const struct config *config, const char *name, struct error *error)
{
    struct stat made;
    if (mkdir(config->state, 0770) == 0) {
        /*
         * The operators of one group share the directory, whatever the umask. If this fails the
         * directory is only more private.
         */
        chmod(config->state, S_ISGID | 0770);
    } else if (errno != EEXIST || stat(config->state, &made) != 0 || !S_ISDIR(made.st_mode)) {
        error_set(error, STATUS_SYSTEM, "%s: cannot make the state directory: %m", config->state);
        return NULL;
    }
    return string_format("%s/%s", config->state, name);
}
