/* The drives' torques as a function of the acceleration:
 *
 *     tau = T (M a + h − external)
 *
 * T first takes away what the contacts bear. Then comes the actuation map of the constraints, and
 * the turn into the drives' axes. */
#ifndef MNP_CONTROLLER_TORQUE_MAP_H
#define MNP_CONTROLLER_TORQUE_MAP_H

#include "constraint/actuation.h"
#include "controller/contact_forces.h"

/* ∂tau/∂x, and its transpose. Their size depends on the contacts. */
typedef struct {
    mnp_matrix rows, columns;
} mnp_torque_matrix;

typedef struct {
    double *external; /* the joint forces that the robot is expected to meet, friction included */
    const double *disturbance; /* the observer's part of those; zeros without one */
    double *given_external;    /* the user's part of those */
    double *torques;           /* of the last mnp_torque_map_update() */
    double *inertia_bounds;    /* |Mij| ≤ bound_i bound_j, without payloads */
    double *reserves; /* of effort, beyond what holds the load; infinite for other drives */

    /* The acceleration that the plan lacks if the surroundings meet only the measured forces. */
    double *without_contact;

    /* By how much the measured acceleration has exceeded the plan of late, as it does under a push,
     * a wrong model or a long period. Zero for servos. */
    double *drift, *last_drift, *last_acceleration;
    double *passive_forces, *last_passive_forces; /* that explain it on the passive joints */

    manip_constraint_set *constraints; /* NULL for none */
    mnp_actuation actuation;           /* factored when level 0 is written */

    /* `external` includes the offset of their forces. */
    const mnp_contacts *contacts;
    mnp_contact_forces *contact_forces; /* factored when level 0 is written */
    mnp_torque_matrix *matrix;

    double *friction;
    mnp_matrix response; /* a column of M⁻¹ */
    double *loads;       /* the last torques without friction, on which the drives' losses depend */
} mnp_torque_map;

/* For a map that has its `constraints`. */
void mnp_torque_map_allocate(mnp_torque_map *map, const mnp_control_context *context,
                             mnp_arena *arena);
manip_status mnp_torque_map_set_up(mnp_torque_map *map, const mnp_control_context *context);

static inline bool mnp_inertia_bounds_hold(const mnp_torque_map *map,
                                           const mnp_control_context *context) {
    return !map->constraints && !mnp_has_contacts(map->contacts) && !context->adds_inertia &&
           !mnp_state_has_payloads(context->measured_state);
}

/* Starts `external` with the user's, the observer's `disturbance` (nv) or else the passive forces,
 * and the compensated friction, for the tasks to add to. */
void mnp_torque_map_begin(mnp_torque_map *map, const mnp_control_context *context,
                          const double *disturbance);

/* `forces` (nv) become T (forces − external). */
void mnp_torque_map_to_drives(mnp_torque_map *map, const mnp_control_context *context,
                              double *forces);

/* tau (nv) for the acceleration a, or for none if that is NULL. It needs no M. */
void mnp_torque_map_apply(mnp_torque_map *map, const mnp_control_context *context, const double *a,
                          double *tau);

/* The same, into `torques`, if the pass has any. */
static inline void mnp_torque_map_update(mnp_torque_map *map, const mnp_control_context *context,
                                         mnp_pass pass, const double *a) {
    if (mnp_gives_torques(context, pass))
        mnp_torque_map_apply(map, context, a, map->torques);
}

/* T g at the reading, T (g − external) and T M a (nv each). The second leaves out the
 * disturbance: feedback may have to hold that, and must not be weakened for it. */
void mnp_torque_map_weight(mnp_torque_map *map, const mnp_control_context *context, double *tau);
void mnp_torque_map_holding(mnp_torque_map *map, const mnp_control_context *context, double *tau);
void mnp_torque_map_inertial(mnp_torque_map *map, const mnp_control_context *context,
                             const double *a, double *tau);

/* The torques (nv) of mnp_contact_forces_internal_change(). */
void mnp_torque_map_internal_change(mnp_torque_map *map, const mnp_control_context *context,
                                    const double *a, double *tau);

/* The seconds that the limits of jerk and effort rate need to change the acceleration by `a` (nv),
 * above zero. Overwrites `work` (nv). */
double mnp_slew_time(const mnp_control_context *context, mnp_torque_map *map, const double *a,
                     double *work);

/* ∂tau/∂x, for the acceleration and then any internal forces of contacts. It has nv rows. */
const mnp_matrix *mnp_torque_map_matrix(mnp_torque_map *map, const mnp_control_context *context);

/* Adds the internal forces `y` of a solve, which may have none, to what the torques exert. */
static inline void mnp_torque_map_add_internal(mnp_torque_map *map, const double *y,
                                               int32_t count) {
    if (count > 0)
        mnp_contact_forces_add_internal(map->contact_forces, y, map->external);
}

/* Remembers the loads of `torques`, and the acceleration `a` that they are to cause. */
void mnp_torque_map_commit(mnp_torque_map *map, const mnp_control_context *context,
                           const double *a);

#endif
