/* Each target is clipped to its cone. Then all are scaled by the largest s ≤ 1 with
 *
 *     |gravity − s Jᵀ f| ≤ fraction · effort */
#include "controller/pressing.h"

static bool clip_to_cone(const mnp_contact *contact, double rounding, double *target) {
    const mnp_wrench_cone *cone = &contact->cone;
    double lost[6];
    target[cone->normal] = mnp_greater(target[cone->normal], contact->min_force);
    mnp_copy(target, cone->size, lost);
    mnp_wrench_cone_clip(cone, contact->max_force, target);
    mnp_add_scaled(-1, target, cone->size, lost);
    return mnp_dot(lost, lost, cone->size) > rounding * rounding;
}

static double bearable_fraction(const mnp_contacts *contacts, const mnp_control_context *context,
                                double *loads, double *pressing) {
    double fraction = 1;
    mnp_gravity_forces(context->state, loads);
    mnp_apply_transposed(context->k, &contacts->J, contacts->targets, pressing);
    mnp_to_drive_axes(&context->base, loads);
    mnp_to_drive_axes(&context->base, pressing);
    for (int32_t i = 0; i < context->nv; i++) {
        const double most = MNP_STANDING_EFFORT_FRACTION * context->limits[MANIP_LIMIT_EFFORT][i];
        const double room = mnp_greater(most + copysign(1, pressing[i]) * loads[i], 0);
        if (context->drives[i].takes_torque && fraction * fabs(pressing[i]) > room)
            fraction = room / fabs(pressing[i]);
    }
    return fraction;
}

manip_status mnp_limit_pressing(mnp_contacts *contacts, const mnp_control_context *context,
                                double *loads, double *pressing) {
    bool clipped = false;
    for (const mnp_contact *c = contacts->list; c < contacts->list + contacts->count; c++)
        if (mnp_contact_holds(c))
            clipped |= clip_to_cone(c, MNP_FORCE_ROUNDING * context->mass,
                                    contacts->targets + c->first_row);
    const double fraction = bearable_fraction(contacts, context, loads, pressing);
    mnp_scale(fraction, contacts->J.rows, contacts->targets);
    return clipped || fraction < 1 ? MANIP_LIMITED : MANIP_OK;
}
