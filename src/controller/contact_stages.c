/* The calls from a step into the contacts' parts. */
#include "controller/contact_stages.h"

#include "controller/pressing.h"

/* The observer finds a force that is missing, and the plan asks for the acceleration that this lack
 * causes, M⁻¹ d less that with the normals held. The torques are as if nothing had been found, but
 * they pass through the limits. */
static manip_status find_yielding(manip_controller *self) {
    const mnp_control_context *context = &self->context;
    mnp_inverse_inertia *inertia = &self->task_work.inertia;
    const mnp_contacts *contacts = &self->contacts;
    const double *d = self->estimator.next.disturbance;
    double *yielding = self->contact_switch.yielding;
    MNP_TRY(mnp_inverse_inertia_hold_constraints(inertia, context, &self->torque_map));
    mnp_apply_transposed(context->k, &inertia->held, d, yielding);
    for (const mnp_contact *c = contacts->list; c < contacts->list + contacts->count; c++) {
        const mnp_matrix normal = mnp_rows(&contacts->J, c->first_row + c->cone.normal, 1);
        if (mnp_contact_holds(c))
            mnp_inverse_inertia_hold(inertia, context, &normal);
    }
    mnp_apply_transposed(context->k, &inertia->held, d, inertia->response);
    mnp_add_scaled(-1, inertia->response, context->nv, yielding);
    return MANIP_OK;
}

static bool observes_contacts(const manip_controller *self) {
    return mnp_has_contacts(&self->contacts) && mnp_observes(&self->context) &&
           self->context.torque_count > 0;
}

manip_status mnp_contact_stage_begin(manip_controller *self) {
    mnp_control_context *context = &self->context;
    mnp_inverse_inertia *inertia = &self->task_work.inertia;
    mnp_contact_forces *forces = &self->work.contact_forces;
    manip_status flags = mnp_contacts_evaluate(&self->contacts, context, mnp_last_motion(self));
    if (mnp_has_contacts(&self->contacts) && context->passive_count == 0)
        flags |=
            mnp_limit_pressing(&self->contacts, context, forces->missing, forces->joint_forces);
    mnp_balance_update(&self->balance, &self->contacts, context);
    context->goals_changed |= self->contacts.switch_time >= 0;
    for (int32_t i = 0; i < self->task_count; i++) {
        const manip_task_options *task = &self->tasks[i]->options;
        mnp_task_leave_out(self->tasks[i],
                           mnp_contacts_held_axes(&self->contacts, task->frame, task->reference));
    }
    if (!observes_contacts(self))
        return flags;
    if (self->work.first_task > 1)
        MNP_TRY(find_yielding(self));
    MNP_TRY(mnp_inverse_inertia_start(inertia, context, &self->torque_map));
    mnp_estimator_leave_out_contacts(&self->estimator, context, &inertia->held,
                                     self->work.first_task > 1 ? self->contact_switch.yielding
                                                               : NULL);
    return flags;
}

/* A light foot that rocks or slips looks like a large drift of its joints. The plan holds the foot,
 * so the limits would throw the whole robot to make up for that. */
void mnp_contact_stage_project_drift(manip_controller *self) {
    mnp_hqp_cascade *cascade = &self->work.cascade;
    double *drift = self->torque_map.drift, *weighted = self->work.contact_forces.joint_forces;
    if (cascade->nonempty_count == 0 || !cascade->nonempty[0]->is_equality)
        return;
    mnp_weigh(self->context.k, self->work.problem.metric, drift, weighted);
    mnp_zero(drift, self->context.nv);
    mnp_hqp_add_below_level(cascade, cascade->nonempty[0], weighted, drift);
    for (int32_t i = 0; i < self->context.nv; i++)
        drift[i] *= !self->context.drives[i].servoed;
}

void mnp_contact_stage_plan(manip_controller *self, double *a) {
    if (self->work.first_task > 1 && observes_contacts(self))
        mnp_shift_solution(&self->work.cascade, 1, 1, self->contact_switch.yielding,
                           self->contact_switch.weighted, a);
    mnp_contact_switch_blend(&self->contact_switch, &self->contacts, &self->context,
                             &self->work.cascade, self->work.first_task,
                             self->last_motions[MNP_ACCELERATIONS], a);
    if (mnp_has_contacts(&self->contacts))
        mnp_contact_forces_follow_loads(&self->work.contact_forces, &self->context, a);
}

/* Writes the torques that were sent less the planned ones. Returns the least ratio of
 * an effort limit to a planned torque, up to 1. */
static double find_missing_torques(const manip_controller *self, double *missing) {
    const mnp_control_context *context = &self->context;
    const double *planned = self->torque_map.torques;
    double fraction = 1;
    for (int32_t i = 0; i < context->nv; i++) {
        const double effort = context->limits[MANIP_LIMIT_EFFORT][i];
        const double sent = self->drives.next.command[i] + self->drives.gravity[i];
        if (context->drives[i].takes_torque && fraction * fabs(planned[i]) > effort)
            fraction = effort / fabs(planned[i]);
        missing[i] = context->drives[i].takes_torque ? sent - planned[i] : 0;
    }
    return fraction;
}

/* A plan that no drive can carry out must not reach the predictor, which would feed it back. */
manip_status mnp_contact_stage_finish(manip_controller *self, double *a) {
    const mnp_control_context *context = &self->context;
    const int32_t n = context->nv, m = self->contacts.J.rows;
    mnp_contact_forces *forces = &self->work.contact_forces;
    double *missing = forces->missing;
    double *change = mnp_contact_forces_at(forces, a);
    const double fraction = find_missing_torques(self, missing);
    for (int32_t i = 0; i < m; i++)
        forces->planned[i] = fraction * change[i];
    mnp_contacts_clip(&self->contacts, forces->planned);
    for (int32_t i = 0; i < m; i++)
        change[i] = forces->planned[i] - change[i];
    const double rounding = MNP_FORCE_ROUNDING * context->mass;
    if (mnp_dot(change, change, m) + mnp_dot(missing, missing, n) <= rounding * rounding)
        return MANIP_OK;

    mnp_inverse_inertia *inertia = &self->task_work.inertia;
    if (context->base.in_base_axes)
        mnp_from_heading(context->base.heading, missing);
    mnp_apply_transposed(context->k, &self->contacts.J, change, forces->joint_forces);
    mnp_add_scaled(1, forces->joint_forces, n, missing);
    MNP_TRY(mnp_inverse_inertia_hold_constraints(inertia, context, &self->torque_map));
    mnp_apply_transposed(context->k, &inertia->held, missing, inertia->response);
    mnp_add_scaled(1, inertia->response, n, a);
    return MANIP_LIMITED | MANIP_OUTSIDE_LIMIT;
}

void mnp_contact_stage_commit(manip_controller *self) {
    mnp_contacts_commit(&self->contacts, self->work.contact_forces.planned);
    mnp_contact_switch_commit(&self->contact_switch);
}
