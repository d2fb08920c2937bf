/* Hybrid force and motion control (Raibert and Craig, 1981). With e = desired − measured, torque
 * drives apply
 *
 *     f = desired + kp e + ki ∫e
 *
 * The part of f that the surroundings are expected to meet is an external force. The rest is the
 * acceleration Λ⁻¹ (expected − f) with the task's other rows held, so it passes through the
 * priorities and the limits. An observer finds what they do meet, so with one nothing is taken on
 * trust. Servos yield at the velocity −admittance · e. */
#include "controller/tasks/force_control.h"

#include "controller/tasks/gains.h"

static double applied_force(mnp_task *task, const mnp_control_context *context,
                            const mnp_task_row *row) {
    const manip_task_options *options = &task->options;
    int32_t i = row->axis;
    double step = context->step_time * options->force_integral_gain[i] * row->error;
    double limit = options->force_integral_limit[i];
    task->next_integral[i] = mnp_clip(task->integral[i] + step, -limit, limit);
    return task->desired[i] + options->force_gain[i] * row->error + task->next_integral[i];
}

/* From 0 to 1. Surroundings that meet much of the desired wrench will meet a little more or less,
 * and those that meet none of it will not. Without a sensor the contact is taken on trust. */
static double contact_fraction(const mnp_task *task) {
    double met = INFINITY;
    if (!task->has_measurement)
        return 1;
    for (int32_t i = task->motion_count; i < task->row_count; i++) {
        int32_t axis = task->rows[i].axis;
        if (task->desired[axis] != 0)
            met = mnp_lesser(met, task->measured[axis] /
                                      (MNP_FULL_CONTACT_FRACTION * task->desired[axis]));
    }
    return isinf(met) ? 0 : pow(mnp_clip(met, 0, 1), 2);
}

/* The limits must hold even if nothing meets the joint forces in `unmeasured`, which are taken on
 * trust. Gives the fraction of them that leaves room for that, and tells the map the acceleration
 * by which the robot would then be off. */
static double trusted_fraction(const mnp_control_context *context, mnp_inverse_inertia *inertia,
                               mnp_torque_map *map) {
    double fraction = 1;
    mnp_apply_transposed(context->k, &inertia->held, inertia->unmeasured, inertia->response);
    for (int32_t i = 0; i < context->nv; i++) {
        double room = MNP_MAX_UNMEASURED_FRACTION *
                      mnp_lesser(context->limits[MANIP_LIMIT_ACCELERATION][i],
                                 context->speed_gain * context->limits[MANIP_LIMIT_VELOCITY][i]);
        if (context->drives[i].actuated && fraction * fabs(inertia->response[i]) > room)
            fraction = room / fabs(inertia->response[i]);
    }
    mnp_add_scaled(-fraction, inertia->response, context->nv, map->without_contact);
    return fraction;
}

/* Splits the joint forces into external ones and accelerations. The task's `joint_forces` are those
 * of measured − f. Without a sensor, what is not trusted is dropped: as an acceleration it would
 * press on a surface with a force that the plan knows nothing of. */
static manip_status split_forces(mnp_task *task, const mnp_control_context *context,
                                 mnp_inverse_inertia *inertia, mnp_torque_map *map) {
    mnp_matrix rows = mnp_task_rows(task, task->row_count);
    mnp_matrix motion_rows = mnp_task_rows(task, task->motion_count);
    double *terms = mnp_task_feedback(task, MNP_ACCELERATIONS);
    MNP_TRY(mnp_inverse_inertia_start(inertia, context, map));
    double trusted = trusted_fraction(context, inertia, map);
    mnp_add_scaled(trusted, inertia->unmeasured, context->nv, map->external);
    mnp_add_scaled(task->has_measurement ? trusted : 1, inertia->unmeasured, context->nv,
                   task->joint_forces);
    mnp_inverse_inertia_hold(inertia, context, &motion_rows);
    mnp_apply_transposed(context->k, &inertia->held, task->joint_forces, inertia->response);
    for (int32_t i = task->motion_count; i < task->row_count; i++)
        terms[i] += mnp_dot(mnp_row(&rows, i), inertia->response, context->nv);
    return MANIP_OK;
}

manip_status mnp_force_rows_write(mnp_task *task, const mnp_control_context *context,
                                  mnp_inverse_inertia *inertia, mnp_torque_map *map) {
    mnp_matrix rows = mnp_task_rows(task, task->row_count);
    manip_status flags = MANIP_OK;
    bool by_torques = false;
    double contact = mnp_observes(context) ? 0 : contact_fraction(task);
    mnp_copy(map->disturbance, context->nv, task->joint_forces);
    mnp_zero(inertia->unmeasured, context->nv);
    for (int32_t i = task->motion_count; i < task->row_count; i++) {
        mnp_task_row *row = &task->rows[i];
        int32_t axis = row->axis;
        double measured = task->has_measurement ? task->measured[axis] : 0;
        row->error = task->has_measurement ? task->desired[axis] - measured : 0;
        if (!task->started)
            task->integral[axis] = 0;
        task->next_integral[axis] = 0;
        double velocity = -row->scale * task->options.admittance[axis] * row->error;
        mnp_task_desired(task, MNP_VELOCITIES)[i] = 0;
        mnp_task_feedback(task, MNP_VELOCITIES)[i] = velocity;
        mnp_feedback_include(&task->level->feedback[MNP_VELOCITIES], MNP_VELOCITY_HORIZON_RATE,
                             MNP_VELOCITY_HORIZON_RATE);
        if (!context->solves[MNP_ACCELERATIONS])
            continue;
        double damping =
            mnp_stable_gains((mnp_gains){0, task->options.damping[axis]}, context->options.period,
                             task->level->hindrance.lag, &flags)
                .damping;
        mnp_feedback_include(&task->level->feedback[MNP_ACCELERATIONS],
                             fmax(damping, MNP_VELOCITY_HORIZON_RATE) * MNP_VELOCITY_HORIZON_RATE,
                             MNP_VELOCITY_HORIZON_RATE);
        mnp_task_desired(task, MNP_ACCELERATIONS)[i] =
            row->scale * (row->acceleration - damping * row->rate);
        mnp_task_feedback(task, MNP_ACCELERATIONS)[i] = damping * velocity;
        const double *J = mnp_row(&rows, i);
        if (!mnp_is_moved_by_torques(context, J))
            continue;
        by_torques = true;
        double applied = applied_force(task, context, row);
        mnp_task_feedback(task, MNP_ACCELERATIONS)[i] = 0;
        mnp_add_scaled(measured / row->scale, J, context->nv, map->external);
        mnp_add_scaled(contact * (applied - measured) / row->scale, J, context->nv,
                       inertia->unmeasured);
        mnp_add_scaled((measured - applied) / row->scale, J, context->nv, task->joint_forces);
    }
    if (by_torques)
        MNP_TRY(split_forces(task, context, inertia, map));
    return flags;
}

/* Anti-windup: while any drive is saturated, an integral may only shrink. */
void mnp_force_rows_commit(mnp_task *task, const mnp_control_context *context) {
    bool saturated = false;
    for (int32_t i = 0; i < context->nv; i++)
        saturated = saturated || context->active_limits[i] & 1U << MANIP_LIMIT_EFFORT;
    for (int32_t i = task->motion_count; i < task->row_count; i++) {
        int32_t axis = task->rows[i].axis;
        if (!saturated || fabs(task->next_integral[axis]) < fabs(task->integral[axis]))
            task->integral[axis] = task->next_integral[axis];
    }
}
