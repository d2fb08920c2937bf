/* A contact that holds keeps its point at rest, J a + J̇ v = 0, along the axes on which
 * it can exert a force. Its engagement ρ scales its share of the load, its target and its bounds.
 */
#include "controller/contacts.h"

#include "math/pose.h"

int32_t mnp_contacts_max_rows(const mnp_contacts *contacts) {
    int32_t rows = 0;
    for (int32_t i = 0; i < contacts->count; i++)
        rows += mnp_is_rectangle(&contacts->list[i].cone) ? 6 : 3;
    return rows;
}

void mnp_contacts_allocate(mnp_contacts *contacts, int32_t nv, mnp_arena *arena) {
    const int32_t rows = mnp_contacts_max_rows(contacts);
    mnp_contacts made = {.list = contacts->list, .count = contacts->count, .switch_time = -1};
    double **vectors[] = {&made.accelerations, &made.targets, &made.slips};
    mnp_arena_vectors(arena, rows, vectors, MNP_COUNT(vectors));
    made.J = mnp_arena_matrix(arena, rows, nv);
    made.J.rows = 0;
    made.frame_jacobian = mnp_arena_matrix(arena, rows > 0 ? 6 : 0, nv);
    made.corners = mnp_arena_alloc(arena, mnp_max_corners(contacts), sizeof *made.corners);
    if (arena->base)
        *contacts = made;
}

static void advance_ramp(mnp_contact *contact, const mnp_control_context *context) {
    mnp_contact_ramp *ramp = &contact->next;
    if (!context->started) {
        *ramp = (mnp_contact_ramp){.engagement = contact->enabled, .rises = contact->enabled};
        return;
    }
    *ramp = contact->last;
    if (ramp->rises != contact->enabled) {
        ramp->rises = contact->enabled;
        ramp->start_engagement = ramp->engagement;
        ramp->start_force = ramp->force;
    }
    const double change =
        context->step_time / mnp_greater(contact->options.ramp_time, MNP_SMALLEST);
    ramp->engagement += ramp->rises ? change : -change;
    if (fabs(ramp->engagement - 0.5) > 0.5 - MNP_RAMP_ROUNDING)
        ramp->engagement = ramp->rises;
}

/* The greatest force falls in a line from the last one. It rises without bound, at first at a rate
 * that suits the robot's mass. */
static void bound_force(mnp_contact *contact, const mnp_control_context *context) {
    const mnp_contact_ramp *ramp = &contact->next;
    const double engagement = ramp->engagement;
    double most = INFINITY;
    if (!ramp->rises)
        most = ramp->start_force * engagement / ramp->start_engagement;
    else if (engagement < 1)
        most = ramp->start_force + MNP_CONTACT_RISE * context->mass *
                                       (engagement - ramp->start_engagement) / (1 - engagement);
    contact->max_force = mnp_lesser(contact->options.max_force, most);
    contact->min_force =
        mnp_lesser(engagement * engagement * contact->options.min_force, contact->max_force);
}

/* The rows of `axes` become two tangents and the `normal`. The first follows the column of R that
 * comes after the one nearest to the normal. */
static void find_axes(const double *R, const double *normal, double *axes) {
    double along[3];
    int32_t nearest = 2;
    mnp_unrotate(R, normal, along);
    for (int32_t i = 0; i < 2; i++)
        nearest = fabs(along[i]) > fabs(along[nearest]) ? i : nearest;
    mnp_rotation_column(R, (nearest + 1) % 3, axes);
    mnp_add3(axes, -along[(nearest + 1) % 3], normal, axes);
    mnp_scale(1 / mnp_length3(axes), 3, axes);
    mnp_cross(normal, axes, axes + 3);
    mnp_copy(normal, 3, axes + 6);
}

/* A contact's frame as its reference sees it. */
typedef struct {
    mnp_relative_motion motion;
    double axes[9];
    double center[3], lever[3]; /* from the frame's origin: to `point`, and to the contact */
} placement;

static placement place(mnp_contact *contact, manip_state *state, mnp_matrix *J) {
    const manip_contact_options *options = &contact->options;
    const mnp_pose identity = MNP_IDENTITY_POSE;
    placement at;
    if (options->reference >= 0) {
        at.motion = mnp_frame_relative(state, options->frame, options->reference, J, NULL);
    } else {
        mnp_frame_jacobian(state, options->frame, NULL, J);
        at.motion = mnp_frame_motion(state, options->frame);
    }
    const double *R = at.motion.pose.rotation;
    double normal[3];
    mnp_rotate(options->in == MANIP_IN_FRAME ? R : identity.rotation, options->normal, normal);
    const bool turns = options->in == MANIP_IN_FRAME || mnp_is_rectangle(&contact->cone);
    find_axes(turns ? R : identity.rotation, normal, at.axes);
    mnp_rotate(R, options->point, at.center);
    mnp_add3(at.center, -options->radius, normal, at.lever);

    mnp_add3(at.motion.pose.position, 1, at.lever, contact->pose.position);
    for (int i = 0; i < 9; i++)
        contact->pose.rotation[i] = at.axes[i % 3 * 3 + i / 3];
    if (options->reference >= 0) {
        const mnp_pose reference = mnp_frame_pose(state, options->reference);
        contact->pose = mnp_compose(&reference, &contact->pose);
    }
    return at;
}

/* A ball touches at a point that is not fixed in it, so only its centre has a centripetal term.
 *
 * A light foot that slips would speed up for as long as it is pushed at the edge of its cone. So
 * the cone narrows with the speed of the slip. */
static void write_rows(mnp_contacts *self, mnp_contact *contact, const placement *at,
                       const mnp_control_context *context) {
    const mnp_wrench_cone *cone = &contact->cone;
    const double *twist = at->motion.twist;
    double selection[6][6] = {{0}}, bias[6];
    double swing[3], squared_slip = 0;
    mnp_copy(at->motion.bias, 6, bias);
    mnp_cross(twist + 3, at->center, swing);
    mnp_add_cross(twist + 3, swing, bias);
    for (int32_t i = 0; i < cone->size; i++) {
        const ptrdiff_t axis = cone->axes[i];
        double *row = selection[i];
        mnp_copy(at->axes + axis % 3 * 3, 3, row + axis / 3 * 3);
        mnp_add_cross(at->lever, row, row + 3);
        const double rate = mnp_dot6(row, twist), lever = axis < 3 ? axis < 2 : cone->scales[i];
        self->accelerations[contact->first_row + i] = -mnp_dot6(row, bias);
        contact->slip[i] = rate;
        squared_slip += lever * rate * lever * rate;
    }
    contact->grip = 1 / (1 + sqrt(squared_slip) / MNP_SLIP_SPEED);
    const mnp_matrix rows = mnp_rows(&self->J, contact->first_row, cone->size);
    context->k->multiply(selection[0], 6, 1, &self->frame_jacobian, &rows);
}

/* Under a passive base only servos need the damping in the rows: their commands would drift. */
static void damp_slip(mnp_contacts *self, mnp_contact *contact,
                      const mnp_control_context *context) {
    const double damping =
        mnp_lesser(contact->options.damping,
                   MNP_CAPPED_GAIN_PER_STEP / (context->options.period + context->horizon));
    const int32_t first = contact->first_row, size = contact->cone.size;
    bool in_rows = context->base.count == 0 || context->drives[context->base.count - 1].actuated;
    for (int32_t j = 0; context->servo_count > 0 && j < context->nv; j++)
        for (int32_t i = 0; j >= context->base.count && context->drives[j].servoed && i < size; i++)
            in_rows |= mnp_row(&self->J, first + i)[j] != 0;
    contact->limb_damping = in_rows ? 0 : damping;
    if (in_rows)
        mnp_add_scaled(-damping, contact->slip, size, self->accelerations + first);
}

/* Whether it moves too fast at `v` (nv) to be touching anything. */
static bool is_lost(const mnp_contacts *self, const mnp_contact *contact, const mnp_kernels *k,
                    const double *v) {
    const mnp_matrix rows = mnp_rows(&self->J, contact->first_row, contact->cone.size);
    double rates[6];
    mnp_apply(k, &rows, v, rates);
    for (int32_t i = 0; i < rows.rows; i++)
        rates[i] *= contact->cone.axes[i] < 3 ? 1 / MNP_LOST_SPEED : 1 / MNP_LOST_ANGULAR_SPEED;
    return mnp_dot(rates, rates, rows.rows) > 1;
}

/* A contact that is being made takes over from the acceleration that its frame had. */
static void blend_accelerations(mnp_contacts *self, mnp_contact *contact,
                                const double *last_acceleration) {
    mnp_contact_ramp *ramp = &contact->next;
    double *accelerations = self->accelerations + contact->first_row;
    for (int32_t i = 0; ramp->engagement < 1 && i < contact->cone.size; i++) {
        double *free = &ramp->free_acceleration[contact->cone.axes[i]];
        if (contact->last.engagement == 0)
            *free = mnp_dot(mnp_row(&self->J, contact->first_row + i), last_acceleration,
                            self->J.columns);
        if (ramp->rises && ramp->start_engagement == 0)
            accelerations[i] += (1 - ramp->engagement) * (*free - accelerations[i]);
    }
}

static void write_targets(mnp_contacts *self, const mnp_contact *contact, manip_state *state) {
    const double engagement = contact->next.engagement;
    double target[6];
    mnp_copy(contact->target, 6, target);
    if (contact->target_in == MANIP_IN_FRAME) {
        const mnp_pose frame = mnp_frame_pose(state, contact->options.frame);
        mnp_rotate6(frame.rotation, target, target);
    }
    mnp_unrotate6(contact->pose.rotation, target, target);
    for (int32_t i = 0; i < contact->cone.size; i++)
        self->targets[contact->first_row + i] = engagement * target[contact->cone.axes[i]];
}

/* A contact that is lost ends at once, and is made anew when its frame has slowed down. Pushing on
 * would thrash the limbs of a robot that has fallen. */
manip_status mnp_contacts_evaluate(mnp_contacts *self, const mnp_control_context *context,
                                   const double *last_acceleration) {
    manip_status flags = MANIP_OK;
    self->J.rows = 0;
    self->switch_time = -1;
    for (mnp_contact *contact = self->list; contact < self->list + self->count; contact++) {
        const bool held = context->started && contact->last.engagement > 0;
        advance_ramp(contact, context);
        if (mnp_contact_holds(contact)) {
            contact->first_row = self->J.rows;
            const placement at = place(contact, context->state, &self->frame_jacobian);
            write_rows(self, contact, &at, context);
            if (is_lost(self, contact, context->k, context->v) ||
                is_lost(self, contact, context->k, mnp_state_v(context->measured_state))) {
                contact->next = (mnp_contact_ramp){0};
                flags |= contact->enabled ? MANIP_OUTSIDE_LIMIT : MANIP_OK;
                continue;
            }
            self->J.rows += contact->cone.size;
            damp_slip(self, contact, context);
            blend_accelerations(self, contact, last_acceleration);
            write_targets(self, contact, context->state);
            bound_force(contact, context);
        }
        if (context->started && mnp_contact_holds(contact) != held)
            self->switch_time = mnp_greater(self->switch_time, contact->options.ramp_time);
    }
    return flags;
}

void mnp_contacts_last_forces(const mnp_contacts *self, double *forces) {
    for (const mnp_contact *contact = self->list; contact < self->list + self->count; contact++) {
        double wrench[6];
        mnp_unrotate6(contact->pose.rotation, contact->wrench, wrench);
        for (int32_t i = 0; mnp_contact_holds(contact) && i < contact->cone.size; i++)
            forces[contact->first_row + i] = wrench[contact->cone.axes[i]];
    }
}

uint32_t mnp_contacts_held_axes(const mnp_contacts *self, int32_t frame, int32_t reference) {
    uint32_t axes = 0;
    for (const mnp_contact *contact = self->list; contact < self->list + self->count; contact++)
        if (mnp_contact_holds(contact) && contact->cone.friction > 0 &&
            contact->options.frame == frame && contact->options.reference == reference)
            axes |= mnp_is_rectangle(&contact->cone) ? MANIP_AXES_ALL : MANIP_AXES_POSITION;
    return axes;
}

void mnp_contacts_clip(const mnp_contacts *self, double *forces) {
    for (const mnp_contact *contact = self->list; contact < self->list + self->count; contact++)
        if (mnp_contact_holds(contact))
            mnp_wrench_cone_clip(&contact->cone, contact->max_force, forces + contact->first_row);
}

void mnp_contacts_commit(mnp_contacts *self, const double *forces) {
    for (mnp_contact *contact = self->list; contact < self->list + self->count; contact++) {
        mnp_zero(contact->wrench, 6);
        for (int32_t i = 0; mnp_contact_holds(contact) && i < contact->cone.size; i++)
            contact->wrench[contact->cone.axes[i]] = forces[contact->first_row + i];
        contact->next.force = contact->wrench[2];
        mnp_rotate6(contact->pose.rotation, contact->wrench, contact->wrench);
        contact->last = contact->next;
    }
}
