/* The forces of a scene's contacts, constant over a substep h.
 *
 * Each point has a spring k and a damper c, both taken at the end of the substep, which is stable
 * for any mass. With u the relative velocity then, the depth d, the stretch s and K = k h + c,
 *
 *     normal:      f = K (b − u), at least 0      b = k d / K, or d / h across a gap
 *     tangential:  f = K (b − u), at most μ N     b = −k s / K
 *
 * and u = u₀ + W f, where W = h J M⁻¹ Jᵀ. Projected Gauss-Seidel solves that point by point, from
 * the last substep's forces. What it leaves unsolved shows in d and s, and so does not add up. */
#include "base/ranges.h"
#include "sim/scene_contact.h"

/* A sweep that changes no force by this fraction of the largest is the last. */
#define TOLERANCE 1e-8
enum { MAX_SWEEPS = 200 };

/* One body's share of one axis of a contact. */
typedef struct {
    int32_t length; /* 0 for a body that forces do not move */
    double *jacobian, *response, *velocity_change;
} body_row;

static body_row find_row(const manip_simulator *self, int32_t contact, int axis, int side) {
    const mnp_contact_workspace *work = self->touching;
    const ptrdiff_t at = (3 * contact + axis) * mnp_contact_row_length(self) + (side ? 0 : 6);
    const int32_t object = work->rows[contact].objects[side];
    body_row row = {side ? 0 : self->model->nv, work->jacobians + at, work->responses + at,
                    work->velocity_change};
    if (object >= 0) {
        row.length = 6;
        row.velocity_change = work->objects[object].velocity_change;
    }
    return row;
}

/* The wrench, about the point from which `lever` starts, of a force along `direction`. */
static void line_of_force(const double *lever, double scale, const double *direction,
                          double *wrench) {
    mnp_set3(wrench, scale * direction[0], scale * direction[1], scale * direction[2]);
    mnp_cross(lever, wrench, wrench + 3);
}

/* The two below write a side's row, and return its acceleration along the axis without contact. */
static double object_row(const manip_simulator *self, int32_t object, const double *wrench,
                         body_row row) {
    const mnp_object_dynamics *dynamics = &self->touching->objects[object];
    mnp_copy(wrench, 6, row.jacobian);
    mnp_copy(wrench, 3, row.response);
    mnp_scale(1 / self->objects[object].mass, 3, row.response);
    mnp_rotate(dynamics->inverse_inertia, wrench + 3, row.response + 3);
    mnp_scale(self->substep, 6, row.response);
    return mnp_dot6(wrench, dynamics->acceleration);
}

static double robot_row(const manip_simulator *self, const double *bias, const double *wrench,
                        body_row row) {
    const mnp_contact_workspace *work = self->touching;
    const int32_t nv = row.length;
    mnp_zero(row.jacobian, nv);
    mnp_zero(row.response, nv);
    for (int k = 0; k < 6; k++)
        mnp_add_scaled(wrench[k], mnp_row(&work->shape_jacobian, k), nv, row.jacobian);
    for (int32_t i = 0; i < nv; i++)
        if (row.jacobian[i] != 0)
            mnp_add_scaled(self->substep * row.jacobian[i], work->load_response + i * nv, nv,
                           row.response);
    return mnp_dot6(wrench, bias) + mnp_dot(row.jacobian, self->rate + self->model->nq, nv);
}

/* An entry of W. */
static double coupling(const manip_simulator *self, int32_t contact, int axis, int other_axis) {
    double sum = 0;
    for (int side = 0; side < 2; side++) {
        const body_row row = find_row(self, contact, axis, side);
        sum +=
            mnp_dot(row.jacobian, find_row(self, contact, other_axis, side).response, row.length);
    }
    return sum;
}

/* 1 / K */
static double compliance(const manip_simulator *self, const mnp_contact_law *law) {
    return 1 / (law->stiffness * self->substep + law->damping);
}

/* `bias` is J̇ v of the robot's shape, if the first side is one. */
static void write_rows(const manip_simulator *self, int32_t i, const double *bias) {
    const mnp_scene_contact *contact = &self->next.contacts[i];
    mnp_contact_rows *rows = &self->touching->rows[i];
    const double h = self->substep, R = compliance(self, &rows->law);
    const double recovery = rows->law.stiffness * R;
    for (int k = 0; k < 3; k++) {
        const double *axis = rows->axes[k];
        double wrench[6], rate = mnp_dot3(axis, rows->bias);
        line_of_force(contact->lever, 1, axis, wrench);
        rate += contact->frame >= 0
                    ? robot_row(self, bias, wrench, find_row(self, i, k, 0))
                    : object_row(self, rows->objects[0], wrench, find_row(self, i, k, 0));
        line_of_force(rows->other_lever, -1, axis, wrench);
        if (rows->objects[1] >= 0)
            rate += object_row(self, rows->objects[1], wrench, find_row(self, i, k, 1));
        const double target = k > 0 ? -recovery * mnp_dot3(axis, contact->stretch)
                                    : rows->depth * (rows->depth > 0 ? recovery : 1 / h);
        rows->error[k] = mnp_dot3(axis, rows->velocity) + h * rate - target;
    }
    rows->diagonal[0] = coupling(self, i, 0, 0) + R;
    rows->diagonal[1] = coupling(self, i, 1, 1) + R;
    rows->diagonal[2] = coupling(self, i, 1, 2);
    rows->diagonal[3] = coupling(self, i, 2, 2) + R;
}

/* The contacts of the robot come first, and their forces in self->next are still zero. A servo's
 * acceleration is linear in time, so its mean is that at mid-step. */
static manip_status write_all_rows(manip_simulator *self, manip_state *state) {
    mnp_contact_workspace *work = self->touching;
    const mnp_scene_contact *contacts = self->next.contacts;
    double bias[6] = {0};
    if (contacts->frame >= 0) {
        MNP_TRY(mnp_equations_of_motion(self, state, 0.5, self->next.y, self->rate));
        MNP_TRY(mnp_load_response(self, state, self->rate + self->model->nq, work->load_response));
    }
    for (int32_t i = 0; i < self->next.contact_count; i++) {
        if (contacts[i].frame >= 0 && (i == 0 || contacts[i].keys[0] != contacts[i - 1].keys[0])) {
            mnp_frame_jacobian(state, contacts[i].frame, contacts[i].anchor, &work->shape_jacobian);
            mnp_frame_bias(state, contacts[i].frame, contacts[i].anchor, bias);
        }
        write_rows(self, i, bias);
    }
    return MANIP_OK;
}

static void push(const manip_simulator *self, int32_t contact, int axis, double force) {
    for (int side = 0; side < 2 && force != 0; side++) {
        const body_row row = find_row(self, contact, axis, side);
        mnp_add_scaled(force, row.response, row.length, row.velocity_change);
    }
}

/* u − b + f / K, which is zero where the force is within its bounds. */
static double residual(const manip_simulator *self, int32_t contact, int axis) {
    const mnp_contact_rows *rows = &self->touching->rows[contact];
    double sum = rows->error[axis] + rows->force[axis] * compliance(self, &rows->law);
    for (int side = 0; side < 2; side++) {
        const body_row row = find_row(self, contact, axis, side);
        sum += mnp_dot(row.jacobian, row.velocity_change, row.length);
    }
    return sum;
}

/* Returns the size of the change. */
static double set_force(const manip_simulator *self, int32_t contact, int axis, double force) {
    double *own = &self->touching->rows[contact].force[axis], change = force - *own;
    push(self, contact, axis, change);
    *own = force;
    return fabs(change);
}

/* The force that sticks, if friction allows it. Otherwise a step of one length for both tangents,
 * cut back to the circle: at its fixed point the force opposes the sliding, as Coulomb's does. */
static double solve_friction(const manip_simulator *self, int32_t i) {
    const mnp_contact_rows *rows = &self->touching->rows[i];
    const double a = rows->diagonal[1], b = rows->diagonal[2], c = rows->diagonal[3];
    const double r[2] = {residual(self, i, 1), residual(self, i, 2)}, *f = rows->force + 1;
    const double limit = rows->law.friction * rows->force[0], determinant = a * c - b * b;
    double x = f[0] - (c * r[0] - b * r[1]) / determinant;
    double y = f[1] - (a * r[1] - b * r[0]) / determinant;
    if (!(x * x + y * y <= limit * limit)) {
        const double largest_eigenvalue = (a + c + sqrt((a - c) * (a - c) + 4 * b * b)) / 2;
        x = f[0] - r[0] / largest_eigenvalue;
        y = f[1] - r[1] / largest_eigenvalue;
        const double length = sqrt(x * x + y * y), scale = length > limit ? limit / length : 1;
        x *= scale;
        y *= scale;
    }
    return set_force(self, i, 1, x) + set_force(self, i, 2, y);
}

/* True once the forces have settled. */
static bool sweep(const manip_simulator *self) {
    double largest_force = 0, largest_change = 0;
    for (int32_t i = 0; i < self->next.contact_count; i++) {
        const mnp_contact_rows *rows = &self->touching->rows[i];
        const double N = mnp_greater(rows->force[0] - residual(self, i, 0) / rows->diagonal[0], 0);
        double change = set_force(self, i, 0, N);
        change += solve_friction(self, i);
        largest_change = mnp_greater(largest_change, change);
        largest_force = mnp_greater(largest_force, N);
    }
    return largest_change <= TOLERANCE * largest_force;
}

static manip_status store_force(const manip_simulator *self, int32_t i) {
    mnp_scene_contact *contact = &self->next.contacts[i];
    const mnp_contact_rows *rows = &self->touching->rows[i];
    for (int k = 0; k < 3; k++)
        mnp_add3(contact->force, rows->force[k], rows->axes[k], contact->force);
    contact->stretch_limit = rows->law.friction * rows->force[0] / rows->law.stiffness;
    for (int side = 0; side < 2; side++) {
        double wrench[6];
        line_of_force(side ? rows->other_lever : contact->lever, side ? -1 : 1, contact->force,
                      wrench);
        if (rows->objects[side] >= 0)
            mnp_add_scaled(1, wrench, 6, self->touching->objects[rows->objects[side]].wrench);
    }
    return mnp_check_array(contact->force, 3);
}

manip_status mnp_solve_contacts(manip_simulator *self, manip_state *state) {
    const int32_t count = self->next.contact_count;
    if (count == 0)
        return MANIP_OK;
    MNP_TRY(write_all_rows(self, state));
    mnp_zero(self->touching->velocity_change, self->model->nv);
    for (int32_t i = 0; i < count; i++)
        for (int k = 0; k < 3; k++)
            push(self, i, k, self->touching->rows[i].force[k]);
    bool has_settled = false;
    for (int i = 0; i < MAX_SWEEPS && !has_settled; i++)
        has_settled = sweep(self);
    for (int32_t i = 0; i < count; i++)
        MNP_TRY(store_force(self, i));
    return MANIP_OK;
}
