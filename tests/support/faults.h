/* Corrupts the arguments of a script of public calls, one at a time.
 *
 * A script makes good calls, each argument marked with what it is:
 *
 *     CALL(manip_frame_pose, handle(state), below(frames, tool), out(16));
 *
 * try_faults() runs it once as it is, and then once for each way to corrupt one argument or to fail
 * one allocation. A corrupted call must give the right status and a message, and leave its outputs
 * alone. It is then repeated uncorrupted, and all results of the script must be those of the first
 * run to the bit, which shows that solver memory was left alone too. Where a call may accept the
 * odd value, such as 1e15, no later call may succeed with an output that is not finite.
 *
 * Every array ends at a page that cannot be touched. No run may leak, all run on a stack of
 * 128 KiB, and a call without message() may neither allocate nor lock. */
#ifndef TEST_SUPPORT_FAULTS_H
#define TEST_SUPPORT_FAULTS_H

#include "support/test.h"

/* `foreign` is of another model than the script's, and corrupts each option `constraints`. */
void try_faults(void (*script)(void), const manip_constraint_set *foreign);

/* For a function that returns a status, or a number that is negative on failure. */
#define CALL(function, ...)                                                                        \
    do                                                                                             \
        begin_call(#function);                                                                     \
    while (end_call(function(__VA_ARGS__)))

/* For one that returns a text, or NULL on failure. */
#define CALL_FOR_TEXT(function, ...)                                                               \
    do                                                                                             \
        begin_call(#function);                                                                     \
    while (end_call(function(__VA_ARGS__) != 0 ? MANIP_OK : MANIP_ERROR_ARGUMENT))

#define FREE(function, handle) (function(NULL), function(handle))

/* Declares an option struct with its defaults, and tries its init call at every size. */
#define DEFAULTS(type, name)                                                                       \
    type name;                                                                                     \
    type##_init(&(name), sizeof(name));                                                            \
    for (uint32_t any_size = 0; begin_init(#type, &(name), sizeof(name), any_size); any_size++)    \
    end_init(type##_init(init_place(), any_size), type##_init(NULL, any_size))

/* Such a struct as an argument: NULL, at every size, and with each field corrupted. */
#define OPTIONS(name) corrupt_options(&(name))
#define REPORT(type) corrupt_report(#type)

/* A handle or a text that must not be NULL; one that must not be `foreign` either. */
void *handle(const void *good);
void *of_model(const void *good, const void *foreign);
const char *name_of(const char *part);

/* The address of a NULL handle that the call is to set. */
void *made(void *place);
manip_error *message(void);

/* An index or a choice from 0 to count − 1; a count; any integer; a number. */
int32_t below(int32_t count, int32_t good);
int32_t counted(int32_t good);
uint32_t bits(uint32_t good);
double number(double good);
double limit(double good); /* may be infinite */

/* Inputs of `count` entries. The second of each may be NULL. */
const double *in(const double *good, int count);
const double *in_or_null(const double *good, int count);
const double *limits_or_null(const double *good, int count); /* may be infinite */
const int32_t *all_below(int32_t bound, const int32_t *good, int count);
const int32_t *all_below_or_null(int32_t bound, const int32_t *good, int count);

/* Outputs, which must be written whole and be finite. */
double *out(int count);
double *out_or_null(int count);

/* An output of any kind: integers, limits, or room that may stay unused. */
void *room(size_t bytes);
void *room_or_null(size_t bytes);

/* Inside a call's arguments: it may lock, or it reports bad numbers row by row. */
void may_lock(void);
void takes_bad_rows(void);

/* For the macros above. */
void begin_call(const char *function);
bool end_call(manip_status status);
bool begin_init(const char *type, const void *defaults, size_t size, uint32_t any_size);
void *init_place(void);
void end_init(manip_status status, manip_status without_struct);
const void *corrupt_options(const void *good);
void *corrupt_report(const char *type);

#endif
