/* What physics dictates: the rows that no task can override, and the torques of a motion.
 *
 *     M a + h = tau + external + Aᵀ λ        A a + bias = 0        tau = 0 where passive */
#ifndef MNP_CONTROLLER_MECHANISM_H
#define MNP_CONTROLLER_MECHANISM_H

#include "controller/bounds.h"
#include "controller/drives.h"

typedef struct {
    manip_constraint_set *constraints; /* NULL for none */
    int32_t constraint_rows;
    double *external; /* the forces that the tasks expect to meet, less friction */
    double *friction;
    double *loads; /* the last torques without friction, on which the drives' losses depend */

    /* Workspace. With Y a basis of the motions that the constraints allow, `driven` inverts the
     * driven rows of Y, and the rows of `undriven` are the allowed motions that no drive feels. */
    mnp_inverse allowed, driven;
    mnp_matrix Y, combinations, motions, undriven;
    double *forces, *reduced;
} mnp_mechanism;

/* `constraints` and `constraint_rows` are set. */
void mnp_mechanism_allocate(mnp_mechanism *mechanism, const mnp_robot *robot, mnp_arena *arena);

/* The most rows that it gives the first level. */
int32_t mnp_mechanism_capacity(const mnp_mechanism *mechanism, const mnp_robot *robot);

/* Starts `external` with friction, for the tasks to add to. */
void mnp_mechanism_begin(mnp_mechanism *mechanism, const mnp_robot *robot, manip_state *state,
                         bool started);

manip_status mnp_mechanism_write_rows(mnp_mechanism *mechanism, const mnp_robot *robot,
                                      const mnp_drives *drives, manip_state *state,
                                      mnp_level *level);

/* The drives' forces (nv, along their axes) for the acceleration a, or for none if that is NULL. */
void mnp_mechanism_torques(mnp_mechanism *mechanism, const mnp_robot *robot,
                           const mnp_drives *drives, manip_state *state, const double *a,
                           double *torques);

/* Copies x (nv), with zeros for the base's velocity drives. */
void mnp_without_base(const mnp_robot *robot, const double *x, double *rest);

/* Adds a row for each torque drive, within ± `limits` (nv). On a base with velocity drives, the
 * same rows follow without the base's acceleration: a base that may relieve an overloaded joint by
 * accelerating does so for ever. */
void mnp_mechanism_bound_torques(mnp_mechanism *mechanism, const mnp_robot *robot,
                                 const mnp_drives *drives, manip_state *state, const double *limits,
                                 mnp_bounds *bounds);

void mnp_mechanism_commit(mnp_mechanism *mechanism, const mnp_robot *robot, const double *torques);

#endif
