/* A mobile base: its axes, and the differential drive. */
#ifndef MNP_CONTROLLER_MOBILE_BASE_H
#define MNP_CONTROLLER_MOBILE_BASE_H

#include "model/model.h"

#include <manip/controller.h>

/* A yaw from the world's axes. */
typedef struct {
    double cosine, sine;
} mnp_heading;

typedef struct {
    int32_t count; /* of its coordinates, which come first: 0, 3 or 6 */
    bool floating, differential;
    bool in_base_axes;          /* the drives and limits of x and y are along the base's own axes */
    double translation_axes[9]; /* rows: the directions in the world of its coordinates x, y, z */

    /* At this step, if `in_base_axes`. */
    mnp_heading heading;
    double yaw_rate;
} mnp_mobile_base;

/* `drives` (of MANIP_DRIVE_*) and `lags` have nv entries each. */
manip_status mnp_mobile_base_set_up(mnp_mobile_base *base, const manip_model *model,
                                    const manip_controller_options *options, const int32_t *drives,
                                    const double *lags, manip_error *error);

/* Reads the heading at q, and turns `velocity` (nv) into the drives' axes. */
void mnp_mobile_base_begin(mnp_mobile_base *base, const double *q, double *velocity);

/* The heading of a planar base. */
mnp_heading mnp_heading_at(const double *q);

/* Turn entries 0 and 1 from the world's axes to the heading's, and back. */
static inline void mnp_to_heading(mnp_heading heading, double *xy) {
    double forward = heading.cosine * xy[0] + heading.sine * xy[1];
    xy[1] = heading.cosine * xy[1] - heading.sine * xy[0];
    xy[0] = forward;
}

static inline void mnp_from_heading(mnp_heading heading, double *xy) {
    mnp_to_heading((mnp_heading){heading.cosine, -heading.sine}, xy);
}

/* Turns a vector (nv) from the coordinates' axes to the drives'. */
static inline void mnp_to_drive_axes(const mnp_mobile_base *base, double *vector) {
    if (base->in_base_axes)
        mnp_to_heading(base->heading, vector);
}

/* d/dt (Rᵀ v) = Rᵀ a − ω × Rᵀ v: entry i (0 or 1) of the last term, with `velocity` = Rᵀ v. */
static inline double mnp_turning_rate(const mnp_mobile_base *base, const double *velocity,
                                      int32_t i) {
    return i == 0 ? base->yaw_rate * velocity[1] : -base->yaw_rate * velocity[0];
}

/* Makes a `row` of zeros pick a motion's component along the base's own axis i (0 or 1). */
static inline void mnp_select_base_axis(const mnp_mobile_base *base, int32_t i, double *row) {
    row[i] = 1;
    mnp_from_heading(base->heading, row);
}

/* A `point` in the world as an `offset` from the base, along its translation axes. */
void mnp_offset_from_base(const mnp_mobile_base *base, const double *q, const double *point,
                          double *offset);

/* The `speeds` of the left and right wheel for a differential drive's `velocity` in base axes. */
void mnp_wheel_speeds(const manip_controller_options *options, const double *velocity,
                      double *speeds);

#endif
