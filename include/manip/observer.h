/** @file
 * External forces and payloads from the joints' torques, without a force sensor or accelerations.
 *
 * Both estimators take one step per control cycle, with the measured state and the torques `tau`
 * (nv) that the drives applied since the last step. They use the state's gravity and payloads and
 * the model's friction, and whatever the model gets wrong shows in their results. Every call but
 * creation and release is real-time safe.
 */
#ifndef MANIP_OBSERVER_H
#define MANIP_OBSERVER_H

#include <manip/state.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_observer manip_observer;
typedef struct manip_payload_estimator manip_payload_estimator;

/** The settings of a momentum observer. */
typedef struct {
    uint32_t size;
    uint32_t reserved; /**< Zero. */
    double period;     /**< Seconds between steps. Default 0.001. */
    /** 1/s: the estimate follows the true forces with a lag of 1 / bandwidth. Any value is stable,
     * and noise grows with it. Default 100. */
    double bandwidth;
    double friction_smoothing; /**< See friction.h. Default 0.01. */
    /** nv. The force on a coordinate with MANIP_DRIVE_VELOCITY or MANIP_DRIVE_POSITION is unknown:
     * its entry of tau is not used, and its estimate is 0. NULL: that holds for a planar base
     * alone. */
    const int32_t *drives;
} manip_observer_options;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_observer_options_init(manip_observer_options *options, uint32_t size);

/** Makes a momentum observer. */
MANIP_API manip_status manip_observer_create(const manip_model *model,
                                             const manip_observer_options *options,
                                             manip_observer **observer, manip_error *error);

/** Releases an observer. NULL is allowed. */
MANIP_API void manip_observer_free(manip_observer *observer);

/**
 * Writes `external` (nv), the estimate of the torques Jᵀ f that act on the robot from outside. The
 * first step only notes the state, and gives zero. After a failed or missed step, reset. O(n²).
 */
MANIP_API manip_status manip_observer_step(manip_observer *observer, manip_state *state,
                                           const double *tau, double *external);

/** Makes the next step a first one. */
MANIP_API manip_status manip_observer_reset(manip_observer *observer);

/**
 * Writes the `wrench` (6) on the robot at the origin of `frame` that best explains the torques
 * `external` (nv), which may come from a step or from elsewhere. O(n).
 *
 * @param in   MANIP_IN_WORLD or MANIP_IN_FRAME, for `axes` and `wrench`.
 * @param axes Bit i lets entry i of the wrench differ from zero: 63 for all, 7 for a push on that
 *             point, which is the less noisy.
 * @return MANIP_DAMPED if the joints hardly sense some direction, which then comes out too small.
 * MANIP_UNDETERMINED if they do not sense it at all, as with fewer joints than axes.
 */
MANIP_API manip_status manip_observer_wrench(manip_observer *observer, manip_state *state,
                                             int32_t frame, int32_t in, uint32_t axes,
                                             const double *external, double *wrench);

/** The settings of a payload estimator. */
typedef struct {
    uint32_t size;
    uint32_t reserved;         /**< Zero. */
    double period;             /**< Seconds between steps. Default 0.001. */
    double memory;             /**< Seconds after which a sample counts 1 / e. Default 0.25. */
    double bandwidth;          /**< 1/s, of the filter on the equations. Default 30. */
    double friction_smoothing; /**< As for the observer. Default 0.01. */
    double mass;               /**< The order of the heaviest load, kg. Default 10. */
    double extent;             /**< The order of its distance from the frame, m. Default 0.2. */
    const int32_t *drives;     /**< As for the observer. */
    const double *noise;       /**< nv standard deviations of the torques' noise. NULL: 0.5 each. */
} manip_payload_estimator_options;

/** A payload, ready for manip_state_set_payload(). Set `size` before the call. */
typedef struct {
    uint32_t size;
    uint32_t reserved; /**< Zero. */
    double mass;       /**< kg, not negative. */
    double center[3];  /**< m, in the frame. Zero while the mass is within three standard errors. */
    double mass_error; /**< The standard error of the mass. */
    double center_error[3]; /**< Those of the centre, up to the option `extent`. */
} manip_payload_report;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status
manip_payload_estimator_options_init(manip_payload_estimator_options *options, uint32_t size);

/** Makes an estimator of the load that is fixed to `frame`. */
MANIP_API manip_status manip_payload_estimator_create(
    const manip_model *model, int32_t frame, const manip_payload_estimator_options *options,
    manip_payload_estimator **estimator, manip_error *error);

/** Releases an estimator. NULL is allowed. */
MANIP_API void manip_payload_estimator_free(manip_payload_estimator *estimator);

/**
 * Updates the estimate of the whole load at the frame. A payload that the state has there is
 * ignored, so the result may be fed back into the state. MANIP_UNDETERMINED while the mass is not
 * known to a tenth of the option `mass`. After a failed or missed step, reset. O(n²).
 */
MANIP_API manip_status manip_payload_estimator_step(manip_payload_estimator *estimator,
                                                    manip_state *state, const double *tau,
                                                    manip_payload_report *report);

/** Forgets all. Right after a grasp or a release, this finds the new load soonest. */
MANIP_API manip_status manip_payload_estimator_reset(manip_payload_estimator *estimator);

#ifdef __cplusplus
}
#endif

#endif
