/** @file
 * Wheeled bases: odometry, and a filter that fuses it with late fixes into q and v of a planar
 * base.
 *
 * Here a pose is x, y and yaw in the world, and its covariance is 3x3 in that order. A twist is the
 * velocity along x and y of the base's own frame and the yaw rate, as in ROS's `cmd_vel`. Every
 * call but creation and release is real-time safe. See docs/guide/odometry.md.
 */
#ifndef MANIP_ODOMETRY_H
#define MANIP_ODOMETRY_H

#include <manip/status.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_wheel_set manip_wheel_set;
typedef struct manip_base_filter manip_base_filter;

/** The kinds of wheel. */
enum {
    MANIP_WHEEL_PLAIN, /**< It does not slide sideways. */
    MANIP_WHEEL_OMNI   /**< It has rollers on its rim, as omni and mecanum wheels do. */
};

/** What kind of wheels a set has. */
typedef struct {
    uint32_t size;
    uint32_t reserved;    /**< Zero. */
    const int32_t *kinds; /**< One MANIP_WHEEL_* for each wheel. NULL: all are plain. */
    /**
     * One for each wheel, within ±1.5 rad: from its direction to the axis of the roller that is on
     * the ground, about z. ±π/4 for a mecanum wheel, and 0 for a plain one. NULL: zeros.
     */
    const double *roller_angles;
} manip_wheel_set_options;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_wheel_set_options_init(manip_wheel_set_options *options,
                                                    uint32_t size);

/**
 * Makes the kinematics of `count` wheels, 2 to 64. Leave out casters that have no encoders. A set
 * never changes, so threads may share it. MANIP_ERROR_SINGULAR if the base could move without
 * turning a wheel.
 *
 * @param wheels count x 4, in the base's frame: x and y of the point on the ground (m, within
 *               ±1000), the direction in which a positive speed rolls (rad from x), and the radius
 *               (m, 1e-6 to 1000).
 */
MANIP_API manip_status manip_wheel_set_create(const double *wheels, int32_t count,
                                              const manip_wheel_set_options *options,
                                              manip_wheel_set **set, manip_error *error);

/** Releases a set. NULL is allowed. */
MANIP_API void manip_wheel_set_free(manip_wheel_set *set);

/**
 * Odometry: writes the `twist` (3) with the least sum of squared slips at the wheels' `speeds`
 * (count, rad/s). MANIP_ERROR_SINGULAR if the steering leaves it open. O(count).
 *
 * @param steering count, in rad, added to the wheels' directions. NULL: zeros.
 */
MANIP_API manip_status manip_wheel_set_twist(const manip_wheel_set *set, const double *speeds,
                                             const double *steering, double *twist);

/**
 * Writes the `speeds` (count, rad/s) at which the wheels roll with a `twist` (3), at a `steering`
 * as above. MANIP_UNREACHED if a plain wheel would have to slide sideways, at over 1e-6 m/s.
 * O(count).
 */
MANIP_API manip_status manip_wheel_set_speeds(const manip_wheel_set *set, const double *twist,
                                              const double *steering, double *speeds);

/** The settings of a base filter. */
typedef struct {
    uint32_t size;
    int32_t history; /**< The steps for which a fix may be late, 1 to 100000. Default 2000. */
    /** The most fixes that are kept, 1 to 4096. A late one may have so many after it. Default 64.
     */
    int32_t max_fixes;
    uint32_t reserved; /**< Zero. */
    /**
     * The standard deviation that odometry gains over one metre: along x and y of the base in m,
     * and of the yaw in rad, 0 to 1000. Its square grows with the distance. Default 0.02 each.
     */
    double noise_per_meter[3];
    double noise_per_radian[3]; /**< The same over one radian. Default 0.01, 0.01 and 0.03. */
    double noise_per_second[3]; /**< The same over one second, also at rest. Default 0.001 each. */
    /**
     * A fix whose squared Mahalanobis distance from the estimate is above this is an outlier. The
     * default of 16.3 refuses one good fix in a thousand, and infinity none.
     */
    double gate;
    /**
     * s: outliers that agree with each other for so long, three at least, replace the estimate.
     * Those of the position alone replace the yaw too, once the base's motion shows it.
     * Infinity: never. Default 1.
     */
    double relocalization_time;
    /** 1/s: q follows the estimate critically damped, with both poles here. Default 4. */
    double bandwidth;
    /** The most that this adds to the odometry's speed: m/s, rad/s. Default 0.1 each. */
    double correction_speed[2];
    /** The most that it adds to the acceleration: m/s², rad/s². Default 0.2 each. */
    double correction_acceleration[2];
} manip_base_filter_options;

/** What a fix measures. These are no bits, and no MANIP_AXES_* is among them. */
enum {
    MANIP_MEASURED_POSE,     /**< x, y and yaw. */
    MANIP_MEASURED_POSITION, /**< x and y, as from a satellite receiver. */
    MANIP_MEASURED_YAW       /**< As from a compass. */
};

/** What became of a fix. */
enum {
    MANIP_FIX_TAKEN,
    MANIP_FIX_OUTLIER,
    MANIP_FIX_RELOCALIZED, /**< With earlier outliers, it has replaced the estimate. */
    MANIP_FIX_TOO_OLD,     /**< From before the last reset, or beyond `history` or `max_fixes`. */
    MANIP_FIX_TOO_NEW      /**< Its age is below −0.1 s: check the clocks. */
};

/** How the fixes have served a base filter. Set `size` before the call. */
typedef struct {
    uint32_t size;
    int32_t relocalizations; /**< Since the last reset. */
    double fix_age;          /**< s since the newest fix that was taken, or else since the reset. */
} manip_base_filter_report;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_base_filter_options_init(manip_base_filter_options *options,
                                                      uint32_t size);

/** Makes a filter, which is certain to be at the origin. Without fixes it is plain odometry. */
MANIP_API manip_status manip_base_filter_create(const manip_base_filter_options *options,
                                                manip_base_filter **filter, manip_error *error);

/** Releases a filter. NULL is allowed. */
MANIP_API void manip_base_filter_free(manip_base_filter *filter);

/**
 * Forgets all fixes, and starts at `pose` (3; NULL for the origin) with a `covariance` (3x3; NULL
 * for zero). q jumps, so reset the controller too. The cost is linear in the steps within `age`.
 *
 * @param age s: how long before the last step the base was there. The steps since then carry the
 *            pose forward. Before its first step the base counts as at rest.
 * @return MANIP_ERROR_CAPACITY if `age` reaches beyond `history` or the last reset.
 *         MANIP_ERROR_ARGUMENT for an age below −0.1, or a covariance that is not symmetric and
 *         positive semidefinite.
 */
MANIP_API manip_status manip_base_filter_reset(manip_base_filter *filter, const double *pose,
                                               const double *covariance, double age);

/**
 * Moves on along the arc of a `twist` (3) that lasted for `elapsed` seconds. O(1).
 *
 * @param q 3: the first entries of a planar base's q. It never jumps, and its yaw never wraps.
 * @param v 3: the rate of q, in the world frame. No fix makes it jump. May be NULL.
 * @return MANIP_LIMITED while `correction_speed` or `correction_acceleration` keeps q from the
 *         estimate. MANIP_ERROR_CAPACITY if `elapsed` or an entry of `twist` is beyond 1000, and
 *         MANIP_ERROR_ARGUMENT if `elapsed` is negative.
 */
MANIP_API manip_status manip_base_filter_step(manip_base_filter *filter, const double *twist,
                                              double elapsed, double *q, double *v);

/**
 * Adds a measured `pose` (3) of the base, whose yaw may wrap. The estimate becomes what it would be
 * had all fixes come on time, so their order does not matter. The cost is linear in the steps and
 * fixes since the measurement.
 *
 * @param covariance 3x3.
 * @param age        s: how long before the last step it was measured. Down to −0.1 it counts as 0.
 * @param measured   A MANIP_MEASURED_*. The other entries of `pose`, and their rows and columns of
 *                   `covariance`, are not read, and may be NaN.
 * @param outcome    1 number, a MANIP_FIX_*. May be NULL. An older fix that comes later can change
 *                   the verdict on this one.
 * @return MANIP_ERROR_SINGULAR for a singular covariance, such as zeros. MANIP_ERROR_ARGUMENT for
 *         one that is not symmetric and positive semidefinite, or for an unknown `measured`.
 *         MANIP_ERROR_NOT_FINITE for NaN or infinity in `age` or in what is measured.
 */
MANIP_API manip_status manip_base_filter_add_fix(manip_base_filter *filter, const double *pose,
                                                 const double *covariance, double age,
                                                 int32_t measured, int32_t *outcome);

/**
 * Writes the best estimate at the last step, which jumps at each fix: its `pose` (3), with a yaw
 * within π of that of q, and its `covariance` (3x3). Either may be NULL. O(1).
 */
MANIP_API manip_status manip_base_filter_estimate(const manip_base_filter *filter, double *pose,
                                                  double *covariance);

/** Reports on the fixes. O(1). */
MANIP_API manip_status manip_base_filter_describe(const manip_base_filter *filter,
                                                  manip_base_filter_report *report);

#ifdef __cplusplus
}
#endif

#endif
