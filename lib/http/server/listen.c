#include "http/server/listen.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "util/base/memory.h"
#include "util/base/text.h"

/* Returns what follows the host, or NULL. */
static const char *parse_host(const char *text, struct address *address)
{
    *address = (struct address){.ipv6 = *text == '['};
    text += address->ipv6;
    size_t length = strcspn(text, address->ipv6 ? "]" : ":");
    char *host = string_part(text, length);
    bool valid = address->ipv6
                     ? text[length++] == ']' && inet_pton(AF_INET6, host, address->octets) == 1
                     : inet_pton(AF_INET, strcasecmp(host, "localhost") == 0 ? "127.0.0.1" : host,
                                 address->octets) == 1;
    free(host);
    return valid ? text + length : NULL;
}

bool listen_parse(const char *text, struct address *address, struct error *error)
{
    uint64_t port;
    const char *rest = parse_host(text, address);
    if (!rest || *rest != ':' || !text_to_unsigned(rest + 1, UINT16_MAX, &port))
        return fail(error, STATUS_USAGE,
                    "'%s' is not an address and port such as 192.0.2.7:8443 or [::]:8443", text);
    address->port = (uint16_t)port;
    return true;
}

bool listen_is_loopback(const struct address *address)
{
    return address->ipv6 ? memcmp(address->octets, &in6addr_loopback, sizeof in6addr_loopback) == 0
                         : address->octets[0] == IN_LOOPBACKNET;
}

bool listen_is_local_host(const char *host)
{
    struct address address;
    return parse_host(host, &address) && listen_is_loopback(&address);
}

int listen_open(const struct address *address, struct error *error)
{
    struct sockaddr_storage name;
    socklen_t length = address_to_socket(address, &name);
    int fd = socket(name.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        (!address->ipv6 ||
         setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &(int){0}, sizeof(int)) == 0) &&
        bind(fd, (struct sockaddr *)&name, length) == 0 && listen(fd, SOMAXCONN) == 0)
        return fd;
    error_set(error, STATUS_USAGE, "cannot listen on %s: %m", address_format(address).text);
    if (fd >= 0)
        close(fd);
    return -1;
}
