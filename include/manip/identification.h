/** @file
 * Identification: inertias, armature and friction from a log of motion and torques.
 *
 * An identifier takes in a log piece by piece, in memory that does not grow with it. Solving gives
 * a fit: weighted least squares, regularized toward the model's own values and kept physically
 * consistent. The parameters are those of regressor.h, np in number. Nothing here is real-time
 * safe.
 */
#ifndef MANIP_IDENTIFICATION_H
#define MANIP_IDENTIFICATION_H

#include <manip/regressor.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_identifier manip_identifier;
typedef struct manip_fit manip_fit;

/** What the log is like, and what to fit. */
typedef struct {
    uint32_t size;
    uint32_t kinds; /**< MANIP_PARAMETERS_ bits to fit; the others are held. Default: all. */
    /** Seconds between samples. With the default of 0 they are unrelated, and need v and a. */
    double period;
    /** Hz, default 10; keep the motion below a third of it. Missing velocities and accelerations
     * are filtered at it without lag, and equations are averaged over half a cycle of it. */
    double cutoff;
    /** How far off the model's own values may be, as a fraction of their size. Default 0.5. */
    double uncertainty;
    /** A joint slower than this may be stuck, so its torque is left out. Default 0.01 rad/s or m/s;
     * 0 keeps all, as a log of poses at rest needs. */
    double rest_speed;
    double friction_smoothing; /**< See friction.h. Default 0. */
    /** nv. The force on a coordinate with MANIP_DRIVE_VELOCITY or MANIP_DRIVE_POSITION is unknown,
     * and its entry of tau is not used. NULL: that holds for a planar base alone. */
    const int32_t *drives;
    /** nv standard deviations of the torques' noise, above 0. NULL: from the residuals. */
    const double *noise;
    /** Non-zero if each torque is a command that holds until the next sample, not a reading at its
     * instant. It applies where `a` is filtered. Default 0. */
    int32_t held_torques;
    uint32_t reserved; /**< Zero. */
} manip_identifier_options;

/** How a fit went. Set `size` before the call. */
typedef struct {
    uint32_t size;
    int32_t parameters; /**< np. */
    /** Base parameters: those that some motion could identify, among the kinds fitted. */
    int32_t combinations;
    int32_t unseen;  /**< Of those, the ones that this log does not excite. */
    int64_t samples; /**< That gave at least one equation. */
    /** Of the combinations' weighted regressor, with columns of unit length. Tens to hundreds for a
     * good log; infinite if a combination had no effect at all. */
    double condition_number;
} manip_fit_report;

/** How well a log identifies a parameter or a combination (a base parameter). */
enum {
    MANIP_SIGHT_SEEN,     /**< The log determines it. */
    MANIP_SIGHT_COMBINED, /**< The log determines it only in combination with others. */
    /** Not excited: this log tells less than the model did. Another motion could help. */
    MANIP_SIGHT_UNSEEN,
    /** Unidentifiable: it has no noticeable effect on any torque, in any motion. */
    MANIP_SIGHT_INERT,
    MANIP_SIGHT_HELD /**< Its kind was not fitted. */
};

/** One parameter, or one combination. Set `size` before the call. */
typedef struct {
    uint32_t size;
    int32_t sight;         /**< One of MANIP_SIGHT_. */
    const char *name;      /**< Of the parameter or the leader. It lives as long as the fit. */
    double value;          /**< As fitted. */
    double standard_error; /**< From the log's noise and the model's uncertainty together. */
    double prior;          /**< The model's own value. */
} manip_parameter_report;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_identifier_options_init(manip_identifier_options *options,
                                                     uint32_t size);

/** Makes an identifier, for a model of up to 1,536 parameters: about 100 joints. */
MANIP_API manip_status manip_identifier_create(const manip_model *model,
                                               const manip_identifier_options *options,
                                               manip_identifier **identifier, manip_error *error);

/** Releases an identifier. Its fits do not need it. NULL is allowed. */
MANIP_API void manip_identifier_free(manip_identifier *identifier);

/**
 * Takes in the next `count` samples of the log. If one is bad none is taken, and the message names
 * it by its place in the whole log, from 0. O(nv np²) for each sample or average; never allocates.
 *
 * @param q   count x nq. The angle of a joint without limits may wrap around.
 * @param v   count x nv, or NULL to filter it from q.
 * @param a   count x nv, or NULL to filter it from v, or from q. It needs v. Filtering leaves out
 *            about 1.3 / cutoff seconds at each end of a record.
 * @param tau count x nv: what the drives apply, so 0 for a passive coordinate.
 */
MANIP_API manip_status manip_identifier_add(manip_identifier *identifier, const double *q,
                                            const double *v, const double *a, const double *tau,
                                            int32_t count, manip_error *error);

/**
 * Ends a record: the next sample does not follow the last in time. Call it at every gap. A change
 * in which of v and a are given ends a record too.
 */
MANIP_API manip_status manip_identifier_end_record(manip_identifier *identifier);

/**
 * Fits the log so far; more may be added afterwards. O(nv np³), whatever the log's length.
 *
 * @return MANIP_UNDETERMINED if the log leaves combinations unexcited, which stay near the model's
 *         values. MANIP_LIMITED if only physically inconsistent parameters would explain the log,
 *         or if one joint's torque contradicts the others', as with a wrong sign.
 *         MANIP_OUTSIDE_LIMIT if the log seems to be in degrees: an angle is more than a turn
 *         outside its limits, or disagrees with its speed by that factor. With any flag there is a
 *         fit, and `error` says which parameters or which joint.
 */
MANIP_API manip_status manip_identifier_solve(manip_identifier *identifier, manip_fit **fit,
                                              manip_error *error);

/** Releases a fit. NULL is allowed. */
MANIP_API void manip_fit_free(manip_fit *fit);

/** Describes the fit as a whole. */
MANIP_API manip_status manip_fit_describe(const manip_fit *fit, manip_fit_report *report);

/** Describes the parameter at `index`, below np. */
MANIP_API manip_status manip_fit_describe_parameter(const manip_fit *fit, int32_t index,
                                                    manip_parameter_report *report);

/** Describes the combination at `index`, and writes its `weights` (np; may be NULL). */
MANIP_API manip_status manip_fit_describe_combination(const manip_fit *fit, int32_t index,
                                                      manip_parameter_report *report,
                                                      double *weights);

/**
 * Writes the `noise` (nv) that the residuals show, as the standard deviation of one sample's
 * torque. Errors of the model's form count as noise. It is 0 for a coordinate that gave no
 * equation.
 */
MANIP_API manip_status manip_fit_noise(const manip_fit *fit, double *noise);

/** Makes the model with the fitted parameters, as manip_regressor_make_model() does. */
MANIP_API manip_status manip_fit_make_model(const manip_fit *fit, manip_model **model,
                                            manip_error *error);

/**
 * Writes an XML file with the `<inertial>` element of each moving link of `model`,
 * and the `<dynamics>` element of each moving joint, to replace those of the robot's URDF. The file
 * is not a whole URDF. It replaces what was at `path` at once, or not at all.
 */
MANIP_API manip_status manip_model_write_parameters(const manip_model *model, const char *path,
                                                    manip_error *error);

#ifdef __cplusplus
}
#endif

#endif
