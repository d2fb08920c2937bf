/* The way from one point to the next. */
#include "planner/planner.h"

#include "math/pose.h"

enum { X, Y, YAW };

/* The base drives forward or backward, whichever turns it less, and the joints move meanwhile. The
 * way back is the same. */
bool mnp_edge_corners(manip_planner *self, const double *from, const double *to) {
    if (!self->options.differential || (from[X] == to[X] && from[Y] == to[Y]))
        return false;
    const double middle = (from[YAW] + to[YAW]) / 2;
    const double heading =
        middle + remainder(atan2(to[Y] - from[Y], to[X] - from[X]) - middle, MNP_PI);
    mnp_copy(from, self->n, self->corners);
    mnp_copy(to, self->n, self->corners + self->n);
    self->corners[YAW] = self->corners[self->n + YAW] = heading;
    return true;
}

bool mnp_edge_is_free(manip_planner *self, const double *from, const double *to) {
    if (!mnp_edge_corners(self, from, to))
        return mnp_line_is_free(&self->check, from, to, NULL);
    const double *first = self->corners, *second = first + self->n;
    return first[YAW] >= self->lower[YAW] && first[YAW] <= self->upper[YAW] &&
           mnp_line_is_free(&self->check, first, second, NULL) &&
           mnp_line_is_free(&self->check, from, first, NULL) &&
           mnp_line_is_free(&self->check, second, to, NULL);
}

double mnp_edge_length(manip_planner *self, const double *from, const double *to) {
    if (!mnp_edge_corners(self, from, to))
        return mnp_point_distance(self, from, to);
    const double *first = self->corners, *second = first + self->n;
    return fabs(first[YAW] - from[YAW]) + mnp_point_distance(self, first, second) +
           fabs(to[YAW] - second[YAW]);
}
