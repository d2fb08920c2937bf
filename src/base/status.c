/* The texts of statuses, error messages, and the check for finite input. */
#include "base/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Drops the last UTF-8 sequence if it is not ASCII, as a cut may have split it. */
static void drop_split_character(char *text) {
    size_t length = strlen(text);
    while (length > 0 && ((unsigned char)text[length - 1] & 0xC0) == 0x80)
        length--;
    if (length > 0 && (unsigned char)text[length - 1] >= 0xC0)
        length--;
    text[length] = '\0';
}

void mnp_describe(manip_error *error, const char *format, ...) {
    if (!error)
        return;
    /* A copy, so that an argument may be the previous message. */
    manip_error fresh = {{0}};
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    if (length >= (int)sizeof fresh.message)
        drop_split_character(fresh.message);
    *error = fresh;
}

manip_status mnp_check_array(const double *values, ptrdiff_t count) {
    if (!values)
        return MANIP_ERROR_ARGUMENT;
    bool sane = true;
    for (ptrdiff_t i = 0; i < count; i++)
        sane &= mnp_is_sane(values[i]);
    return sane ? MANIP_OK : MANIP_ERROR_NOT_FINITE;
}

static const char *const failures[] = {
    [-MANIP_ERROR_ARGUMENT] = "an argument is NULL, out of range or invalid",
    [-MANIP_ERROR_NOT_FINITE] = "a number is NaN, infinite or above 1e15 in magnitude",
    [-MANIP_ERROR_MEMORY] = "out of memory",
    [-MANIP_ERROR_FILE] = "a file could not be read or written",
    [-MANIP_ERROR_DESCRIPTION] = "the robot's description is malformed",
    [-MANIP_ERROR_UNKNOWN_NAME] = "no frame or joint has that name",
    [-MANIP_ERROR_CAPACITY] = "more than a limit, or the room reserved in the options, allows",
    [-MANIP_ERROR_STATE_NOT_SET] =
        "no successful manip_state_set, set_matrix, plan, start or update came first",
    [-MANIP_ERROR_OTHER_MODEL] = "the handles were made from different models",
    [-MANIP_ERROR_NO_INERTIA] = "the model has no inertia: dynamics need the links' masses",
    [-MANIP_ERROR_MASSLESS_JOINT] =
        "a joint moves no mass: lock it or give it armature (manip_state_explain names it)",
    [-MANIP_ERROR_MASSLESS_BASE] = "the floating base moves no mass: give its link an inertia",
    [-MANIP_ERROR_NOT_FLOATING] = "the call needs a floating base",
    [-MANIP_ERROR_ZERO_QUATERNION] = "a quaternion is zero",
    [-MANIP_ERROR_SINGULAR] = "the result does not exist at this singular configuration",
    [-MANIP_ERROR_NOT_CONVERGED] = "an iteration did not converge within its budget",
    [-MANIP_ERROR_INFEASIBLE] = "the constraints contradict each other",
    [-MANIP_ERROR_RANK_CHANGED] = "the rank of the constraints changed",
    [-MANIP_ERROR_CALLBACK] = "a callback failed or gave a number that is not finite",
    [-MANIP_ERROR_UNSUPPORTED] = "the call does not cover a feature of this model",
};

static const char *caveat_string(manip_status flags) {
    if (flags & MANIP_NOT_FOLLOWING)
        return "the robot does not follow its commands";
    if (flags & MANIP_OUTSIDE_LIMIT)
        return "outside a limit, or unable to stop before one";
    if (flags & MANIP_PARTIAL)
        return "some rows of the batch failed";
    if (flags & MANIP_UNREACHED)
        return "the target was not reached";
    if (flags & MANIP_UNDETERMINED)
        return "the data leave a part of the result undetermined";
    if ((flags & MANIP_LIMITED) && (flags & MANIP_DAMPED))
        return "held back by a limit and damped near a singularity";
    if (flags & MANIP_LIMITED)
        return "held back by a limit";
    return flags & MANIP_DAMPED ? "damped near a singularity" : "unknown status";
}

const char *manip_status_string(manip_status status) {
    if (status >= 0)
        return status == MANIP_OK ? "success" : caveat_string(status);
    bool known = status > -(int32_t)(sizeof failures / sizeof *failures);
    return known ? failures[-status] : "unknown status";
}

int32_t manip_version(void) {
    return MNP_VERSION;
}
