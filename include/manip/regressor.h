/** @file
 * The regressor: the dynamics as a linear function of the robot's parameters, tau = Y(q, v, a) p.
 *
 * A body is a moving link with all that is fixed to it. The bodies come first in p, with ten
 * parameters each, about that link's origin and expressed in its frame: LINK.mass, LINK.moment_x,
 * _y and _z (mass times centre of mass), and LINK.ixx, ixy, ixz, iyy, iyz and izz. Then come four
 * for each moving joint, mimic joints included: JOINT.armature, coulomb, viscous and offset. Units
 * are SI.
 */
#ifndef MANIP_REGRESSOR_H
#define MANIP_REGRESSOR_H

#include <manip/state.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_regressor manip_regressor;

/** The kinds of parameter, as bits. */
enum {
    MANIP_PARAMETERS_INERTIA = 1, /**< The ten of each body. */
    MANIP_PARAMETERS_ARMATURE = 2,
    MANIP_PARAMETERS_COULOMB = 4,
    MANIP_PARAMETERS_VISCOUS = 8,
    MANIP_PARAMETERS_OFFSET = 16,
    MANIP_PARAMETERS_ALL = 31
};

/** Makes the regressor of `model`, which needs no inertias. It belongs to one thread at a time. */
MANIP_API manip_status manip_regressor_create(const manip_model *model, manip_regressor **regressor,
                                              manip_error *error);

/** Releases a regressor. NULL is allowed. */
MANIP_API void manip_regressor_free(manip_regressor *regressor);

/** The number of parameters, np. Negative for NULL. */
MANIP_API int32_t manip_regressor_count(const manip_regressor *regressor);

/** The name of a parameter, which lives as long as the regressor; NULL if out of range. */
MANIP_API const char *manip_regressor_name(const manip_regressor *regressor, int32_t index);

/** Writes the model's own `parameters` (np). */
MANIP_API manip_status manip_regressor_parameters(const manip_regressor *regressor,
                                                  double *parameters);

/**
 * Writes `Y` (nv x np) at the state and the acceleration `a` (nv). Y p is the inverse dynamics plus
 * the joints' friction for `smoothing` (see friction.h), without payloads, fluid forces and the
 * drives' load-dependent loss. O(n²), real-time safe.
 */
MANIP_API manip_status manip_regressor_evaluate(manip_regressor *regressor, manip_state *state,
                                                const double *a, double smoothing, double *Y);

/**
 * Finds the base parameters: the combinations K p that some motion could identify under the model's
 * gravity, by pivoted QR of the regressor at random states. Then Y p = Y[:, leaders] K p. O(np³),
 * for up to 1,536 parameters. Allocates.
 *
 * @param kinds     The MANIP_PARAMETERS_ bits of the parameters that take part.
 * @param tolerance A parameter counts as new if it moves the torques, in units of the robot's size,
 *                  by more than this beyond what the others explain. 0 leaves out rounding error
 *                  alone; 0.003 also leaves out what a right angle written as 1.57 reveals.
 * @param rank      1 number: how many combinations there are.
 * @param leaders   Room for np: the parameter that each contains with weight 1 and no other does.
 * @param weights   Room for np x np, of which K takes the first `rank` rows. May be NULL.
 */
MANIP_API manip_status manip_regressor_combinations(manip_regressor *regressor, uint32_t kinds,
                                                    double tolerance, int32_t *rank,
                                                    int32_t *leaders, double *weights,
                                                    manip_error *error);

/**
 * Makes a model like the regressor's, with the same frames and coordinates, that has `parameters`
 * (np). The links of one body keep their fractions of its mass, and massless ones stay massless.
 */
MANIP_API manip_status manip_regressor_make_model(const manip_regressor *regressor,
                                                  const double *parameters, manip_model **model,
                                                  manip_error *error);

#ifdef __cplusplus
}
#endif

#endif
