/* An extended Kalman filter on a pose in the plane, with a gate against outliers and a second
 * hypothesis for relocalisation. It is a plain value, and knows nothing of late fixes. */
#ifndef MNP_OBSERVER_POSE_ESTIMATE_H
#define MNP_OBSERVER_POSE_ESTIMATE_H

#include "observer/track_alignment.h"

#include <manip/odometry.h>

typedef struct {
    double time;
    mnp_gaussian_pose best;
    double fix_time; /* of the newest fix in `best` */
    int32_t relocalizations;
    int32_t votes; /* the outliers that agree with `rival`, less the others; 0: there is none */
    bool aligning; /* the rival's yaw is still open, and `alignment` stands for it */
    union {
        mnp_gaussian_pose rival;
        mnp_track_alignment alignment;
    };
    double rival_time; /* of its first outlier; infinite until then */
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
