/* The active sets from which the QPs start. Each QP of a tick has a slot. It starts from the set
 * that its slot had in the last tick, or else from that of the QP before it. */
#ifndef MNP_HQP_WARM_START_H
#define MNP_HQP_WARM_START_H

#include "math/qp.h"

typedef struct {
    mnp_active_set *sets;
    bool is_used; /* some set is not empty */
} mnp_tick_sets;

typedef struct {
    int32_t slots;
    mnp_tick_sets last, next;
    const mnp_active_set *latest; /* of `next`; may be NULL */
} mnp_warm_start;

mnp_warm_start mnp_warm_start_allocate(mnp_arena *arena, int32_t slots, int32_t variables);

/* Before a tick, and after one that has succeeded. */
void mnp_warm_start_begin(mnp_warm_start *self);
void mnp_warm_start_commit(mnp_warm_start *self);

/* Makes the next tick a cold one. */
void mnp_warm_start_forget(mnp_warm_start *self);

/* Keeps the active set of a QP that has been solved. */
void mnp_warm_start_keep(mnp_warm_start *self, int32_t slot, const mnp_qp *qp);

/* May be NULL. */
static inline const mnp_active_set *mnp_warm_start_guess(const mnp_warm_start *self, int32_t slot,
                                                         bool takes_latest) {
    const mnp_active_set *own = &self->last.sets[slot];
    return own->count == 0 && takes_latest ? self->latest : own;
}

#endif
