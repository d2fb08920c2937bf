/* Shortening a path: waypoints go where their neighbours see each other, and shortcuts join points
 * within edges, in all coordinates or in one (Geraerts and Overmars, 2007). */
#include "planner/planner.h"

#include "base/random.h"

/* The fraction of the path's length that a shortcut must save to be checked, and that of the
 * shortcuts which are in one coordinate. */
#define MIN_GAIN 0.005
#define PARTIAL_FRACTION 0.25

static double path_length(manip_planner *self, const mnp_point_list *path, int32_t first,
                          int32_t last) {
    double length = 0;
    for (int32_t i = first; i < last; i++)
        length += mnp_edge_length(self, mnp_point(self, path, i), mnp_point(self, path, i + 1));
    return length;
}

/* Joins each waypoint to the farthest later one in sight. */
static void drop_waypoints(manip_planner *self) {
    enum { MAX_LOOKAHEAD = 64 };
    mnp_point_list *path = &self->path;
    int32_t kept = 1;
    for (int32_t i = 0, next = 0; i + 1 < path->count; i = next) {
        next = path->count - 1 < i + MAX_LOOKAHEAD ? path->count - 1 : i + MAX_LOOKAHEAD;
        while (next > i + 1 &&
               !mnp_edge_is_free(self, mnp_point(self, path, i), mnp_point(self, path, next)))
            next--;
        mnp_copy(mnp_point(self, path, next), self->n, mnp_point(self, path, kept++));
    }
    path->count = kept;
}

/* The edge that lies at `distance` along the path. Writes the point there. */
static int32_t find_place(manip_planner *self, double distance, double *point) {
    const mnp_point_list *path = &self->path;
    int32_t edge = 0;
    double length = path_length(self, path, 0, 1);
    while (distance > length && edge + 2 < path->count) {
        distance -= length;
        edge++;
        length = path_length(self, path, edge, edge + 1);
    }
    mnp_interpolate(self, mnp_point(self, path, edge), mnp_point(self, path, edge + 1),
                    distance < length ? fmax(distance, 0) / length : 1, point);
    return edge;
}

static void append(manip_planner *self, const double *point) {
    mnp_point_list *draft = &self->draft;
    if (draft->count == 0 ||
        mnp_point_distance(self, point, mnp_point(self, draft, draft->count - 1)) > 0)
        mnp_copy(point, self->n, mnp_point(self, draft, draft->count++));
}

/* Of the draft's points between two, makes one coordinate change evenly along the way. */
static void straighten(manip_planner *self, int32_t first, int32_t last, int32_t coordinate) {
    const mnp_point_list *draft = &self->draft;
    const double start = mnp_point(self, draft, first)[coordinate];
    const double change = mnp_point(self, draft, last)[coordinate] - start;
    for (int32_t i = first + 1; i < last; i++)
        mnp_point(self, draft, i)[coordinate] = start;
    mnp_point(self, draft, last)[coordinate] = start;
    const double whole = path_length(self, draft, first, last);
    double left = whole;
    for (int32_t i = last; i > first; i--) {
        const double length = path_length(self, draft, i - 1, i);
        mnp_point(self, draft, i)[coordinate] = start + change * (whole > 0 ? left / whole : 1);
        left -= length;
    }
}

/* The draft goes from the waypoint before one place to the waypoint after the other. */
static void try_shortcut(manip_planner *self, double length) {
    mnp_point_list *path = &self->path, *draft = &self->draft;
    const double a = mnp_random_uniform(&self->random, -0.1, 1.1) * length;
    const double b = mnp_random_uniform(&self->random, -0.1, 1.1) * length;
    const int32_t coordinate = (int32_t)(mnp_random_bits(&self->random) % (uint64_t)self->n);
    const bool is_partial = mnp_random_uniform(&self->random, 0, 1) < PARTIAL_FRACTION;
    const int32_t first = find_place(self, fmin(a, b), self->from);
    const int32_t last = find_place(self, fmax(a, b), self->to) + 1;
    if (last - first < 2 || path->count + 2 > MNP_MAX_PATH_POINTS)
        return;
    draft->count = 0;
    append(self, mnp_point(self, path, first));
    append(self, self->from);
    const int32_t entry = draft->count - 1;
    for (int32_t i = first + 1; is_partial && i < last; i++)
        append(self, mnp_point(self, path, i));
    append(self, self->to);
    const int32_t exit = draft->count - 1;
    if (is_partial) {
        straighten(self, entry, exit, coordinate);
        mnp_point(self, draft, exit)[coordinate] = self->to[coordinate];
    }
    append(self, mnp_point(self, path, last));
    if (!(path_length(self, draft, 0, draft->count - 1) <
          path_length(self, path, first, last) - MIN_GAIN * length))
        return;
    /* A part of a straight edge is known to be free. */
    for (int32_t i = 0; i + 1 < draft->count; i++)
        if (((i >= entry && i < exit) || self->options.differential) &&
            !mnp_edge_is_free(self, mnp_point(self, draft, i), mnp_point(self, draft, i + 1)))
            return;
    mnp_copy(mnp_point(self, path, last), (ptrdiff_t)(path->count - last) * self->n,
             mnp_point(self, path, first + draft->count - 1));
    mnp_copy(draft->points, (ptrdiff_t)draft->count * self->n, mnp_point(self, path, first));
    path->count += draft->count - 1 - (last - first);
}

void mnp_shorten_path(manip_planner *self) {
    mnp_point_list *path = &self->path;
    if (self->options.shortcuts == 0 || path->count == 2)
        return;
    drop_waypoints(self);
    for (int32_t i = 0; i < self->options.shortcuts && path->count > 2; i++)
        try_shortcut(self, path_length(self, path, 0, path->count - 1));
    drop_waypoints(self);
}
