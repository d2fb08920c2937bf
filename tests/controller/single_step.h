/* What the tests of one step of the controller have in common. */
#ifndef TEST_CONTROLLER_SINGLE_STEP_H
#define TEST_CONTROLLER_SINGLE_STEP_H

#include "controller/closed_loop.h"

static inline void step(rig *r, double *motion) {
    must(manip_controller_step(r->controller, r->state, r->command));
    must(manip_controller_motion(r->controller, motion));
}

static inline void start_moving_on_a_base(rig *r, uint64_t seed) {
    rig_load(r, &arm7, MANIP_BASE_PLANAR);
    random_seed(seed);
    for (int i = 0; i < r->nv; i++)
        r->q[i] += random_between(-0.3, 0.3);
    random_fill(r->v, r->nv, 0.5);
    rig_set(r);
    r->options.model_limits = 0;
}

#endif
