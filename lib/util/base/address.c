#include "util/base/address.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

enum {
    IPV4_SIZE = 4,
    IPV6_SIZE = 16,
};

bool address_equal(const struct address *a, const struct address *b)
{
    return a->port == b->port && a->ipv6 == b->ipv6 &&
           memcmp(a->octets, b->octets, sizeof a->octets) == 0;
}

struct address address_from_socket(const struct sockaddr_storage *socket)
{
    struct address address = {0};
    if (socket->ss_family == AF_INET) {
        struct sockaddr_in in;
        memcpy(&in, socket, sizeof in);
        memcpy(address.octets, &in.sin_addr, IPV4_SIZE);
        address.port = ntohs(in.sin_port);
    } else if (socket->ss_family == AF_INET6) {
        struct sockaddr_in6 in;
        memcpy(&in, socket, sizeof in);
        address.ipv6 = !IN6_IS_ADDR_V4MAPPED(&in.sin6_addr);
        size_t size = address.ipv6 ? IPV6_SIZE : IPV4_SIZE;
        memcpy(address.octets, in.sin6_addr.s6_addr + IPV6_SIZE - size, size);
        address.port = ntohs(in.sin6_port);
    }
    return address;
}

socklen_t address_to_socket(const struct address *address, struct sockaddr_storage *socket)
{
    if (address->ipv6) {
        struct sockaddr_in6 in = {.sin6_family = AF_INET6, .sin6_port = htons(address->port)};
        memcpy(&in.sin6_addr, address->octets, IPV6_SIZE);
        memcpy(socket, &in, sizeof in);
        return sizeof in;
    }
    struct sockaddr_in in = {.sin_family = AF_INET, .sin_port = htons(address->port)};
    memcpy(&in.sin_addr, address->octets, IPV4_SIZE);
    memcpy(socket, &in, sizeof in);
    return sizeof in;
}

struct address_text address_format(const struct address *address)
{
    char host[INET6_ADDRSTRLEN] = "";
    inet_ntop(address->ipv6 ? AF_INET6 : AF_INET, address->octets, host, sizeof host);
    struct address_text out;
    if (address->port == 0)
        snprintf(out.text, sizeof out.text, "%s", host);
    else
        snprintf(out.text, sizeof out.text, address->ipv6 ? "[%s]:%u" : "%s:%u", host,
                 (unsigned)address->port);
    return out;
}

struct address address_of_descriptor(int fd)
{
    struct sockaddr_storage socket = {0};
    getsockname(fd, (struct sockaddr *)&socket, &(socklen_t){sizeof socket});
    return address_from_socket(&socket);
}
