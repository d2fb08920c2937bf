/** @file
 * Kinematic calibration: the joints' placements and offsets, the base and the tool, from positions
 * or poses that an instrument such as a laser tracker or a camera has measured.
 *
 * The instrument sees the pose `base` · F(q) · `tool`, where F is the pose of one frame in the
 * model's world. The fit is least squares, regularized toward the model's own geometry. A
 * calibration is immutable, so threads may share it. Nothing here is real-time safe.
 */
#ifndef MANIP_CALIBRATION_H
#define MANIP_CALIBRATION_H

#include <manip/builder.h>
#include <manip/identification.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_calibration manip_calibration;

/** What to fit, as bits. The base and the tool need no first guess; held, each is the identity. */
enum {
    MANIP_CALIBRATE_BASE = 1,      /**< The pose of the model's world in the instrument's frame. */
    MANIP_CALIBRATE_TOOL = 2,      /**< The pose of the measured marker in the frame. */
    MANIP_CALIBRATE_OFFSETS = 4,   /**< What each joint's true position adds to its reading. */
    MANIP_CALIBRATE_PLACEMENTS = 8 /**< The other five numbers of each moving joint's origin. */
};

/** What to fit, and how far to trust the model and the instrument, in standard deviations. */
typedef struct {
    uint32_t size;
    uint32_t kinds; /**< MANIP_CALIBRATE_ bits to fit; the others are held. Default: all. */
    double position_uncertainty; /**< Of a placement along each axis. Default 0.002 m. */
    double rotation_uncertainty; /**< Of a placement about each axis. Default 0.005 rad. */
    double offset_uncertainty;   /**< Of an offset. Default 0.02 rad or m. */
    /** Of a measurement along each axis, in m. 0, the default: from the residuals. */
    double position_noise;
    double rotation_noise; /**< The same about each axis, in rad. */
    /** The fit is repeated this often, from 2 to 1,000, each time without one fold. Posture k is in
     * fold k mod `folds`. Default 5. */
    int32_t folds;
    uint32_t reserved; /**< Zero. */
} manip_calibration_options;

/**
 * How a calibration went. Set `size` before the call. An error is the RMS distance (m) or angle
 * (rad) between measurement and prediction. All of rotation is 0 if only positions were measured.
 */
typedef struct {
    uint32_t size;
    /** Six each for the base, the moving joints from there to the frame, and the tool. */
    int32_t parameters;
    /** How many independent ones some postures could identify, among the kinds fitted. */
    int32_t combinations;
    int32_t unseen; /**< Of those, the ones of which these postures tell less than the model did. */
    double position_error;          /**< On the postures that were fitted. */
    double rotation_error;          /**< On the postures that were fitted. */
    double left_out_position_error; /**< On postures left out: what to expect in use. */
    double left_out_rotation_error; /**< On postures left out. */
    /** On postures left out, with the model's own joints and only the base and the tool fitted. */
    double nominal_position_error;
    double nominal_rotation_error; /**< Likewise. */
} manip_calibration_report;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_calibration_options_init(manip_calibration_options *options,
                                                      uint32_t size);

/**
 * Calibrates the chain of up to 128 moving joints that carries `frame`, on a fixed base, from at
 * least 4 postures. O(folds count n²) for a chain of n joints.
 *
 * @param q         count x nq, as the joints read.
 * @param positions count x 3: the marker in the instrument's frame, m. NULL if `poses` are given.
 * @param poses     count x 4x4: the marker in the instrument's frame. NULL if `positions` are.
 * @return MANIP_UNDETERMINED if the postures leave combinations unseen, which stay near the model's
 *         values. MANIP_UNREACHED if no geometry near the model's explains the measurements, as
 *         with a wrong frame or sign. With either flag there is a calibration, and a message.
 */
MANIP_API manip_status manip_calibration_create(const manip_model *model, int32_t frame,
                                                const double *q, const double *positions,
                                                const double *poses, int32_t count,
                                                const manip_calibration_options *options,
                                                manip_calibration **calibration,
                                                manip_error *error);

/** Releases a calibration. NULL is allowed. */
MANIP_API void manip_calibration_free(manip_calibration *calibration);

/** Describes the calibration as a whole. */
MANIP_API manip_status manip_calibration_describe(const manip_calibration *calibration,
                                                  manip_calibration_report *report);

/**
 * Describes the parameter at `index`, in m or rad. Its name lives as long as the calibration, and
 * its `prior` is 0.
 *
 * JOINT.x, .y, .z, .rx, .ry and .rz move a joint's origin along and then about the axes of its
 * child link. JOINT.offset takes the place of the one nearest to the joint's own motion, and comes
 * last; the axes are tilted with an oblique joint. base.x to base.rz and tool.x to tool.rz are the
 * position and the rotation vector of those poses, whose standard errors are those of small turns.
 */
MANIP_API manip_status manip_calibration_describe_parameter(const manip_calibration *calibration,
                                                            int32_t index,
                                                            manip_parameter_report *report);

/**
 * Writes the `errors` (count x 6) of the postures, each from the fit that left it out: the
 * manip_pose_error() from prediction to measurement, in the instrument's frame. An outlier shows
 * here. The last three of a row are 0 if only positions were measured.
 */
MANIP_API manip_status manip_calibration_errors(const manip_calibration *calibration,
                                                double *errors);

/**
 * Writes the poses `base` and `tool` (4x4 each; either may be NULL), as manip_builder_attach() and
 * manip_builder_add_frame() take them. Positions leave the tool's rotation at the identity.
 */
MANIP_API manip_status manip_calibration_poses(const manip_calibration *calibration, double *base,
                                               double *tool);

/**
 * Replaces the origins of the chain's joints in `builder`, by name, with the calibrated ones. They
 * take in the offsets, so q stays what the joints read. The builder may hold the same robot with
 * other masses, parts or locked joints; a joint that is missing or lies elsewhere is refused.
 * Applying twice changes nothing more.
 */
MANIP_API manip_status manip_calibration_apply(const manip_calibration *calibration,
                                               manip_builder *builder, manip_error *error);

#ifdef __cplusplus
}
#endif

#endif
