/** @file
 * Statuses, error messages and the version.
 */
#ifndef MANIP_STATUS_H
#define MANIP_STATUS_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define MANIP_API __attribute__((visibility("default")))
#else
#define MANIP_API
#endif

/**
 * 0 for success, OR-ed positive flags for a usable result with caveats, or one negative code for
 * failure. After a failure, outputs and solver memory are as they were.
 */
typedef int32_t manip_status;

/** Success, and the flags of a usable result. */
enum {
    MANIP_OK = 0,
    MANIP_DAMPED = 1,        /**< Near a singularity: the weak directions were damped. */
    MANIP_LIMITED = 2,       /**< A limit was active, or an output saturated. */
    MANIP_OUTSIDE_LIMIT = 4, /**< Past a limit, or unable to stop before it. */
    MANIP_UNREACHED = 8,     /**< The target was not met; the result is the nearest found. */
    MANIP_UNDETERMINED = 16, /**< The data leave a part of the result open. */
    MANIP_PARTIAL = 32,      /**< Some rows of a batch failed; the others are good. */
    MANIP_NOT_FOLLOWING = 64 /**< A position drive is far from where it was sent. */
};

/** Failures. */
enum {
    MANIP_ERROR_ARGUMENT = -1,         /**< NULL, an index out of range or an invalid value. */
    MANIP_ERROR_NOT_FINITE = -2,       /**< NaN, infinity or a magnitude above 1e15. */
    MANIP_ERROR_MEMORY = -3,           /**< An allocation failed during set-up. */
    MANIP_ERROR_FILE = -4,             /**< A file could not be read or written. */
    MANIP_ERROR_DESCRIPTION = -5,      /**< The robot's description is malformed. */
    MANIP_ERROR_UNKNOWN_NAME = -6,     /**< No frame or joint has that name. */
    MANIP_ERROR_CAPACITY = -7,         /**< More than a limit or a capacity option allows. */
    MANIP_ERROR_STATE_NOT_SET = -8,    /**< No good set, plan, start or update came first. */
    MANIP_ERROR_OTHER_MODEL = -9,      /**< The handles were made from different models. */
    MANIP_ERROR_NO_INERTIA = -10,      /**< Dynamics of a model without any inertia. */
    MANIP_ERROR_MASSLESS_JOINT = -11,  /**< A joint moves no mass; see manip_state_explain(). */
    MANIP_ERROR_MASSLESS_BASE = -12,   /**< The floating base moves no mass in some direction. */
    MANIP_ERROR_NOT_FLOATING = -13,    /**< The call needs a floating base. */
    MANIP_ERROR_ZERO_QUATERNION = -14, /**< A quaternion is too short to give a rotation. */
    MANIP_ERROR_SINGULAR = -15,        /**< The result does not exist at this configuration. */
    MANIP_ERROR_NOT_CONVERGED = -16,   /**< An iteration used up its budget. */
    MANIP_ERROR_INFEASIBLE = -17,      /**< The constraints contradict each other. */
    MANIP_ERROR_RANK_CHANGED = -18,    /**< The constraints gained or lost a direction. */
    MANIP_ERROR_CALLBACK = -19,        /**< The user's callback failed or gave NaN. */
    MANIP_ERROR_UNSUPPORTED = -20      /**< The call does not cover a feature of this model. */
};

/** The cause of a failed set-up call and where it lies, as NUL-terminated UTF-8. */
typedef struct {
    char message[256];
} manip_error;

/** A constant text for any status, combined flags included. Never NULL. Real-time safe. */
MANIP_API const char *manip_status_string(manip_status status);

/** The version of the linked library, as 10000 major + 100 minor + patch. */
MANIP_API int32_t manip_version(void);

#ifdef __cplusplus
}
#endif

#endif
