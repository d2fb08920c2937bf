/** @file
 * Constraint sets: closed loops and contacts, their dynamics, assembly and impacts.
 *
 * A set holds m rows A v = 0, in the order in which they were added. The multipliers λ act on the
 * robot: M a + C v + g = tau + Aᵀ λ. Rows may be redundant; λ is then the one of least norm.
 *
 * A set belongs to one thread at a time. Only creating, adding and freeing allocate. Every other
 * call is real-time safe and takes no lock, provided that the set's callbacks are real-time safe
 * too.
 *
 * A controller, simulator or other solver that is given a set keeps it alive, has a workspace of
 * its own, and sees later changes of anchors, switches and the expected rank. Several may use one
 * set, from several threads while nobody changes it. Nothing can be added while it is in such use.
 */
#ifndef MANIP_CONSTRAINT_H
#define MANIP_CONSTRAINT_H

#include <manip/state.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_constraint_set manip_constraint_set;

/** The settings of a set. Its tolerances take lengths in units of the characteristic length. */
typedef struct {
    uint32_t size;
    int32_t iterations; /**< Maximum number of steps of one assembly, 1 to 100000. Default 100. */
    double tolerance;   /**< The error at which an assembly stops, from 1e-30. Default 1e-12. */
    /** A row this close to the others is redundant; 1e-14 to 0.5, default 1e-6. It grows by ten
     * times the position error, up to a hundredfold. */
    double rank_tolerance;
    /**
     * 1/s² and 1/s: Baumgarte stabilisation. Forward dynamics makes the error obey
     * e'' + damping e' + stiffness e = 0. Default 0 for both.
     */
    double stiffness, damping;
} manip_constraint_set_options;

/** The usual values of `axes`. */
enum {
    MANIP_CONSTRAINT_SURFACE = 4, /**< The point stays in the anchor's xy plane. */
    MANIP_CONSTRAINT_POINT = 7,   /**< A ball joint, or a foot that does not slip. */
    MANIP_CONSTRAINT_HINGE = 31,  /**< Only turning about z is free. */
    MANIP_CONSTRAINT_WELD = 63    /**< Nothing is free. */
};

/**
 * Holds a pose that is fixed to `frame` on an anchor that is fixed to `reference`, along chosen
 * axes of the anchor. There is one row per axis. Its multiplier is the force in N, or the moment in
 * N m, that acts on `frame` at the origin of `offset`.
 *
 * Three angular axes hold the rotation vector. Two keep the third axes aligned. One holds the twist
 * about that axis as a constant-velocity joint does, which in a plane is the plain angle.
 */
typedef struct {
    uint32_t size;
    int32_t frame;     /**< Default -1, which must be replaced. */
    int32_t reference; /**< A frame, or by default MANIP_WORLD. */
    uint32_t axes;     /**< Bit i selects row i of the twist. Default MANIP_CONSTRAINT_POINT. */
    /** The held 4x4 pose, in `frame`. Default the identity. */
    double offset[16];
    /** The 4x4 pose that it is held on, in `reference`. Default the identity. */
    double anchor[16];
} manip_constraint_options;

/**
 * Gives rows of the user's own at `state`, whose configuration is `q` (nq) and velocity `v` (nv).
 * It may query `state`, but may neither change it nor call the set. The outputs arrive zeroed. The
 * rows of one callback should share a unit. A negative status or a number that is not finite makes
 * the calling function give MANIP_ERROR_CALLBACK.
 *
 * @param error  rows: the holonomic Φ(q), whose rate is A v. Ignored for other rows.
 * @param A      rows x nv.
 * @param A_rate rows x nv: the time derivative of A.
 */
typedef manip_status (*manip_constraint_callback)(void *user, manip_state *state, const double *q,
                                                  const double *v, double *error, double *A,
                                                  double *A_rate);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_constraint_set_options_init(manip_constraint_set_options *options,
                                                         uint32_t size);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_constraint_options_init(manip_constraint_options *options,
                                                     uint32_t size);

/** Makes an empty set, which keeps `model` alive. */
MANIP_API manip_status manip_constraint_set_create(const manip_model *model,
                                                   const manip_constraint_set_options *options,
                                                   manip_constraint_set **set, manip_error *error);

/** Releases a set. NULL is allowed. */
MANIP_API void manip_constraint_set_free(manip_constraint_set *set);

/** Adds a constraint between frames and gives its index in `constraint`, which may be NULL. */
MANIP_API manip_status manip_constraint_set_add(manip_constraint_set *set,
                                                const manip_constraint_options *options,
                                                int32_t *constraint, manip_error *error);

/**
 * Adds the closed loops of the model's file, which are MJCF's `connect` and `weld`: one constraint
 * for each, in file order. Gives their number in `count`, which may be NULL.
 */
MANIP_API manip_status manip_constraint_set_add_loops(manip_constraint_set *set, int32_t *count,
                                                      manip_error *error);

/**
 * Adds `rows` rows from `callback`; `user` must outlive the set and whatever uses it. Rows that are
 * not `holonomic` bind velocities only, as a wheel does. A set holds at most 1024 rows in all.
 */
MANIP_API manip_status manip_constraint_set_add_callback(manip_constraint_set *set,
                                                         manip_constraint_callback callback,
                                                         void *user, int32_t rows,
                                                         int32_t holonomic, int32_t *constraint,
                                                         manip_error *error);

/** The number of rows m, those switched off included; negative for NULL. */
MANIP_API int32_t manip_constraint_set_rows(const manip_constraint_set *set);

/** Switches a constraint on or off. While it is off, its rows and multipliers are zero. */
MANIP_API manip_status manip_constraint_set_enable(manip_constraint_set *set, int32_t constraint,
                                                   int32_t enabled);

/** Moves the anchor of a constraint between frames to the 4x4 pose `anchor`, in its reference. */
MANIP_API manip_status manip_constraint_set_anchor(manip_constraint_set *set, int32_t constraint,
                                                   const double *anchor);

/**
 * States the rank of A, or with -1, the default, lets each call find it. Calls then keep exactly
 * `rank` rows. They give MANIP_ERROR_RANK_CHANGED if fewer are independent, as where all links of a
 * loop lie in one line, or if one more lies further than the square root of `rank_tolerance` from
 * them. Assembly, and calls that hold coordinates, do not check.
 */
MANIP_API manip_status manip_constraint_set_expect_rank(manip_constraint_set *set, int32_t rank);

/**
 * The position `error` (m; in m and rad; zero where not holonomic), `A` (m x nv) and `bias`, Ȧ v
 * (m). Each may be NULL. O(m n).
 */
MANIP_API manip_status manip_constraint_evaluate(manip_constraint_set *set, manip_state *state,
                                                 double *error, double *A, double *bias);

/** The rank of A at `state`, whatever is expected: nv − rank degrees of freedom. O(m² n). */
MANIP_API manip_status manip_constraint_rank(manip_constraint_set *set, manip_state *state,
                                             int32_t *rank);

/**
 * Finds a configuration `q` (nq) near `guess` (nq) that meets the holonomic rows; the two may be
 * one array. The coordinates that `held` marks (nv booleans; NULL for none) keep their guess: hold
 * the actuators for a parallel robot's forward kinematics. O(m² n) per step.
 *
 * Gives MANIP_OUTSIDE_LIMIT if `q` is past a joint's limit, MANIP_ERROR_INFEASIBLE if the error has
 * a minimum above zero near the guess, and MANIP_ERROR_NOT_CONVERGED if the steps run out.
 */
MANIP_API manip_status manip_constraint_assemble(manip_constraint_set *set, const int32_t *held,
                                                 const double *guess, double *q);

/**
 * The velocity `v` (nv) nearest to `guess` (nv) with A v = 0, keeping the entries that `held` marks
 * (nv booleans; NULL for none). MANIP_ERROR_INFEASIBLE if those contradict the rows by more than
 * the square root of `rank_tolerance`, relative to the guess. O(m² n).
 */
MANIP_API manip_status manip_constraint_complete_velocity(manip_constraint_set *set,
                                                          manip_state *state, const int32_t *held,
                                                          const double *guess, double *v);

/** The same for an acceleration `a` (nv) with A a + Ȧ v = 0. */
MANIP_API manip_status manip_constraint_complete_acceleration(manip_constraint_set *set,
                                                              manip_state *state,
                                                              const int32_t *held,
                                                              const double *guess, double *a);

/**
 * The acceleration `a` (nv) and the `multipliers` (m; may be NULL) under the forces `tau` (nv).
 * Links may be massless as long as every motion that the rows allow moves mass. The status is
 * MANIP_UNREACHED if redundant rows ask for different accelerations. O(m² n + m³).
 */
MANIP_API manip_status manip_constrained_forward_dynamics(manip_constraint_set *set,
                                                          manip_state *state, const double *tau,
                                                          double *a, double *multipliers);

/**
 * The forces `tau` (nv; zero where passive) that give `a` (nv), an acceleration that the rows
 * allow, and the `multipliers` (m; may be NULL). With more actuators than degrees of freedom it
 * minimises the sum of weights[i] tau[i]². MANIP_ERROR_SINGULAR if the actuators cannot give `a`.
 * O(n³ + m² n).
 *
 * @param drives  nv; all but MANIP_DRIVE_PASSIVE are actuated, so a servo of velocity or position
 *                gets the force that it must exert. NULL: all but a floating base.
 * @param weights nv, above zero where actuated; NULL for ones.
 */
MANIP_API manip_status manip_constrained_inverse_dynamics(manip_constraint_set *set,
                                                          manip_state *state, const int32_t *drives,
                                                          const double *weights, const double *a,
                                                          double *tau, double *multipliers);

/**
 * The velocity `v` (nv) just after the rows act on the state's velocity v⁻, such that
 * A v = −restitution A v⁻, and the `impulses` (m; may be NULL) in N s and N m s. `restitution` lies
 * in [0, 1]. Costs as much as forward dynamics.
 */
MANIP_API manip_status manip_constrained_impact(manip_constraint_set *set, manip_state *state,
                                                double restitution, double *v, double *impulses);

#ifdef __cplusplus
}
#endif

#endif
