/** @file
 * Quasi-velocities: the dynamics of any model and constraint set with a mass matrix of one.
 *
 * With the ordinary velocity q̇ and the joint force less gravity f:
 *
 *     M = W Wᵀ    v = Wᵀ q̇    u = W⁻¹ f    v̇ + Γ v = u    kinetic energy = ½ ‖v‖²
 *
 * Constraints of rank r leave k = nv − r degrees of freedom. The orthonormal columns of V₂ span the
 * v that they allow, those of V₁ the rest, and L = A W⁻ᵀ = Lr V₁ᵀ. With λ acting on the robot:
 *
 *     vr = V₂ᵀ v    ur = V₂ᵀ u    uo = V₁ᵀ u    v̇r + Γr vr = ur    Γo vr = uo + Lrᵀ λ
 *
 * Every entry of a quasi-velocity is in √kg m/s, whatever the joints' units. Buoyancy and drag
 * count as gravity. All calls describe the last good manip_quasi_update(), and before one give
 * MANIP_ERROR_STATE_NOT_SET. All but creation and release are real-time safe and take no lock.
 */
#ifndef MANIP_QUASI_VELOCITY_H
#define MANIP_QUASI_VELOCITY_H

#include <manip/constraint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_quasi manip_quasi;

/** The constraints, and the gains of manip_quasi_track(). No number is negative. */
typedef struct {
    uint32_t size;
    uint32_t reserved;                       /**< Zero. */
    const manip_constraint_set *constraints; /**< Kept alive. NULL, the default, for none. */
    double position_gain;                    /**< Kp, 1/s. Default 10. */
    double velocity_gain;                    /**< Kd, 1/s. Default 20. */
    /** Tracking fails when, at its present rate, the determinant of B would vanish within this many
     * seconds. Choose several periods; 0 turns the test off. Default 0.01. */
    double horizon;
} manip_quasi_options;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_quasi_options_init(manip_quasi_options *options, uint32_t size);

/** Makes a quasi-velocity solver, which keeps `model` alive and belongs to one thread at a time. */
MANIP_API manip_status manip_quasi_create(const manip_model *model,
                                          const manip_quasi_options *options, manip_quasi **quasi,
                                          manip_error *error);

/** Releases a solver. NULL is allowed. */
MANIP_API void manip_quasi_free(manip_quasi *quasi);

/**
 * Computes all of the above at `state`, and turns V₂ as near to the previous one as it can, so that
 * vr is continuous. M must be regular. If the rank is not that of the previous update, the status
 * is MANIP_ERROR_RANK_CHANGED until a reset. O(n³ + m² n).
 */
MANIP_API manip_status manip_quasi_update(manip_quasi *quasi, manip_state *state);

/** Forgets the last update with its basis and rank, as is needed when a contact opens or closes. */
MANIP_API manip_status manip_quasi_reset(manip_quasi *quasi);

/** The number of degrees of freedom k, or a negative status. */
MANIP_API int32_t manip_quasi_freedoms(const manip_quasi *quasi);

/** The lower triangular `W` (nv x nv), `v` (nv) and the skew `Gamma` (nv x nv), or NULL each. */
MANIP_API manip_status manip_quasi_form(const manip_quasi *quasi, double *W, double *v,
                                        double *Gamma);

/** `V2` (nv x k), `vr` (k) and the skew `Gamma_r` (k x k); each may be NULL. */
MANIP_API manip_status manip_quasi_reduced_form(const manip_quasi *quasi, double *V2, double *vr,
                                                double *Gamma_r);

/** `V1` (nv x r), `Lr` (m x r) and `Gamma_o` (r x k); each may be NULL. V₁ is not continuous. */
MANIP_API manip_status manip_quasi_normal_form(const manip_quasi *quasi, double *V1, double *Lr,
                                               double *Gamma_o);

/** `v` = Wᵀ `velocity`; both nv, and they may be one array, as in the next three calls. O(n²). */
MANIP_API manip_status manip_quasi_from_velocity(manip_quasi *quasi, const double *velocity,
                                                 double *v);

/** `velocity` = W⁻ᵀ `v`; both nv. */
MANIP_API manip_status manip_quasi_to_velocity(manip_quasi *quasi, const double *v,
                                               double *velocity);

/** `u` = W⁻¹ `force`; both nv. Gravity is not taken off. */
MANIP_API manip_status manip_quasi_from_force(manip_quasi *quasi, const double *force, double *u);

/** `force` = W `u`; both nv. Gravity is not added. */
MANIP_API manip_status manip_quasi_to_force(manip_quasi *quasi, const double *u, double *force);

/**
 * Under the joint forces `tau` (nv), which include those against gravity: v̇r in `vr_rate` (k), the
 * ordinary acceleration `a` (nv) and the `multipliers` (m) of least norm. Each may be NULL. O(n²).
 */
MANIP_API manip_status manip_quasi_forward_dynamics(manip_quasi *quasi, const double *tau,
                                                    double *vr_rate, double *a,
                                                    double *multipliers);

/**
 * The tracking law for k minimal coordinates θ, with θ̇ = J q̇ = B vr:
 *
 *     s = B⁻¹ (θ̇d + Kp (θd − θ))    ε = vr − s    ur = ṡ + Γr s − Kd ε
 *
 * ‖ε‖ then decays as exp(−Kd t). Gives MANIP_ERROR_SINGULAR where B is singular or about to be, as
 * when the target leaves the workspace. O(n² k).
 *
 * @param J, J_rate    k x nv each: the Jacobian of θ and its time derivative.
 * @param error        k: θd − θ.
 * @param velocity     k: θ̇d; NULL for zero.
 * @param acceleration k: θ̈d; NULL for zero.
 * @param ur           k: for manip_quasi_joint_forces().
 * @param composite    k: ε; may be NULL.
 */
MANIP_API manip_status manip_quasi_track(manip_quasi *quasi, const double *J, const double *J_rate,
                                         const double *error, const double *velocity,
                                         const double *acceleration, double *ur, double *composite);

/**
 * The joint forces `tau` (nv), gravity's included, for `ur` (k) and the force law
 * uo = Γo vr − Lrᵀ λd, under which the constraints push with the desired `multipliers` λd (m). NULL
 * sets uo = 0, the least effort ‖u‖. Every coordinate is taken to be actuated. O(n²).
 */
MANIP_API manip_status manip_quasi_joint_forces(manip_quasi *quasi, const double *ur,
                                                const double *multipliers, double *tau);

#ifdef __cplusplus
}
#endif

#endif
