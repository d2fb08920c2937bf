/* The support polygon, the zero-moment point (Vukobratović and Borovac, 2004) and the capture point
 * (Pratt and others, 2006), in a plane that is normal to gravity. */
#include "controller/balance.h"

#include "geometry/polygon.h"
#include "math/pose.h"

void mnp_balance_commit(mnp_balance *self, const mnp_control_context *context) {
    mnp_copy(mnp_state_gravity(context->state), 3, self->gravity);
    if (mnp_center_of_mass(context->state, self->center, &self->J, NULL) > 0)
        mnp_apply(context->k, &self->J, context->v, self->velocity);
}

/* Its origin is under the centre of mass, and its z points up. */
typedef struct {
    mnp_pose pose;
    double (*points)[2];
    int32_t count;
    double heights; /* their sum, from the centre of mass */
} support;

static void to_plane(const support *plane, const double *point, double *local) {
    mnp_add3(point, -1, plane->pose.position, local);
    mnp_unrotate(plane->pose.rotation, local, local);
}

static void add_points(support *plane, const mnp_contact *contact) {
    const double *half = contact->cone.half_size;
    for (int i = 0; i < (mnp_is_rectangle(&contact->cone) ? 4 : 1); i++) {
        const double corner[] = {i & 1 ? half[0] : -half[0], i & 2 ? half[1] : -half[1], 0};
        double point[3];
        mnp_transform(&contact->pose, corner, point);
        to_plane(plane, point, point);
        mnp_copy(point, 2, plane->points[plane->count++]);
        plane->heights += point[2];
    }
}

static bool touches_world(const mnp_contact *contact) {
    return mnp_contact_holds(contact) && contact->options.reference == MANIP_WORLD;
}

/* Where the forces have no moment about the plane's x and y. It stays under the centre of mass if
 * they do not press on the plane. */
static void find_center_of_pressure(const support *plane, const mnp_contacts *contacts,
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
                          double (*points)[2], manip_balance_report *report) {
    const double g = mnp_length3(self->gravity);
    support plane = {.points = points};
    double turn[3], normal[3], pressure[3], capture[3];
    mnp_rotation_between((const double[]){0, 0, -1}, self->gravity, turn);
    mnp_rotation_exp(turn, plane.pose.rotation);
    mnp_copy(self->center, 3, plane.pose.position);
    for (const mnp_contact *c = contacts->list; c < contacts->list + contacts->count; c++) {
        mnp_rotation_column(c->pose.rotation, 2, normal);
        if (!touches_world(c) || !(-mnp_dot3(normal, self->gravity) > MNP_MIN_SUPPORT_COSINE * g))
            continue;
        add_points(&plane, c);
        report->contacts++;
    }
    const double height = plane.count > 0 ? -plane.heights / plane.count : 0;
    if (plane.count > 0)
        mnp_add3(self->center, height / g, self->gravity, plane.pose.position);
    find_center_of_pressure(&plane, contacts, pressure);
    mnp_unrotate(plane.pose.rotation, self->velocity, capture);
    mnp_scale(height > 0 ? sqrt(height / g) : 0, 2, capture);
    capture[2] = 0;
    mnp_transform(&plane.pose, pressure, report->center_of_pressure);
    mnp_transform(&plane.pose, capture, report->capture_point);

    const int32_t corners = mnp_wrap_polygon(points, plane.count);
    report->static_margin = mnp_polygon_margin(points[0], corners, (const double[2]){0});
    report->pressure_margin = mnp_polygon_margin(points[0], corners, pressure);
    report->capture_margin = mnp_polygon_margin(points[0], corners, capture);
}
