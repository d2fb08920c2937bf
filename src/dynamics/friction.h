/* Friction at any velocity, without the checks of the public calls; see manip/friction.h.
 *
 * M a + h + friction = tau + Jᵀ f. All arrays have nv entries. `smoothing` is not negative. */
#ifndef MNP_DYNAMICS_FRICTION_H
#define MNP_DYNAMICS_FRICTION_H

#include "model/model.h"

#include <math.h>

/* The sign of a speed, rounded off over `smoothing`. */
static inline double mnp_friction_direction(double speed, double smoothing) {
    /* Past 20, tanh is 1 to the last bit. */
    if (fabs(speed) >= 20 * smoothing)
        return (speed > 0) - (speed < 0);
    return tanh(speed / smoothing);
}

/* The rate of a joint of the tree, from the rates of the coordinates. */
static inline double mnp_joint_rate(const mnp_map *map, int32_t joint, const double *rates) {
    double rate = 0;
    for (int32_t e = map->starts[joint]; e < map->starts[joint + 1]; e++)
        rate += map->entries[e].ratio * rates[map->entries[e].coordinate];
    return rate;
}

/* Adds the force on a joint of the tree to those on the coordinates. */
static inline void mnp_add_joint_force(const mnp_map *map, int32_t joint, double force,
                                       double *forces) {
    for (int32_t e = map->starts[joint]; e < map->starts[joint + 1]; e++)
        forces[map->entries[e].coordinate] += map->entries[e].ratio * force;
}

/* Whether any joint has friction or any drive a loss. O(n). */
bool mnp_has_friction(const manip_model *model);

/* For a controller, which knows the `load` (NULL for none) that it wants delivered and commands
 * load + friction. `friction` may be `load`. */
void mnp_friction_forces(const manip_model *model, const double *v, const double *load,
                         double smoothing, double *friction);

/* For a simulator or an observer, which knows the drives' `tau` and passes on tau − friction.
 * `friction` may not be `tau`. */
void mnp_friction_from_drive(const manip_model *model, const double *v, const double *tau,
                             double smoothing, double *friction);

/* The k with which a drive loses k load: 1 / driving efficiency − 1 while power flows to the load,
 * and driven efficiency − 1 while it flows back. Only the sign of `load` matters. */
double mnp_drive_loss(const manip_model *model, int32_t coordinate, double speed, double load,
                      double smoothing);

#endif
