/* Proving a straight line in joint space free. Real-time safe. */
#ifndef MNP_PLANNER_MOTION_CHECK_H
#define MNP_PLANNER_MOTION_CHECK_H

#include "planner/motion_bounds.h"

typedef struct {
    mnp_lane_check lanes; /* first, so that its callback finds the rest */
    mnp_motion_bounds bounds;

    /* The present line, by joint. */
    double *starts, *changes, *slacks;
    double times[MNP_MAX_WIDTH], half; /* each lane's piece lies within `half` of its time */
    double *end_poses[2], *split_poses;
    bool has_end_poses;
    int32_t splits_left;
} mnp_motion_check;

void mnp_motion_check_allocate(mnp_motion_check *self, const manip_scene *scene, mnp_arena *arena);

/* For lines between `lower` and `upper` (nv, finite), with the floating base of `q` (nq). */
void mnp_motion_check_begin(mnp_motion_check *self, const double *q, const double *lower,
                            const double *upper, const mnp_clearances *clearances);

/* From coordinates (nv) that are known to be free, to others. With `slack` (nv; may be NULL), all
 * that lies within so much of the line. False also where the proof would take too long. */
bool mnp_line_is_free(mnp_motion_check *self, const double *from, const double *to,
                      const double *slack);

#endif
