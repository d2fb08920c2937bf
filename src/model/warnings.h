/* The list of what is odd about a description. */
#ifndef MNP_MODEL_WARNINGS_H
#define MNP_MODEL_WARNINGS_H

#include "base/status.h"

/* The last one says that more were left out. */
enum { MNP_MAX_WARNINGS = 1000 };

typedef struct {
    manip_error *items; /* released with free() */
    int32_t count, capacity;
    bool out_of_memory; /* stays set, so that one check follows many warnings */
} mnp_warnings;

/* Appends an empty message; NULL if there is no room for it. */
manip_error *mnp_warnings_push(mnp_warnings *warnings);

#define MNP_WARN(warnings, ...) mnp_describe(mnp_warnings_push(warnings), __VA_ARGS__)

void mnp_warnings_append(mnp_warnings *warnings, const mnp_warnings *more);

#endif
