/* The support polygon, the zero-moment point (Vukobratović and Borovac, 2004) and the capture point
 * (Pratt and others, 2006), in a plane that is normal to gravity. */
#include "controller/balance.h"

#include "geometry/polygon.h"
#include "math/pose.h"

void mnp_balance_allocate(mnp_balance *self, int32_t nv, mnp_arena *arena) {
    self->margin = -1;
    self->gravity_forces = mnp_arena_numbers(arena, nv);
    self->supports = mnp_arena_alloc(arena, MNP_MAX_CONTACTS, sizeof *self->supports);
    self->J = mnp_arena_matrix(arena, 3, nv);
    self->carrier_jacobian = mnp_arena_matrix(arena, 6, nv);
}

static bool touches_world(const mnp_contact *contact) {
    return mnp_contact_holds(contact) && contact->options.reference == MANIP_WORLD;
}

static bool supports(const mnp_balance *self, const mnp_contact *contact) {
    double normal[3];
    mnp_rotation_column(contact->pose.rotation, 2, normal);
    return touches_world(contact) &&
           -mnp_dot3(normal, self->gravity) > MNP_MIN_SUPPORT_COSINE * mnp_length3(self->gravity);
}

/* Gives the sum of their heights. */
static double add_points(mnp_support_polygon *polygon, const mnp_contact *contact) {
    const double *half = contact->cone.half_size;
    double heights = 0;
    for (int i = 0; i < (mnp_is_rectangle(&contact->cone) ? 4 : 1); i++) {
        const double corner[] = {i & 1 ? half[0] : -half[0], i & 2 ? half[1] : -half[1], 0};
        double point[3];
        mnp_transform(&contact->pose, corner, point);
        mnp_add3(point, -1, polygon->pose.position, point);
        mnp_unrotate(polygon->pose.rotation, point, point);
        mnp_copy(point, 2, polygon->corners[polygon->corner_count++]);
        heights += point[2];
    }
    polygon->contact_count++;
    return heights;
}

static mnp_support_polygon find_polygon(const mnp_balance *self, const mnp_contacts *contacts) {
    const double g = mnp_length3(self->gravity);
    mnp_support_polygon polygon = {.corners = contacts->corners};
    double turn[3], heights = 0;
    mnp_rotation_between((const double[]){0, 0, -1}, self->gravity, turn);
    mnp_rotation_exp(turn, polygon.pose.rotation);
    mnp_copy(self->center, 3, polygon.pose.position);
    for (const mnp_contact *c = contacts->list; c < contacts->list + contacts->count; c++) {
        if (supports(self, c))
            heights += add_points(&polygon, c);
        else
            polygon.leans |= touches_world(c);
    }
    if (polygon.corner_count == 0)
        return polygon;
    const double height = -heights / polygon.corner_count;
    mnp_add3(self->center, height / g, self->gravity, polygon.pose.position);
    polygon.time = sqrt(mnp_greater(height, 0) / g);
    mnp_unrotate(polygon.pose.rotation, self->velocity, polygon.capture);
    mnp_scale(polygon.time, 2, polygon.capture);
    polygon.capture[2] = 0;
    polygon.corner_count = mnp_wrap_polygon(polygon.corners, polygon.corner_count);
    return polygon;
}

/* Wheels take their polygon along. Gives their frame, or -1 if some support has friction. */
static int32_t find_carrier(const mnp_balance *self, const mnp_contacts *contacts) {
    int32_t frame = -1;
    for (const mnp_contact *c = contacts->list; c < contacts->list + contacts->count; c++) {
        if (supports(self, c) && c->cone.friction > 0)
            return -1;
        frame = frame < 0 && supports(self, c) ? c->options.frame : frame;
    }
    return frame;
}

static void subtract_carrier(mnp_balance *self, const mnp_control_context *context, int32_t frame) {
    const mnp_pose pose = mnp_frame_pose(context->state, frame);
    double point[3], bias[6];
    mnp_add3(self->center, -1, pose.position, point);
    mnp_unrotate(pose.rotation, point, point);
    mnp_frame_jacobian(context->state, frame, point, &self->carrier_jacobian);
    mnp_frame_bias(context->state, frame, point, bias);
    mnp_add3(self->bias, -1, bias, self->bias);
    for (int32_t i = 0; i < 3; i++)
        mnp_add_scaled(-1, mnp_row(&self->carrier_jacobian, i), context->nv, mnp_row(&self->J, i));
}

/* Narrows the polygon to what the contacts can bear. */
static void find_region(mnp_balance *self, const mnp_contacts *contacts,
                        const mnp_control_context *context) {
    mnp_support_polygon *polygon = &self->polygon;
    const double up[] = {-self->gravity[0], -self->gravity[1], -self->gravity[2]};
    const mnp_pose from_world = mnp_pose_inverse(&polygon->pose);
    int32_t count = 0;
    self->capture_margin =
        mnp_polygon_margin(polygon->corners[0], polygon->corner_count, polygon->capture);
    mnp_gravity_forces(context->state, self->gravity_forces);
    for (const mnp_contact *c = contacts->list; c < contacts->list + contacts->count; c++) {
        if (!supports(self, c))
            continue;
        const mnp_pose pose = mnp_compose(&from_world, &c->pose);
        mnp_foothold *support = self->supports + count++;
        mnp_copy(pose.position, 2, support->center);
        for (int i = 0; i < 4; i++)
            support->sides[i / 2][i % 2] =
                MNP_SOLE_FRACTION * c->cone.half_size[i / 2] * pose.rotation[3 * (i % 2) + i / 2];
        support->least =
            c->options.min_force / (context->mass * mnp_length3(up) * pose.rotation[8]);
        support->share = mnp_bearable_share(contacts, c, context, up, self->gravity_forces);
    }
    polygon->corner_count = mnp_find_support_region(self->supports, count, polygon->corners);
}

void mnp_balance_update(mnp_balance *self, const mnp_contacts *contacts,
                        const mnp_control_context *context) {
    const bool is_kept = self->margin >= 0;
    self->polygon.corner_count = 0;
    mnp_copy(mnp_state_gravity(context->state), 3, self->gravity);
    if (!(mnp_center_of_mass(context->state, self->center, &self->J, is_kept ? self->bias : NULL) >
          0))
        return;
    const int32_t carrier = find_carrier(self, contacts);
    if (carrier >= 0)
        subtract_carrier(self, context, carrier);
    mnp_apply(context->k, &self->J, context->v, self->velocity);
    if (is_kept)
        self->polygon = find_polygon(self, contacts);
    if (self->polygon.corner_count >= 3)
        find_region(self, contacts, context);
}

/* Where the forces have no moment about the plane's x and y. It stays under the centre of mass if
 * they do not press on the plane. */
static void find_center_of_pressure(const mnp_support_polygon *plane, const mnp_contacts *contacts,
                                    double *local) {
    double total[6] = {0}, lever[3];
    for (const mnp_contact *c = contacts->list; c < contacts->list + contacts->count; c++) {
        if (!touches_world(c))
            continue;
        mnp_add3(c->pose.position, -1, plane->pose.position, lever);
        mnp_add_scaled(1, c->wrench, 6, total);
        mnp_add_cross(lever, c->wrench, total + 3);
    }
    mnp_unrotate6(plane->pose.rotation, total, total);
    const double scale = total[2] > MNP_SMALLEST ? 1 / total[2] : 0;
    mnp_set3(local, -scale * total[4], scale * total[3], 0);
}

void mnp_balance_describe(const mnp_balance *self, const mnp_contacts *contacts,
                          manip_balance_report *report) {
    const mnp_support_polygon polygon = find_polygon(self, contacts);
    const double *corners = polygon.corners[0];
    double pressure[3];
    find_center_of_pressure(&polygon, contacts, pressure);
    mnp_transform(&polygon.pose, pressure, report->center_of_pressure);
    mnp_transform(&polygon.pose, polygon.capture, report->capture_point);
    report->contacts = polygon.contact_count;
    report->static_margin = mnp_polygon_margin(corners, polygon.corner_count, (const double[2]){0});
    report->pressure_margin = mnp_polygon_margin(corners, polygon.corner_count, pressure);
    report->capture_margin = mnp_polygon_margin(corners, polygon.corner_count, polygon.capture);
}
