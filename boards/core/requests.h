/* Serves a host on the serial link: the handshake, lock step, commands and updates. */
#ifndef REQUESTS_H
#define REQUESTS_H

#include <stdbool.h>

/* Serves one request, if one has come. A host that has not shaken hands is told `start_cause`. */
bool requests_poll(const char *start_cause);

#endif
