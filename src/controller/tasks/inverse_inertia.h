/* How the robot accelerates under a force, for impedances and force rows. */
#ifndef MNP_CONTROLLER_TASKS_INVERSE_INERTIA_H
#define MNP_CONTROLLER_TASKS_INVERSE_INERTIA_H

#include "controller/torque_map.h"

typedef struct {
    bool is_known;                 /* at this step */
    mnp_matrix inverse_mass;       /* M⁻¹ with the servos held, and zero for those */
    mnp_matrix held;               /* the same with further rows held */
    double *unmeasured, *response; /* nv each: joint forces of force rows, and accelerations */
} mnp_inverse_inertia;

void mnp_inverse_inertia_allocate(mnp_inverse_inertia *self, const mnp_control_context *context,
                                  mnp_arena *arena);

/* Finds `inverse_mass`, once in a step. */
manip_status mnp_inverse_inertia_update(mnp_inverse_inertia *self,
                                        const mnp_control_context *context);

/* Makes `held` the inverse mass with the map's constraints held. The second holds its contacts too.
 */
manip_status mnp_inverse_inertia_hold_constraints(mnp_inverse_inertia *self,
                                                  const mnp_control_context *context,
                                                  const mnp_torque_map *map);
manip_status mnp_inverse_inertia_start(mnp_inverse_inertia *self,
                                       const mnp_control_context *context,
                                       const mnp_torque_map *map);

/* Holds `rows` too. */
void mnp_inverse_inertia_hold(mnp_inverse_inertia *self, const mnp_control_context *context,
                              const mnp_matrix *rows);

#endif
