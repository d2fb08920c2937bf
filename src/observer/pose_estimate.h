/* An extended Kalman filter on a pose in the plane, with a gate against outliers and a second
 * hypothesis for relocalisation. It is a plain value, and knows nothing of late fixes. */
#ifndef MNP_OBSERVER_POSE_ESTIMATE_H
#define MNP_OBSERVER_POSE_ESTIMATE_H

#include <manip/odometry.h>

#include <stdbool.h>

typedef struct {
    double x[3], P[9];
} mnp_gaussian_pose;

/* Entries that are not measured are zero, and so are their rows and columns of R. */
typedef struct {
    double time, z[3], R[9];
    bool measures[3];
} mnp_pose_fix;

typedef struct {
    double time;
    mnp_gaussian_pose best;
    double fix_time; /* of the newest fix in `best` */
    int32_t relocalizations;
    int32_t votes; /* the outliers that agree with `rival`, less the others; 0: there is none */
    mnp_gaussian_pose rival;
    double rival_time; /* of its first fix */
} mnp_pose_estimate;

/* Moves `pose` (3) along the arc of a constant `twist` (3, in its own frame), and gives the cosine
 * and sine of the heading halfway in `heading` (2). */
void mnp_follow_arc(const double *twist, double duration, double *pose, double *heading);

/* Moves on to `time`, if that is later. */
void mnp_pose_estimate_predict(mnp_pose_estimate *self, const manip_base_filter_options *options,
                               const double *twist, double time);

/* Takes in a fix of the present time, and returns a MANIP_FIX_*. */
int32_t mnp_pose_estimate_correct(mnp_pose_estimate *self, const manip_base_filter_options *options,
                                  const mnp_pose_fix *fix);

#endif
