/* The forces of joint springs. */
#include "dynamics/springs.h"

#include "dynamics/friction.h"
#include "dynamics/queries.h"

#include <manip/friction.h>

/* forces += scale Gᵀ K (G q + offsets − rest) */
void mnp_add_spring_forces(const manip_model *model, const double *q, double scale,
                           double *forces) {
    const mnp_map *map = &model->map;
    const double *by_coordinate = q + (model->nq - model->nv);
    for (int32_t joint = 0; joint < model->tree.count; joint++) {
        const mnp_spring *spring = &model->joint_info[joint].spring;
        if (spring->stiffness == 0)
            continue;
        const double position = mnp_joint_rate(map, joint, by_coordinate) + map->offsets[joint];
        mnp_add_joint_force(map, joint, scale * spring->stiffness * (position - spring->rest),
                            forces);
    }
}

manip_status manip_spring_forces(manip_state *state, double *forces) {
    MNP_TRY(mnp_state_check(state, NULL));
    if (!forces)
        return MANIP_ERROR_ARGUMENT;
    const manip_model *model = mnp_state_model(state);
    memset(forces, 0, (size_t)model->nv * sizeof *forces);
    mnp_add_spring_forces(model, mnp_state_q(state), 1, forces);
    return MANIP_OK;
}
