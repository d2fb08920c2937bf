/* A growing, bounded list of warnings. */
#include "model/warnings.h"

#include <stdlib.h>

static bool grow(mnp_warnings *warnings) {
    int32_t capacity = 2 * warnings->capacity + 4;
    manip_error *items = realloc(warnings->items, (size_t)capacity * sizeof *items);
    if (!items) {
        warnings->out_of_memory = true;
        return false;
    }
    warnings->items = items;
    warnings->capacity = capacity;
    return true;
}

manip_error *mnp_warnings_push(mnp_warnings *warnings) {
    if (warnings->count == MNP_MAX_WARNINGS ||
        (warnings->count == warnings->capacity && !grow(warnings)))
        return NULL;
    manip_error *warning = &warnings->items[warnings->count++];
    if (warnings->count < MNP_MAX_WARNINGS)
        return warning;
    mnp_describe(warning, "further warnings are left out");
    return NULL;
}

void mnp_warnings_append(mnp_warnings *warnings, const mnp_warnings *more) {
    for (int32_t i = 0; i < more->count; i++)
        MNP_WARN(warnings, "%s", more->items[i].message);
}
