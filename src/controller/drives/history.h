/* The inputs of the last steps, which a delay keeps on their way to the robot. */
#ifndef MNP_CONTROLLER_DRIVES_HISTORY_H
#define MNP_CONTROLLER_DRIVES_HISTORY_H

#include "controller/context.h"

/* An input is a servo's velocity, or an acceleration that forces are to cause. */
typedef struct {
    double *inputs; /* a ring of `length` rows of nv */
    int32_t nv, length, newest;
    int32_t skipped; /* ticks since the last step that had none, and so kept its input */
} mnp_history;

/* Takes the length from the context's options. */
void mnp_history_allocate(mnp_history *history, const mnp_control_context *context,
                          mnp_arena *arena);

/* The inputs (nv) of the last step. */
static inline double *mnp_history_newest(const mnp_history *history) {
    return history->inputs + (ptrdiff_t)history->newest * history->nv;
}

/* Gives all older steps those inputs too. */
void mnp_history_fill(mnp_history *history);

/* The input of coordinate i, `age` ticks before the last tick. Later ones are the newest. */
static inline double mnp_history_at(const mnp_history *history, int32_t i, double age) {
    age = mnp_clip(age - history->skipped, 0, history->length - 2);
    int32_t whole = (int32_t)age;
    int32_t row = history->newest - whole + (whole > history->newest ? history->length : 0);
    double newer = history->inputs[(ptrdiff_t)row * history->nv + i];
    double older =
        history->inputs[(ptrdiff_t)(row > 0 ? row - 1 : history->length - 1) * history->nv + i];
    return newer + (age - whole) * (older - newer);
}

/* Adds the skipped ticks and one more, and returns its inputs for the caller to fill. */
double *mnp_history_push(mnp_history *history);

#endif
