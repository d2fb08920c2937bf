/* Penalty contact of points and balls with planes, spheres and cylinders.
 *
 * Friction is a spring along the surface. Its stretch grows with the sliding velocity, and between
 * substeps it gives way to what Coulomb's law allows. So a point can stick without creeping. */
#include "base/options.h"
#include "base/ranges.h"
#include "math/pose.h"
#include "sim/simulator.h"

static const manip_surface_options defaults = {
    .size = sizeof defaults, .shape = MANIP_SURFACE_PLANE, .stiffness = 1e4};
static const mnp_struct_type options_type = {"manip_surface_options", &defaults, "i2 d5"};

manip_status manip_surface_options_init(manip_surface_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_status read_surface(const manip_surface_options *given, mnp_surface *surface,
                                 manip_error *error) {
    manip_surface_options o;
    manip_status status = mnp_options_read(&options_type, given, &o, error);
    if (status < 0)
        return status;
    *surface =
        (mnp_surface){o.shape, MNP_IDENTITY_POSE, o.radius, o.stiffness, o.damping, o.friction};
    MNP_TRY(MNP_CHECK_CHOICE("shape", o.shape, error, MANIP_SURFACE_PLANE, MANIP_SURFACE_SPHERE,
                             MANIP_SURFACE_CYLINDER));
    const mnp_range ranges[] = {
        {"stiffness", o.stiffness, MNP_SMALLEST, MNP_LARGEST},
        {"damping", o.damping, 0, MNP_LARGEST},
        {"friction", o.friction, 0, MNP_LARGEST},
        {"radius", o.radius, o.shape == MANIP_SURFACE_PLANE ? 0 : MNP_SMALLEST, MNP_LARGEST},
    };
    MNP_TRY(mnp_check_ranges(ranges, MNP_COUNT(ranges), error));
    status = o.pose ? mnp_pose_read(o.pose, &surface->pose) : MANIP_OK;
    return status < 0 ? MNP_FAIL(error, status, "a surface's pose is not a rigid 4x4") : MANIP_OK;
}

manip_status manip_simulator_add_surface(manip_simulator *simulator,
                                         const manip_surface_options *options, manip_error *error) {
    if (!simulator)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "manip_simulator_add_surface: no simulator");
    mnp_surface surface;
    manip_status status = read_surface(options, &surface, error);
    if (status < 0)
        return status;
    if (simulator->surface_count == simulator->options.surfaces)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "the simulator has room for %d surfaces: raise its option surfaces",
                        simulator->options.surfaces);
    simulator->surfaces[simulator->surface_count++] = surface;
    return MANIP_OK;
}

manip_status manip_simulator_add_point(manip_simulator *simulator, int32_t frame,
                                       const double *point, double radius, manip_error *error) {
    if (!simulator)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "manip_simulator_add_point: no simulator");
    const mnp_range ranges[] = {{"frame", frame, 0, simulator->model->frame_count - 1},
                                {"radius", radius, 0, MNP_LARGEST}};
    MNP_TRY(mnp_check_ranges(ranges, MNP_COUNT(ranges), error));
    MNP_TRY(mnp_check_entries("point", point, 3, -MNP_LARGEST, MNP_LARGEST, error));
    if (simulator->point_count == simulator->options.points)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "the simulator has room for %d contact points: raise its option points",
                        simulator->options.points);
    mnp_contact_point *added = &simulator->points[simulator->point_count++];
    *added = (mnp_contact_point){.frame = frame, .radius = radius};
    if (point)
        mnp_copy(point, 3, added->position);
    return MANIP_OK;
}

/* How far `x` lies outside a surface, and the outward `normal` there; both in the world. */
static double distance_to(const mnp_surface *surface, const double *x, double *normal) {
    double local[3];
    mnp_add3(x, -1, surface->pose.position, local);
    mnp_unrotate(surface->pose.rotation, local, local);
    double distance = local[2];
    mnp_set3(normal, 0, 0, 1);
    if (surface->shape != MANIP_SURFACE_PLANE) {
        if (surface->shape == MANIP_SURFACE_CYLINDER)
            local[2] = 0;
        double length = sqrt(mnp_dot3(local, local));
        distance = length - surface->radius;
        mnp_set3(normal, 1, 0, 0); /* at the very centre any way leads out */
        if (length > 0)
            mnp_set3(normal, local[0] / length, local[1] / length, local[2] / length);
    }
    mnp_rotate(surface->pose.rotation, normal, normal);
    return distance;
}

/* Where a contact point is and how it moves, in the world. */
typedef struct {
    double center[3], twist[6], radius;
} ball;

static ball locate(manip_state *state, const mnp_contact_point *point) {
    ball result = {.radius = point->radius};
    mnp_pose pose = mnp_frame_pose(state, point->frame);
    mnp_transform(&pose, point->position, result.center);
    mnp_frame_twist(state, point->frame, point->position, result.twist);
    return result;
}

/* A ball against one surface; all zero while they are apart. */
typedef struct {
    double normal[3], lever[3]; /* from the ball's centre to where it touches */
    double normal_force, sliding[3];
} contact_state;

/* normal force = max(0, stiffness depth − damping separation speed) */
static contact_state find_contact(const mnp_surface *surface, const ball *body) {
    contact_state result = {0};
    double depth = body->radius - distance_to(surface, body->center, result.normal);
    if (depth <= 0)
        return (contact_state){0};
    mnp_add3(result.lever, -body->radius, result.normal, result.lever);
    mnp_copy(body->twist, 3, result.sliding);
    mnp_add_cross(body->twist + 3, result.lever, result.sliding);
    double separation_speed = mnp_dot3(result.sliding, result.normal);
    mnp_add3(result.sliding, -separation_speed, result.normal, result.sliding);
    result.normal_force = fmax(0, surface->stiffness * depth - surface->damping * separation_speed);
    return result;
}

/* The wrench of all surfaces on a ball, about its centre. `stretch` and its rate, which may be
 * NULL, have 3 numbers for each surface. Returns whether anything presses. */
static bool contact_wrench(const manip_simulator *self, const ball *body, const double *stretch,
                           double *stretch_rate, double *wrench) {
    bool pressed = false;
    mnp_zero(wrench, 6);
    for (int32_t i = 0; i < self->surface_count; i++) {
        const mnp_surface *surface = &self->surfaces[i];
        contact_state contact = find_contact(surface, body);
        if (contact.normal_force == 0)
            continue;
        double force[3] = {0};
        mnp_add3(force, -surface->stiffness, stretch + 3 * i, force);
        mnp_add3(force, -surface->damping, contact.sliding, force);
        mnp_clip_tangential(contact.normal, surface->friction * contact.normal_force, force);
        mnp_add3(force, contact.normal_force, contact.normal, force);
        mnp_add3(wrench, 1, force, wrench);
        mnp_add_cross(contact.lever, force, wrench + 3);
        if (stretch_rate)
            mnp_copy(contact.sliding, 3, stretch_rate + 3 * i);
        pressed = true;
    }
    return pressed;
}

static int32_t first_stretch(const manip_simulator *self, int32_t point) {
    return 3 * point * self->options.surfaces;
}

void mnp_contacts_slip(const manip_simulator *self, manip_state *state, double *stretch) {
    for (int32_t p = 0; p < self->point_count; p++) {
        ball body = locate(state, &self->points[p]);
        for (int32_t i = 0; i < self->surface_count; i++) {
            const mnp_surface *surface = &self->surfaces[i];
            contact_state contact = find_contact(surface, &body);
            mnp_clip_tangential(contact.normal,
                                surface->friction * contact.normal_force / surface->stiffness,
                                stretch + first_stretch(self, p) + 3 * i);
        }
    }
}

void mnp_contacts_apply(const manip_simulator *self, manip_state *state, const double *stretch,
                        double *stretch_rate, double *loads) {
    mnp_zero(stretch_rate, mnp_stretch_count(self));
    for (int32_t p = 0; p < self->point_count; p++) {
        const mnp_contact_point *point = &self->points[p];
        ball body = locate(state, point);
        int32_t first = first_stretch(self, p);
        double wrench[6];
        if (contact_wrench(self, &body, stretch + first, stretch_rate + first, wrench))
            mnp_add_wrench(state, point->frame, point->position, wrench, loads);
    }
}

static bool is_in_subtree(const manip_model *model, int32_t frame, int32_t ancestor) {
    while (frame >= 0 && frame != ancestor)
        frame = model->frames[frame].parent;
    return frame == ancestor;
}

static void add_scene_contact(manip_state *state, const mnp_scene_contact *contact,
                              const double *about, double *wrench) {
    mnp_pose pose = mnp_frame_pose(state, contact->frame);
    double lever[3];
    mnp_transform(&pose, contact->anchor, lever);
    mnp_add3(lever, -1, about, lever);
    mnp_add3(lever, 1, contact->lever, lever);
    mnp_add3(wrench, 1, contact->force, wrench);
    mnp_add_cross(lever, contact->force, wrench + 3);
}

manip_status manip_simulator_contact_wrench(const manip_simulator *simulator, manip_state *state,
                                            int32_t frame, int32_t in, double *wrench) {
    if (!simulator || !wrench || frame < 0 || frame >= simulator->model->frame_count ||
        (in != MANIP_IN_WORLD && in != MANIP_IN_FRAME))
        return MANIP_ERROR_ARGUMENT;
    const manip_model *model = simulator->model;
    manip_status status = mnp_state_check(state, model);
    if (status < 0)
        return status;
    const double *stretch = simulator->last.y + mnp_first_stretch(simulator);
    mnp_pose pose = mnp_frame_pose(state, frame);
    mnp_zero(wrench, 6);
    for (int32_t p = 0; p < simulator->point_count; p++) {
        if (!is_in_subtree(model, simulator->points[p].frame, frame))
            continue;
        ball body = locate(state, &simulator->points[p]);
        double part[6], lever[3];
        contact_wrench(simulator, &body, stretch + first_stretch(simulator, p), NULL, part);
        mnp_add3(body.center, -1, pose.position, lever);
        mnp_add_cross(lever, part, part + 3);
        mnp_add_scaled(1, part, 6, wrench);
    }
    for (int32_t i = 0; i < simulator->last.contact_count; i++)
        if (is_in_subtree(model, simulator->last.contacts[i].frame, frame))
            add_scene_contact(state, &simulator->last.contacts[i], pose.position, wrench);
    if (in == MANIP_IN_FRAME)
        mnp_unrotate6(pose.rotation, wrench, wrench);
    return MANIP_OK;
}
