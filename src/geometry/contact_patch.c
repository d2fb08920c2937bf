/* The closest points give the normal. Along it each shape shows a face or a line, and one of them,
 * the incident, is clipped to the outline of the other, the reference (Sutherland and Hodgman,
 * 1974). Each corner that remains has its own gap, so the forces follow a tilt without a jump. */
#include "geometry/contact_patch.h"

#include "base/ranges.h"
#include "math/dense.h"

/* Cosines to the normal. Within 5° a face is a reference. Within 0.08° its own normal is taken,
 * which is exact where that of the closest points is not. */
#define FACING 0.996
#define FLUSH (1 - 1e-6)

/* Of the smaller shape's size: corners so near are one, and may lie so far outside the outline.
 * Equal faces then meet at their corners only, however rounding crosses their edges. */
#define SLACK 1e-3

/* The closest point is added if it is deeper than all corners by this fraction, and these m. */
#define DEEPER_FRACTION 0.1
#define DEEPER_DISTANCE 1e-8

/* rad: below this, the way in which a cylinder's cap tilts may be noise. */
#define LEVEL 1e-3

typedef struct {
    int count;
    double corners[MNP_MAX_PATCH_POINTS - 1][3];
} polygon;

typedef struct {
    mnp_contact_patch *patch;
    double range, slack, radii;
    polygon incident;
    bool was_cut;
    double incident_radius;
    double outward[3]; /* the normal, from the reference to the incident shape */
} clipping;

static double height_over(const double *point, const double *origin, const double *direction) {
    double offset[3];
    mnp_add3(point, -1, origin, offset);
    return mnp_dot3(offset, direction);
}

/* Keeps what lies behind the plane through `origin` that faces `away`, of any length. */
static void clip(clipping *self, const double *origin, const double *away) {
    const polygon given = self->incident;
    polygon *kept = &self->incident;
    const double slack = self->slack * mnp_length3(away);
    kept->count = 0;
    for (int i = 0; i < given.count; i++) {
        const double *from = given.corners[i], *to = given.corners[(i + 1) % given.count];
        const double start = height_over(from, origin, away) - slack;
        const double end = height_over(to, origin, away) - slack;
        self->was_cut |= start > 0;
        if (start <= 0 && kept->count < MNP_COUNT(kept->corners))
            mnp_copy(from, 3, kept->corners[kept->count++]);
        if ((start <= 0) != (end <= 0) && kept->count < MNP_COUNT(kept->corners)) {
            double edge[3];
            mnp_add3(to, -1, from, edge);
            mnp_add3(from, start / (start - end), edge, kept->corners[kept->count++]);
        }
    }
}

static void add_point(clipping *self, const double *on_core, double gap) {
    mnp_contact_patch *patch = self->patch;
    double point[3];
    mnp_add3(on_core, -self->incident_radius - gap / 2, self->outward, point);
    int place = 0;
    while (place < patch->count && mnp_distance3(patch->points[place], point) > 2 * self->slack)
        place++;
    if (!(gap <= self->range) || (place < patch->count && patch->gaps[place] <= gap))
        return;
    patch->count += place == patch->count;
    mnp_copy(point, 3, patch->points[place]);
    patch->gaps[place] = gap;
}

static void choose_incident(clipping *self, const mnp_shape_couple *couple, int side) {
    self->incident_radius = (side ? couple->b : couple->a)->radius;
    mnp_copy(self->patch->normal, 3, self->outward);
    mnp_scale(side ? -1 : 1, 3, self->outward);
}

static void load_incident(clipping *self, const mnp_support_face *face) {
    self->incident.count = face->count;
    memcpy(self->incident.corners, face->corners, sizeof face->corners);
}

static void clip_to_outline(clipping *self, const mnp_support_face *reference) {
    for (int i = 0; i < reference->count; i++) {
        const double *corner = reference->corners[i];
        double away[3];
        mnp_add3(reference->corners[(i + 1) % reference->count], -1, corner, away);
        mnp_cross(away, self->outward, away);
        double inside = 0;
        for (int k = 0; k < reference->count; k++)
            inside += height_over(reference->corners[k], corner, away);
        mnp_scale(inside > 0 ? -1 : 1, 3, away);
        clip(self, corner, away);
    }
}

/* Turns the polygon of a tilted cap until a corner is its lowest point, so that it tips and rolls
 * as a circle does. Only for a cap that is wholly supported: an overhanging one would rock. */
static void turn_cap(clipping *self, const mnp_convex *cylinder, mnp_pose pose,
                     const mnp_support_face *reference) {
    const double down[3] = {-reference->normal[0], -reference->normal[1], -reference->normal[2]};
    double own[3];
    mnp_unrotate(pose.rotation, down, own);
    const double tilt = hypot(own[0], own[1]);
    if (tilt < LEVEL)
        return;
    const double c = own[0] / tilt, s = own[1] / tilt;
    pose = mnp_compose(&pose, &(mnp_pose){.rotation = {c, -s, 0, s, c, 0, 0, 0, 1}});
    const mnp_support_face cap = mnp_find_support_face(cylinder, &pose, down);
    load_incident(self, &cap);
    clip_to_outline(self, reference);
}

/* A reference without corners is a plane through the origin. */
static void clip_to_face(clipping *self, const mnp_convex *incident, const mnp_pose *pose,
                         const mnp_support_face *reference) {
    const bool is_cap = incident->core == MNP_CYLINDER && self->incident.count > 2;
    clip_to_outline(self, reference);
    if (is_cap && !self->was_cut)
        turn_cap(self, incident, *pose, reference);
    const double cosine = mnp_dot3(reference->normal, self->outward);
    for (int i = 0; i < self->incident.count; i++) {
        const double *x = self->incident.corners[i];
        add_point(self, x,
                  height_over(x, reference->corners[0], reference->normal) / cosine - self->radii);
    }
}

/* Surfaces whose radii of curvature add up to R part by e² / 2R at a sideways offset e. */
static void clip_to_line(clipping *self, const mnp_support_face *reference, double R) {
    double along[3], across[3];
    for (int end = 0; end < 2; end++) {
        mnp_add3(reference->corners[end], -1, reference->corners[!end], along);
        clip(self, reference->corners[end], along);
    }
    mnp_cross(along, self->outward, across);
    const double length = mnp_length3(across);
    if (!(length > FACING * mnp_length3(along)))
        return;
    for (int i = 0; i < self->incident.count; i++) {
        double offset[3];
        mnp_add3(self->incident.corners[i], -1, reference->corners[0], offset);
        mnp_add3(offset, -mnp_dot3(offset, along) / mnp_dot3(along, along), along, offset);
        const double e = mnp_dot3(offset, across) / length;
        add_point(self, self->incident.corners[i],
                  mnp_dot3(offset, self->outward) - self->radii + e * e / (2 * (R + self->slack)));
    }
}

static void clip_faces(clipping *self, const mnp_shape_couple *couple) {
    double *normal = self->patch->normal, toward[3] = {-normal[0], -normal[1], -normal[2]};
    mnp_support_face faces[2] = {mnp_find_support_face(couple->a, &couple->pose, toward),
                                 {.normal = {0, 0, 1}}};
    if (couple->b->core != MNP_HALF_SPACE)
        faces[1] = mnp_find_support_face(couple->b, &MNP_IDENTITY_POSE, normal);
    const double cosines[2] = {mnp_dot3(faces[0].normal, toward),
                               mnp_dot3(faces[1].normal, normal)};
    const int side = cosines[1] > FLUSH || cosines[1] >= cosines[0]; /* of the reference */
    if (cosines[side] > FLUSH) {
        mnp_copy(faces[side].normal, 3, normal);
        mnp_scale(side ? 1 : -1, 3, normal);
    }
    choose_incident(self, couple, !side);
    if (cosines[side] > FACING) {
        load_incident(self, &faces[!side]);
        clip_to_face(self, side ? couple->a : couple->b, side ? &couple->pose : &MNP_IDENTITY_POSE,
                     &faces[side]);
    } else if (faces[0].count > 1 && faces[1].count > 1) {
        mnp_keep_leading_edge(&faces[0], toward);
        mnp_keep_leading_edge(&faces[1], normal);
        load_incident(self, &faces[!side]);
        clip_to_line(self, &faces[side], faces[0].curvature_radius + faces[1].curvature_radius);
    }
}

static bool is_ball(const mnp_convex *shape) {
    return mnp_is_capsule(shape) && shape->half[2] == 0;
}

/* From the rounder shape, so that a ball's normal passes through its centre. */
static void add_closest(clipping *self, const mnp_shape_couple *couple,
                        const mnp_closest_points *closest) {
    const double deeper = DEEPER_DISTANCE + DEEPER_FRACTION * fabs(closest->distance);
    for (int i = 0; i < self->patch->count; i++)
        if (self->patch->gaps[i] <= closest->distance + deeper)
            return;
    const int side = couple->b->radius > couple->a->radius;
    choose_incident(self, couple, side);
    add_point(self, closest->points[side], closest->distance);
}

void mnp_find_contact_patch(const mnp_shape_couple *couple, double range,
                            mnp_contact_patch *patch) {
    mnp_closest_points closest;
    double guess[3], size = mnp_outer_radius(couple->a);
    int on_corner = 0;
    patch->count = 0;
    mnp_guess_normal(couple, couple->pose.position, guess);
    if (!mnp_find_closest(couple, guess, range, &closest, &on_corner))
        return;
    if (couple->b->core != MNP_HALF_SPACE)
        size = mnp_lesser(size, mnp_outer_radius(couple->b));
    clipping self = {.patch = patch,
                     .range = range,
                     .slack = SLACK * size,
                     .radii = couple->a->radius + couple->b->radius};
    mnp_copy(closest.normal, 3, patch->normal);
    if (!is_ball(couple->a) && !is_ball(couple->b))
        clip_faces(&self, couple);
    add_closest(&self, couple, &closest);
}
