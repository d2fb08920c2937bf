/* The kinematics of wheels. With the twist (vx, vy, ω), the wheel at (x, y) moves at
 * u = (vx − ω y, vy + ω x). For its direction θ, roller angle γ and e(a) = (cos a, sin a):
 *
 *     e(θ + γ) · u / cos γ = radius · speed        and if it is plain        e(θ + π/2) · u = 0
 *
 * Odometry solves these rows by least squares. */
#include "base/options.h"
#include "base/ranges.h"
#include "math/dense.h"
#include "math/pose.h"
#include "observer/matrix3.h"

#include <manip/odometry.h>

#include <stdlib.h>

enum { MAX_WHEELS = 64 };

static const double max_length = 1e3, min_radius = 1e-6, max_roller_angle = 1.5;
static const double rank_tolerance = 1e-10; /* of a pivot, relative to the trace */
static const double max_sliding = 1e-6;     /* m/s */

typedef struct {
    double x, y, direction, radius, roller_angle;
    bool is_plain;
} wheel;

struct manip_wheel_set {
    int32_t count;
    double length; /* The rows are for ω times this, so that their entries share a unit. */
    wheel wheels[];
};

static const manip_wheel_set_options defaults = {.size = sizeof defaults};
static const mnp_struct_type options_type = {"manip_wheel_set_options", &defaults, "i2 d2"};

manip_status manip_wheel_set_options_init(manip_wheel_set_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

typedef struct {
    double rolling[3], sliding[3]; /* the second is zero unless the wheel is plain */
} wheel_rows;

static void row_along(const manip_wheel_set *self, const wheel *w, double angle, double scale,
                      double *row) {
    double c = scale * cos(angle), s = scale * sin(angle);
    mnp_set3(row, c, s, (w->x * s - w->y * c) / self->length);
}

static wheel_rows rows_of(const manip_wheel_set *self, int32_t i, const double *steering) {
    const wheel *w = &self->wheels[i];
    double direction = w->direction + (steering ? steering[i] : 0);
    wheel_rows rows = {0};
    row_along(self, w, direction + w->roller_angle, 1 / cos(w->roller_angle), rows.rolling);
    if (w->is_plain)
        row_along(self, w, direction + MNP_PI / 2, 1, rows.sliding);
    return rows;
}

manip_status manip_wheel_set_twist(const manip_wheel_set *set, const double *speeds,
                                   const double *steering, double *twist) {
    if (!set || !twist)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_check_array(speeds, set->count));
    MNP_TRY(mnp_check_optional(steering, set->count));
    double normal[9] = {0}, b[3] = {0}, L[9];
    for (int32_t i = 0; i < set->count; i++) {
        wheel_rows rows = rows_of(set, i, steering);
        for (ptrdiff_t j = 0; j < 3; j++) {
            mnp_add_scaled(rows.rolling[j], rows.rolling, 3, normal + 3 * j);
            mnp_add_scaled(rows.sliding[j], rows.sliding, 3, normal + 3 * j);
        }
        mnp_add_scaled(set->wheels[i].radius * speeds[i], rows.rolling, 3, b);
    }
    if (!mnp_cholesky3(normal, rank_tolerance * (normal[0] + normal[4] + normal[8]), L))
        return MANIP_ERROR_SINGULAR;
    mnp_cholesky3_solve(L, b, twist);
    twist[2] /= set->length;
    return MANIP_OK;
}

manip_status manip_wheel_set_speeds(const manip_wheel_set *set, const double *twist,
                                    const double *steering, double *speeds) {
    if (!set || !speeds)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_check_array(twist, 3));
    MNP_TRY(mnp_check_optional(steering, set->count));
    const double scaled[3] = {twist[0], twist[1], twist[2] * set->length};
    bool slides = false;
    for (int32_t i = 0; i < set->count; i++) {
        wheel_rows rows = rows_of(set, i, steering);
        speeds[i] = mnp_dot3(rows.rolling, scaled) / set->wheels[i].radius;
        slides = slides || fabs(mnp_dot3(rows.sliding, scaled)) > max_sliding;
    }
    return slides ? MANIP_UNREACHED : MANIP_OK;
}

static manip_status check_wheels(const double *wheels, int32_t count,
                                 const manip_wheel_set_options *options, manip_error *error) {
    const mnp_range ranges[] = {{"count", count, 2, MAX_WHEELS},
                                {"reserved", options->reserved, 0, 0}};
    MNP_TRY(mnp_check_ranges(ranges, MNP_COUNT(ranges), error));
    MNP_TRY(mnp_check_entries("wheels", wheels, 4 * count, -MNP_LARGEST, MNP_LARGEST, error));
    MNP_TRY(mnp_check_entries("roller_angles", options->roller_angles, count, -max_roller_angle,
                              max_roller_angle, error));
    for (int32_t i = 0; i < count; i++) {
        const double *row = wheels + 4 * i;
        int32_t kind = options->kinds ? options->kinds[i] : MANIP_WHEEL_PLAIN;
        MNP_TRY(MNP_CHECK_CHOICE("kinds", kind, error, MANIP_WHEEL_PLAIN, MANIP_WHEEL_OMNI));
        if (fabs(row[0]) > max_length || fabs(row[1]) > max_length)
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "wheel %d is over %g m from the origin", i,
                            max_length);
        if (!mnp_is_within(row[3], min_radius, max_length))
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "the radius of wheel %d is %g, and must be from %g to %g", i, row[3],
                            min_radius, max_length);
        if (kind == MANIP_WHEEL_PLAIN && options->roller_angles && options->roller_angles[i] != 0)
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "wheel %d has a roller angle, but is no MANIP_WHEEL_OMNI in kinds", i);
    }
    return MANIP_OK;
}

manip_status manip_wheel_set_create(const double *wheels, int32_t count,
                                    const manip_wheel_set_options *options, manip_wheel_set **set,
                                    manip_error *error) {
    if (!wheels || !set)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the wheels or the set's place is NULL");
    manip_wheel_set_options own;
    MNP_TRY(mnp_options_read(&options_type, options, &own, error));
    MNP_TRY(check_wheels(wheels, count, &own, error));
    manip_wheel_set *self = malloc(sizeof *self + (size_t)count * sizeof(wheel));
    if (!self)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for the wheel set");
    self->count = count;
    self->length = min_radius;
    for (int32_t i = 0; i < count; i++) {
        const double *row = wheels + 4 * i;
        double roller_angle = own.roller_angles ? own.roller_angles[i] : 0;
        bool is_plain = !own.kinds || own.kinds[i] == MANIP_WHEEL_PLAIN;
        self->wheels[i] = (wheel){row[0], row[1], row[2], row[3], roller_angle, is_plain};
        self->length = mnp_greater(self->length, hypot(row[0], row[1]));
    }
    const double at_rest[MAX_WHEELS] = {0};
    double twist[3];
    if (manip_wheel_set_twist(self, at_rest, NULL, twist) < 0) {
        free(self);
        return MNP_FAIL(error, MANIP_ERROR_SINGULAR,
                        "the base could move without turning a wheel: check their places, "
                        "directions and roller angles");
    }
    *set = self;
    return MANIP_OK;
}

void manip_wheel_set_free(manip_wheel_set *set) {
    free(set);
}
