/* Checks of options against their ranges and choices. */
#include "base/ranges.h"

manip_status mnp_check_range(const char *name, double value, double low, double high,
                             manip_error *error) {
    if (mnp_is_within(value, low, high))
        return MANIP_OK;
    return MNP_FAIL(error, mnp_is_sane(value) ? MANIP_ERROR_ARGUMENT : MANIP_ERROR_NOT_FINITE,
                    "%s is %.10g, and must be from %.10g to %.10g", name, value, low, high);
}

manip_status mnp_check_ranges(const mnp_range *ranges, ptrdiff_t count, manip_error *error) {
    for (const mnp_range *range = ranges; range < ranges + count; range++)
        MNP_TRY(mnp_check_range(range->name, range->value, range->low, range->high, error));
    return MANIP_OK;
}

manip_status mnp_check_entries(const char *name, const double *values, ptrdiff_t count, double low,
                               double high, manip_error *error) {
    for (ptrdiff_t i = 0; values && i < count; i++) {
        if (mnp_is_within(values[i], low, high))
            continue;
        mnp_describe(error, "%s[%td]", name, i);
        return mnp_check_range(error ? error->message : name, values[i], low, high, error);
    }
    return MANIP_OK;
}

manip_status mnp_check_choice(const char *name, int32_t value, const int32_t *choices,
                              ptrdiff_t count, const char *listed, manip_error *error) {
    for (ptrdiff_t i = 0; i < count; i++)
        if (value == choices[i])
            return MANIP_OK;
    return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "%s is %d, and must be one of %s", name, value,
                    listed);
}
