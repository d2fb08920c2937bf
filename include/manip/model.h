/** @file
 * The model: a compiled, immutable robot that any number of threads may share.
 *
 * Coordinates are numbered as in v: the base first, then the joints depth-first from the root,
 * siblings in file order, unless manip_builder_set_order() says otherwise. Every link is a frame,
 * numbered in file order. Strings that a query returns live as long as the model. Queries are
 * real-time safe and take O(1) unless they say otherwise.
 */
#ifndef MANIP_MODEL_H
#define MANIP_MODEL_H

#include <manip/status.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_model manip_model;

/** What carries the root link. */
enum {
    MANIP_BASE_FIXED,   /**< Adds nothing, so a file's own planar or floating root joint stays. */
    MANIP_BASE_PLANAR,  /**< q = x, y, yaw; v = their time derivatives. */
    MANIP_BASE_FLOATING /**< q = x, y, z, qx, qy, qz, qw; v = its twist in its own frame. */
};

/** How a coordinate is driven. */
enum {
    MANIP_DRIVE_TORQUE,   /**< Its command is a torque or a force. */
    MANIP_DRIVE_VELOCITY, /**< Its command is a velocity, which a servo follows. */
    MANIP_DRIVE_PASSIVE,  /**< Nothing drives it. */
    MANIP_DRIVE_POSITION  /**< Its command is a position, which a servo follows. */
};

/** The world as the `reference` of a task or a constraint. An unknown name never gives it. */
enum { MANIP_WORLD = -1 };

/** The kinds of joint. */
enum {
    MANIP_JOINT_REVOLUTE,  /**< About its axis. Without limits it is URDF's continuous joint. */
    MANIP_JOINT_PRISMATIC, /**< Along its axis. */
    MANIP_JOINT_FIXED,     /**< No motion. */
    MANIP_JOINT_PLANAR,    /**< Across and about its axis: joints NAME_x, NAME_y and NAME_yaw. */
    MANIP_JOINT_FLOATING   /**< Free. Only between the world and the whole robot. */
};

/** How a description becomes a model. */
typedef struct {
    uint32_t size;
    /** MANIP_BASE_FIXED by default. The others replace a file's own root joint with its origin. */
    int32_t base;
    /**
     * Whether to apply the file's further limits, which ros2_control enforces on commands: the
     * acceleration, deceleration and jerk of `<limit>`, the soft range of `<safety_controller>` and
     * the ranges of `<ros2_control>`. Each limit is then the tightest that is given. Default 0.
     */
    int32_t command_limits;
} manip_model_options;

/** What the joint of one coordinate is like. Set `size` before the call. */
typedef struct {
    uint32_t size;
    int32_t type;              /**< MANIP_JOINT_REVOLUTE, _PRISMATIC or _FLOATING. */
    double armature;           /**< kg m² or kg. */
    double coulomb;            /**< See manip_builder_set_friction(). */
    double viscous;            /**< See manip_builder_set_friction(). */
    double offset;             /**< See manip_builder_set_friction(). */
    double driving_efficiency; /**< See manip_builder_set_efficiency(). */
    double driven_efficiency;  /**< See manip_builder_set_efficiency(). */
    /** While the speed rises, in rad/s² or m/s². This limit and the next two come from the option
     * `command_limits`, and are infinite where there is none. */
    double acceleration_limit;
    double deceleration_limit; /**< While the speed falls; above zero. */
    double jerk_limit;         /**< rad/s³ or m/s³. */
    double stiffness;          /**< See manip_builder_set_spring(). */
    double spring_rest;        /**< See manip_builder_set_spring(). */
    /** Whether nothing drives it: a floating base, or a coordinate that none of an MJCF file's
     * actuators acts on. Solvers do not read this; give them MANIP_DRIVE_PASSIVE. */
    int32_t passive;
    uint32_t reserved; /**< Zero. */
} manip_coordinate_report;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_model_options_init(manip_model_options *options, uint32_t size);

/**
 * Reads a URDF or MJCF file, told apart by the content, and compiles it, in time linear in the
 * file. Read manip_model_warning() afterwards. To edit the robot first, see manip_builder_load().
 * Not real-time safe.
 */
MANIP_API manip_status manip_model_load(const char *path, const manip_model_options *options,
                                        manip_model **model, manip_error *error);

/**
 * The same for `length` bytes in memory, which need no NUL at their end. It opens no file, so MJCF
 * can have no `include`, and no moving mass that comes from a mesh file.
 */
MANIP_API manip_status manip_model_parse(const char *text, int64_t length,
                                         const manip_model_options *options, manip_model **model,
                                         manip_error *error);

/**
 * The whole model as bytes, for another process or for storage; every later release reads them.
 * Meshes stay in their files, and only their paths are written. `length` gets the number of bytes.
 * If `data` is NULL, nothing else is written; otherwise it has room for `capacity` bytes, and too
 * few give MANIP_ERROR_CAPACITY. The time is linear in the model. Not real-time safe.
 */
MANIP_API manip_status manip_model_serialize(const manip_model *model, char *data, int64_t capacity,
                                             int64_t *length, manip_error *error);

/**
 * Compiles a new model from the `length` bytes that manip_model_serialize() wrote. Damaged ones
 * give MANIP_ERROR_DESCRIPTION, and those of a later version of the format
 * MANIP_ERROR_UNSUPPORTED. Its numbers are not checked as a file's are, so take the bytes only from
 * a source that you trust. Not real-time safe.
 */
MANIP_API manip_status manip_model_deserialize(const char *data, int64_t length,
                                               manip_model **model, manip_error *error);

/**
 * Releases the caller's reference; what was made from the model keeps it alive. NULL is allowed.
 */
MANIP_API void manip_model_free(manip_model *model);

/** The length of q: nv, or one more on a floating base. Negative for NULL. */
MANIP_API int32_t manip_model_nq(const manip_model *model);

/** The number of coordinates, which is the length of v. Negative for NULL. */
MANIP_API int32_t manip_model_nv(const manip_model *model);

/** The base as compiled: a file's own planar or floating root joint counts. Negative for NULL. */
MANIP_API int32_t manip_model_base(const manip_model *model);

/** What was odd about the description, one message for each index from 0; NULL past the last. */
MANIP_API const char *manip_model_warning(const manip_model *model, int32_t index);

/** The instruction set in use: "avx512", "avx2", "neon" or "baseline". NULL for NULL. */
MANIP_API const char *manip_model_isa(const manip_model *model);

/** Writes the gravity that new states start with: 3 numbers in m/s², in the world frame. */
MANIP_API manip_status manip_model_gravity(const manip_model *model, double *gravity);

/** Writes the mass of all links in kg, those fixed to the world included: 1 number. O(frames). */
MANIP_API manip_status manip_model_mass(const manip_model *model, double *mass);

/**
 * The name of the joint at `index` in v; NULL if out of range. A planar base has base_x, base_y and
 * base_yaw, a floating one base_x, base_y, base_z, base_rx, base_ry and base_rz. A file's own root
 * joint puts its name in place of "base", and "base2" is used if the robot uses those names.
 */
MANIP_API const char *manip_model_coordinate_name(const manip_model *model, int32_t index);

/** The index in v of the coordinate with this name, or MANIP_ERROR_UNKNOWN_NAME. O(nv). */
MANIP_API int32_t manip_model_find_coordinate(const manip_model *model, const char *name);

/** Describes the coordinate at `index` in v. */
MANIP_API manip_status manip_model_describe_coordinate(const manip_model *model, int32_t index,
                                                       manip_coordinate_report *report);

/**
 * Writes the limits of position (rad or m), speed (per second) and effort (N m or N): nv numbers
 * each, in the order of v, infinite where there is none. Any of the four may be NULL. The limits of
 * position and speed take in those of the joints that follow one coordinate alone.
 * manip_model_describe_coordinate() has those of acceleration and jerk. O(nv).
 */
MANIP_API manip_status manip_model_limits(const manip_model *model, double *lower, double *upper,
                                          double *velocity, double *effort);

/** The number of frames. Negative for NULL. */
MANIP_API int32_t manip_model_frame_count(const manip_model *model);

/** The index of the frame with this name; MANIP_ERROR_UNKNOWN_NAME if there is none. */
MANIP_API int32_t manip_model_find_frame(const manip_model *model, const char *name);

/** The name of a frame; NULL if out of range. */
MANIP_API const char *manip_model_frame_name(const manip_model *model, int32_t frame);

/** The parent of `frame`; negative for the root, or if out of range. */
MANIP_API int32_t manip_model_frame_parent(const manip_model *model, int32_t frame);

/**
 * The name of the joint, moving or not, between `frame` and its parent; the last of a planar
 * joint's three. NULL if it has no name, or if out of range.
 */
MANIP_API const char *manip_model_frame_joint(const manip_model *model, int32_t frame);

/**
 * Writes the inertia of the link at `frame` alone. Any of the outputs may be NULL.
 *
 * @param mass    1 number, kg.
 * @param center  The centre of mass in the frame, 3 numbers in m.
 * @param inertia 3x3 about the centre of mass, in that frame, kg m².
 */
MANIP_API manip_status manip_model_frame_inertia(const manip_model *model, int32_t frame,
                                                 double *mass, double *center, double *inertia);

#ifdef __cplusplus
}
#endif

#endif
