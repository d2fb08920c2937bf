/** @file
 * The builder: a robot's description, read or written by hand, edited, and compiled into models.
 *
 * Links and joints go by their names, which are copied; a link and a joint may share one. A pose is
 * a rigid 4x4 matrix, and NULL stands for the identity. A call that fails leaves the builder as it
 * was. Nothing here is real-time safe, and a builder that is being edited belongs to one thread.
 *
 * A builder holds up to 65,536 links and as many joints, with names of up to 1,024 bytes. A model
 * has up to 2,048 coordinates and 4,096 moving joints.
 */
#ifndef MANIP_BUILDER_H
#define MANIP_BUILDER_H

#include <manip/model.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_builder manip_builder;

/** The conventions of a Denavit-Hartenberg table: how a row leads from frame i − 1 to frame i. */
enum {
    MANIP_DH_STANDARD, /**< Rz(theta) Tz(d) Tx(a) Rx(alpha). */
    MANIP_DH_MODIFIED  /**< Rx(alpha) Tx(a) Rz(theta) Tz(d), after Craig. */
};

/** A joint between two links. */
typedef struct {
    uint32_t size;
    int32_t type;       /**< MANIP_JOINT_REVOLUTE by default. */
    const char *name;   /**< A fixed joint may go without. */
    const char *parent; /**< A link that has been added. */
    /** A link that has been added and has no parent yet. NULL makes a motor, which moves nothing
     * but its armature and the joints that manip_builder_couple() makes follow it. */
    const char *child;
    double origin[16]; /**< The child's pose in the parent at q = 0. Default: the identity. */
    double axis[3];    /**< In the child's frame, of any length above zero. Default 0, 0, 1. */
} manip_joint_options;

/** A link under water. All is expressed in its frame, about its origin; default zero. */
typedef struct {
    uint32_t size;
    uint32_t reserved;            /**< Zero. */
    double added_mass[36];        /**< Symmetric 6x6, linear part first; kg, kg m and kg m². */
    double displaced_mass;        /**< Of the fluid that the link displaces, kg. */
    double center_of_buoyancy[3]; /**< m. */
    double linear_drag[6];        /**< Force or torque against each entry of the twist, per unit. */
    double quadratic_drag[6];     /**< The same, per unit squared. */
    /** The 6x6 L of fluid.h, which adds to `linear_drag`: entry (i, j) is force or torque i against
     * entry j of the twist. It need not be symmetric. Its diagonal is not negative. */
    double linear_drag_matrix[36];
    /** Its six 6x6 Q, which add to `quadratic_drag`: entry (k, i, j) is force or torque i against
     * |entry k| times entry j of the twist. No entry (k, k, k) is negative. */
    double quadratic_drag_matrices[216];
} manip_fluid_options;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_joint_options_init(manip_joint_options *options, uint32_t size);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_fluid_options_init(manip_fluid_options *options, uint32_t size);

/** @name Making and compiling a builder
 * @{ */

/** Makes an empty builder. */
MANIP_API manip_status manip_builder_create(manip_builder **builder, manip_error *error);

/** Makes a builder from a URDF or MJCF file. Its warnings go to every model compiled from it. */
MANIP_API manip_status manip_builder_load(const char *path, manip_builder **builder,
                                          manip_error *error);

/** The same for `length` bytes in memory, as manip_model_parse() takes them. */
MANIP_API manip_status manip_builder_parse(const char *text, int64_t length,
                                           manip_builder **builder, manip_error *error);

/**
 * Makes a chain of the massless links link0 to linkN, with the table's frames, and the joints
 * joint1 to jointN, without limits.
 *
 * @param convention MANIP_DH_STANDARD or MANIP_DH_MODIFIED.
 * @param table      `count` x 4: a (m), alpha (rad), d (m), theta (rad). A joint's coordinate adds
 *                   to its theta, or to its d if it is prismatic.
 * @param types      `count` of MANIP_JOINT_REVOLUTE, _PRISMATIC or _FIXED; NULL for all revolute.
 */
MANIP_API manip_status manip_builder_from_dh(int32_t convention, const double *table,
                                             const int32_t *types, int32_t count,
                                             manip_builder **builder, manip_error *error);

/**
 * Makes a builder of what `model` was compiled from, base included. Compiled with default options
 * it gives the same frames, coordinates and limits, so a model with other masses is three calls
 * away.
 */
MANIP_API manip_status manip_builder_from_model(const manip_model *model, manip_builder **builder,
                                                manip_error *error);

/** Releases a builder. Its models do not need it. NULL is allowed. */
MANIP_API void manip_builder_free(manip_builder *builder);

/** Makes a model, in time linear in the description. The builder stays as it is. */
MANIP_API manip_status manip_builder_compile(const manip_builder *builder,
                                             const manip_model_options *options,
                                             manip_model **model, manip_error *error);

/** @}
 * @name Adding parts
 * @{ */

/** Adds a link with the inertia of manip_builder_set_inertia(). One link stays without a parent. */
MANIP_API manip_status manip_builder_add_link(manip_builder *builder, const char *name, double mass,
                                              const double *center, const double *inertia,
                                              manip_error *error);

/** Adds a joint without limits, armature or friction. */
MANIP_API manip_status manip_builder_add_joint(manip_builder *builder,
                                               const manip_joint_options *options,
                                               manip_error *error);

/** Adds a frame, which is a massless link, fixed at `pose` (4x4) in the link `parent`. */
MANIP_API manip_status manip_builder_add_frame(manip_builder *builder, const char *name,
                                               const char *parent, const double *pose,
                                               manip_error *error);

/**
 * Copies all of `other` except its gravity, with `prefix` (may be NULL) before each name, and fixes
 * the copy's root link at `pose` (4x4) in the link `parent`. An order of `other` continues that of
 * `builder`. A base of `other` stays a joint, so lock a floating one.
 */
MANIP_API manip_status manip_builder_attach(manip_builder *builder, const manip_builder *other,
                                            const char *prefix, const char *parent,
                                            const double *pose, manip_error *error);

/** @}
 * @name Choosing the coordinates
 * @{ */

/**
 * Fixes `joint` at `position` (rad or m), and with it the joints that follow it alone. A floating
 * joint can be locked at 0, which is its origin.
 */
MANIP_API manip_status manip_builder_lock(manip_builder *builder, const char *joint,
                                          double position, manip_error *error);

/**
 * Locks every coordinate but the base's and those of the `count` listed joints, at 0 or the limit
 * nearest to it. manip_builder_lock(), before or after, gives a joint another position.
 */
MANIP_API manip_status manip_builder_keep_only(manip_builder *builder, const char *const *joints,
                                               int32_t count, manip_error *error);

/** Puts the `count` listed joints right after the base; the rest follow in their usual order. */
MANIP_API manip_status manip_builder_set_order(manip_builder *builder, const char *const *joints,
                                               int32_t count, manip_error *error);

/**
 * Makes `joint` equal `offset` plus the sum of `ratios[i]` times the position of `leaders[i]`
 * (`count` each), so that it has no coordinate. Leaders may follow others in turn. A `count` of 0
 * frees a joint that followed others or was locked. The limits of a joint that depends on several
 * coordinates are not among the model's.
 */
MANIP_API manip_status manip_builder_couple(manip_builder *builder, const char *joint,
                                            const char *const *leaders, const double *ratios,
                                            int32_t count, double offset, manip_error *error);

/** @}
 * @name Setting properties
 * @{ */

/** Replaces the default of (0, 0, −9.81): 3 numbers in m/s², expressed in the world frame. */
MANIP_API manip_status manip_builder_set_gravity(manip_builder *builder, const double *gravity,
                                                 manip_error *error);

/**
 * Replaces a link's inertia. One that no rigid body can have compiles with a warning.
 *
 * @param mass    kg, not negative.
 * @param center  The centre of mass in the link's frame, 3 numbers in m; NULL for its origin.
 * @param inertia Symmetric 3x3 about the centre of mass, in that frame, kg m²; NULL for a
 *                point mass.
 */
MANIP_API manip_status manip_builder_set_inertia(manip_builder *builder, const char *link,
                                                 double mass, const double *center,
                                                 const double *inertia, manip_error *error);

/**
 * Puts a link under water, or takes it out if `options` is NULL or all zero. It replaces all that
 * an earlier call gave that link, so give everything in one. See fluid.h.
 */
MANIP_API manip_status manip_builder_set_fluid(manip_builder *builder, const char *link,
                                               const manip_fluid_options *options,
                                               manip_error *error);

/**
 * Sets the range (rad or m) and the speed and effort limits (above 0); infinity for none. The
 * option `command_limits` can only narrow them.
 */
MANIP_API manip_status manip_builder_set_limits(manip_builder *builder, const char *joint,
                                                double lower, double upper, double velocity,
                                                double effort, manip_error *error);

/** Sets the drive's inertia reflected to the joint: the rotor's times the gear ratio squared. */
MANIP_API manip_status manip_builder_set_armature(manip_builder *builder, const char *joint,
                                                  double armature, manip_error *error);

/**
 * Sets the friction `coulomb` sign(v) + `viscous` v + `offset`, in N m or N, that the joint's drive
 * must overcome. The first two are not negative. See friction.h.
 */
MANIP_API manip_status manip_builder_set_friction(manip_builder *builder, const char *joint,
                                                  double coulomb, double viscous, double offset,
                                                  manip_error *error);

/**
 * Gives the joint a spring of `stiffness` (N m/rad or N/m, not negative) that is slack at the
 * position `rest`. See manip_spring_forces().
 */
MANIP_API manip_status manip_builder_set_spring(manip_builder *builder, const char *joint,
                                                double stiffness, double rest, manip_error *error);

/**
 * Sets the fraction of power that the joint's transmission passes on when the motor drives the load
 * and when the load drives the motor, each from 0.001 to the default of 1.
 */
MANIP_API manip_status manip_builder_set_efficiency(manip_builder *builder, const char *joint,
                                                    double driving, double driven,
                                                    manip_error *error);

/** @} */

#ifdef __cplusplus
}
#endif

#endif
