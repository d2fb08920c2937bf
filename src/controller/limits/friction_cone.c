/* The limits on each contact's wrench, which is linear in the acceleration and the internal forces:
 *
 *     face · f ≤ 0        min force ≤ normal force ≤ max force
 *
 * In the first, the normal force counts only by the contact's grip. On a servoed base they must
 * also hold without its acceleration, or it would speed up for ever to keep the robot from tipping.
 */
#include "controller/limits/friction_cone.h"

static int64_t max_rows(const mnp_limit *self) {
    return (int64_t)(1 + self->context->has_servoed_base) * (MNP_MAX_CONE_FACES + 2) *
           self->torque_map->contacts->count;
}

static bool forces_hold(mnp_torque_map *map, const double *a) {
    const mnp_contacts *contacts = map->contacts;
    double *forces = mnp_contact_forces_at(map->contact_forces, a);
    for (const mnp_contact *c = contacts->list; c < contacts->list + contacts->count; c++) {
        if (!mnp_contact_holds(c))
            continue;
        double *f = forces + c->first_row;
        const double normal = f[c->cone.normal];
        f[c->cone.normal] *= c->grip;
        const double excess =
            mnp_greater(mnp_wrench_cone_excess(&c->cone, f),
                        mnp_greater(c->min_force - normal, normal - c->max_force));
        if (!(excess <= MNP_FEASIBILITY_TOLERANCE))
            return false;
    }
    return true;
}

bool mnp_cones_hold(mnp_torque_map *map, const mnp_control_context *context, const double *a) {
    if (!mnp_stands(map->contacts, context))
        return true;
    if (!context->has_servoed_base)
        return forces_hold(map, a);
    double *without_base = map->contact_forces->joint_forces;
    mnp_drop_servoed_base(context, a, context->nv, without_base);
    return forces_hold(map, a) && forces_hold(map, without_base);
}

/* `f` is the contact's wrench without any acceleration, and `map` its rows of ∂f/∂x. */
static void append_contact(const mnp_kernels *k, const mnp_contact *contact, const double *f,
                           const mnp_matrix *map, mnp_row_source source,
                           mnp_hqp_inequalities *rows) {
    const mnp_wrench_cone *cone = &contact->cone;
    const mnp_row_label label = {source, MNP_NEVER_YIELDS};
    const mnp_matrix faces = mnp_rows(&rows->C, rows->C.rows, cone->face_count);
    double narrowed[MNP_MAX_CONE_FACES][6];
    memcpy(narrowed, cone->faces, sizeof narrowed);
    for (int32_t i = 0; i < cone->face_count; i++) {
        narrowed[i][cone->normal] *= contact->grip;
        mnp_inequalities_append(rows, -INFINITY, -mnp_dot(narrowed[i], f, cone->size), label);
    }
    k->multiply(narrowed[0], 6, 1, map, &faces);

    const double *row = mnp_row(map, cone->normal), normal = f[cone->normal];
    const double least = cone->face_count > 0 ? -INFINITY : 0; /* the faces see to that */
    if (least == 0 || !isinf(contact->max_force))
        mnp_copy(row, map->columns,
                 mnp_inequalities_append(rows, least - normal, contact->max_force - normal, label));
    if (contact->min_force > 0)
        mnp_copy(row, map->columns,
                 mnp_inequalities_append(rows, contact->min_force - normal, INFINITY,
                                         (mnp_row_label){source, MNP_MIN_FORCE_FIRMNESS}));
}

void mnp_append_cones(mnp_torque_map *map, const mnp_control_context *context, int32_t kind,
                      mnp_hqp_inequalities *rows) {
    const mnp_contacts *contacts = map->contacts;
    mnp_contact_forces *forces = map->contact_forces;
    if (!mnp_stands(contacts, context))
        return;
    mnp_contact_forces_form_map(forces, context);
    mnp_inequalities_add_auxiliary(rows, forces->internal_count);
    const double *f = mnp_contact_forces_at(forces, NULL);
    const int32_t first = rows->C.rows;
    for (int32_t i = 0; i < contacts->count; i++) {
        const mnp_contact *contact = contacts->list + i;
        if (!mnp_contact_holds(contact))
            continue;
        const mnp_matrix own = mnp_rows(&forces->map, contact->first_row, contact->cone.size);
        append_contact(context->k, contact, f + contact->first_row, &own, (mnp_row_source){kind, i},
                       rows);
    }
    if (context->has_servoed_base)
        mnp_repeat_without_base(context, first, rows);
}

static manip_status append(const mnp_limit *self, mnp_pass pass, mnp_hqp_inequalities *rows) {
    if (pass.derivative == MNP_ACCELERATIONS)
        mnp_append_cones(self->torque_map, self->context, self->kind, rows);
    return MANIP_OK;
}

static bool holds(const mnp_limit *self, mnp_pass pass, const double *solution,
                  const double *motion) {
    (void)solution;
    return pass.derivative != MNP_ACCELERATIONS ||
           mnp_cones_hold(self->torque_map, self->context, motion);
}

const mnp_limit_type mnp_cone_limit = {.max_rows = max_rows, .append = append, .holds = holds};
