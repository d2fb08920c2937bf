/* A box inside the balls that limit the lengths of a point's velocity, acceleration and jerk. Along
 * its axes the point moves as three coordinates. */
#ifndef MNP_TRAJECTORY_LIMIT_BOX_H
#define MNP_TRAJECTORY_LIMIT_BOX_H

#include "trajectory/jerk_limited.h"
#include "trajectory/vector_braking.h"

typedef struct {
    mnp_vector_state start, target;
    mnp_vector_limits limits;
    bool any_position; /* a velocity target */
} mnp_vector_problem;

/* The squares of each kind of fraction add up to one. A box of zeros holds nothing. */
typedef struct {
    double axes[3][3];
    double speed_fractions[3];
    double acceleration_fractions[3]; /* and of the jerk */
} mnp_limit_box;

/* A box along the axes of `like`. Without that, it has corners toward the start's motion and the
 * target. */
mnp_limit_box mnp_limit_box_find(const mnp_vector_problem *problem, const mnp_limit_box *like);

/* Whether one axis has all of the limits, so that the motion is time-optimal. */
static inline bool mnp_limit_box_is_line(const mnp_limit_box *box) {
    return box->acceleration_fractions[0] > 1 - 1e-9 && box->speed_fractions[0] > 1 - 1e-9;
}

/* Writes the problems of the three coordinates, with positions from the start. False if the box
 * does not hold the start and the target. */
bool mnp_limit_box_split(const mnp_limit_box *box, const mnp_vector_problem *problem,
                         mnp_jerk_problem *coordinates);

#endif
