#include "http/server/errand.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "util/base/memory.h"
#include "util/jsonl/record.h"

enum {
    COPY_FD = 4, /* cbcctl has a use for 3 */
    MAX_DIAGNOSTICS = 4096,
};

/* Above those that a child gets, so that handing over one cannot overwrite another. */
int errand_file(void)
{
    int low = memfd_create("caprecv", MFD_CLOEXEC);
    if (low < 0 || low > COPY_FD)
        return low;
    int fd = fcntl(low, F_DUPFD_CLOEXEC, COPY_FD + 1);
    close(low);
    return fd;
}

/* The caller frees the list. */
static char **vector_new(const struct strings *words)
{
    char **vector = memory_zeroed(words->count + 1, sizeof *vector);
    memcpy(vector, words->items, words->count * sizeof *vector);
    return vector;
}

static struct strings environment_new(const char *config_path)
{
    struct strings variables = {0};
    struct buffer text = {0};
    for (char **variable = environ; *variable; variable++)
        if (strncmp(*variable, "CBC_CONFIG", strlen("CBC_CONFIG")) != 0)
            strings_add(&variables, *variable);
    buffer_format(&text, "CBC_CONFIG=%s", config_path);
    strings_add(&variables, buffer_string(&text));
    text.length = 0;
    buffer_format(&text, "CBC_CONFIG_COPY=/dev/fd/%d", COPY_FD);
    strings_add(&variables, buffer_string(&text));
    buffer_release(&text);
    return variables;
}

/* In a process group of its own, a Ctrl-C for the service does not cut an alert short. */
static int spawn(pid_t *pid, const struct strings *words, const struct strings *variables,
                 const posix_spawn_file_actions_t *files)
{
    sigset_t signals;
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    sigfillset(&signals);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF |
                                              POSIX_SPAWN_SETSIGMASK);
    char **arguments = vector_new(words), **environment = vector_new(variables);
    int result = posix_spawn(pid, words->items[0], files, &attributes, arguments, environment);
    free(environment);
    free(arguments);
    posix_spawnattr_destroy(&attributes);
    return result;
}

static void arrange_files(posix_spawn_file_actions_t *files, const struct errand *errand, int input,
                          int config_copy)
{
    posix_spawn_file_actions_init(files);
    if (input >= 0)
        posix_spawn_file_actions_adddup2(files, input, STDIN_FILENO);
    else
        posix_spawn_file_actions_addopen(files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(files, errand->output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(files, errand->diagnostics, STDERR_FILENO);
    posix_spawn_file_actions_addclose(files, COPY_FD - 1);
    posix_spawn_file_actions_adddup2(files, config_copy, COPY_FD);
    posix_spawn_file_actions_addclosefrom_np(files, COPY_FD + 1);
}

static void close_files(const struct errand *errand)
{
    if (errand->output >= 0)
        close(errand->output);
    if (errand->diagnostics >= 0)
        close(errand->diagnostics);
}

bool errand_start(struct errand *errand, const struct strings *words, int input,
                  const char *config_path, int config_copy, struct error *error)
{
    *errand = (struct errand){0, errand_file(), errand_file()};
    if (errand->output >= 0 && errand->diagnostics >= 0 &&
        (input < 0 || lseek(input, 0, SEEK_SET) == 0)) {
        posix_spawn_file_actions_t files;
        struct strings variables = environment_new(config_path);
        arrange_files(&files, errand, input, config_copy);
        int result = spawn(&errand->pid, words, &variables, &files);
        posix_spawn_file_actions_destroy(&files);
        strings_release(&variables);
        if (result == 0)
            return true;
        errno = result;
    }
    error_set(error, STATUS_SYSTEM, "%s: cannot run it: %m", words->items[0]);
    close_files(errand);
    return false;
}

static json_t *read_record(int fd)
{
    struct buffer text = {0};
    char *path = string_format("/proc/self/fd/%d", fd);
    json_t *record = buffer_read_file(&text, path, LINE_MAX_BYTES, &(struct error){0})
                         ? record_parse(buffer_string(&text), text.length, &(struct error){0})
                         : NULL;
    free(path);
    buffer_release(&text);
    return record;
}

bool errand_finish(struct errand *errand, struct errand_result *result)
{
    int status = W_EXITCODE(STATUS_SYSTEM, 0);
    if (waitpid(errand->pid, &status, WNOHANG) == 0)
        return false;
    *result = (struct errand_result){
        .status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
        .record = read_record(errand->output),
    };
    char text[MAX_DIAGNOSTICS] = "";
    if (pread(errand->diagnostics, text, sizeof text - 1, 0) > 0)
        strings_split(&result->diagnostics, text, "\n");
    close_files(errand);
    return true;
}

void errand_kill(const struct errand *errand)
{
    kill(-errand->pid, SIGKILL);
}
