/* The centre of pressure is a mean of the supports' points, each weighted within its bounds. Its
 * furthest place in a direction loads the furthest support in full, then the next, and so on. */
#include "controller/support_region.h"

#include "geometry/polygon.h"
#include "math/givens.h"
#include "math/pose.h"

/* For a vertical force. */
double mnp_bearable_share(const mnp_contacts *contacts, const mnp_contact *contact,
                          const mnp_control_context *context, const double *up, const double *g) {
    double weight[3];
    mnp_unrotate(contact->pose.rotation, up, weight);
    mnp_scale(context->mass, 3, weight);
    double share = contact->options.max_force / weight[2];
    for (int32_t j = context->base.count; j < context->nv; j++) {
        double torque = 0;
        for (int32_t i = 0; i < contact->cone.size && contact->cone.axes[i] < 3; i++)
            torque +=
                mnp_row(&contacts->J, contact->first_row + i)[j] * weight[contact->cone.axes[i]];
        const double effort = MNP_STANDING_EFFORT_FRACTION * context->limits[MANIP_LIMIT_EFFORT][j];
        if (torque != 0 && context->drives[j].takes_torque)
            share = mnp_lesser(share, (effort + (torque > 0 ? g[j] : -g[j])) / fabs(torque));
    }
    return mnp_clip(share, MNP_SMALLEST, 1);
}

static void find_corner(const mnp_foothold *support, double first, double second, double *corner) {
    for (int i = 0; i < 2; i++)
        corner[i] = support->center[i] + copysign(1, first) * support->sides[0][i] +
                    copysign(1, second) * support->sides[1][i];
}

static void find_furthest(const mnp_foothold *supports, int32_t count, const double *direction,
                          double *furthest) {
    double corners[MNP_MAX_CONTACTS][2], reaches[MNP_MAX_CONTACTS], left = 1;
    mnp_zero(furthest, 2);
    for (int32_t i = 0; i < count; i++) {
        find_corner(supports + i, mnp_dot(supports[i].sides[0], direction, 2),
                    mnp_dot(supports[i].sides[1], direction, 2), corners[i]);
        reaches[i] = mnp_dot(corners[i], direction, 2);
        mnp_add_scaled(supports[i].least, corners[i], 2, furthest);
        left -= supports[i].least;
    }
    for (int32_t loaded = 0; loaded < count && left > 0; loaded++) {
        int32_t next = 0;
        for (int32_t i = 1; i < count; i++)
            next = reaches[i] > reaches[next] ? i : next;
        const double load = mnp_lesser(supports[next].share - supports[next].least, left);
        mnp_add_scaled(load, corners[next], 2, furthest);
        reaches[next] = -INFINITY;
        left -= load;
    }
}

/* Bounds that cannot hold together still leave a small region, where they fall least short. Returns
 * whether any can bind. */
static bool reconcile(mnp_foothold *supports, int32_t count) {
    double most = 0, least = 0;
    for (int32_t i = 0; i < count; i++) {
        most += supports[i].share;
        least += supports[i].least;
    }
    for (int32_t i = 0; i < count; i++) {
        supports[i].share *= mnp_greater(MNP_MIN_TOTAL_SHARE / most, 1);
        supports[i].least = mnp_lesser(
            supports[i].least / mnp_greater(MNP_MIN_TOTAL_SHARE * least, 1), supports[i].share);
    }
    return most < count || least > 0;
}

int32_t mnp_find_support_region(mnp_foothold *supports, int32_t count, double (*corners)[2]) {
    if (!reconcile(supports, count)) {
        for (int32_t i = 0; i < 4 * count; i++)
            find_corner(supports + i / 4, i & 1 ? 1 : -1, i & 2 ? 1 : -1, corners[i]);
        return mnp_wrap_polygon(corners, 4 * count);
    }
    const double turn = 2 * MNP_PI / MNP_REGION_DIRECTIONS, cosine = cos(turn), sine = sin(turn);
    double direction[] = {cos(turn / 2), sin(turn / 2)}; /* off the axes, along which feet tie */
    for (int i = 0; i < MNP_REGION_DIRECTIONS; i++) {
        find_furthest(supports, count, direction, corners[i]);
        mnp_rotate_plane(cosine, sine, 1, direction, direction + 1);
    }
    return mnp_wrap_polygon(corners, MNP_REGION_DIRECTIONS);
}
