/** @file
 * The state: one (q, v) with gravity and payloads, and all that has been computed from them.
 *
 * A query computes what it lacks and keeps it until the next change, so calls come in any order. A
 * state belongs to one thread at a time. Every call that takes a state, except its creation and
 * release, is real-time safe: it does not allocate, lock or make a system call.
 */
#ifndef MANIP_STATE_H
#define MANIP_STATE_H

#include <manip/model.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_state manip_state;

/**
 * The frame in which a six-vector is expressed. Its reference point is always the origin of the
 * frame that it describes, and its linear part comes first.
 */
enum { MANIP_IN_WORLD, MANIP_IN_FRAME };

/** The bits of `axes`, which select rows of a six-vector: along x, y and z, and about them. */
enum {
    MANIP_AXIS_X = 1,
    MANIP_AXIS_Y = 2,
    MANIP_AXIS_Z = 4,
    MANIP_AXIS_RX = 8,
    MANIP_AXIS_RY = 16,
    MANIP_AXIS_RZ = 32,
    MANIP_AXES_POSITION = 7,
    MANIP_AXES_ORIENTATION = 56,
    MANIP_AXES_ALL = 63
};

/** The capacity of a state. */
typedef struct {
    uint32_t size;
    /** Maximum number of frames in one operational-space call, 1 to 256. Default 4. */
    int32_t frames;
    /** Maximum number of frames that carry a payload at once, 0 to 4096. Default 4. */
    int32_t payloads;
} manip_state_options;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_state_options_init(manip_state_options *options, uint32_t size);

/** Makes a state, which keeps `model` alive. Queries fail until the first manip_state_set(). */
MANIP_API manip_status manip_state_create(const manip_model *model,
                                          const manip_state_options *options, manip_state **state,
                                          manip_error *error);

/** Releases a state. NULL is allowed. */
MANIP_API void manip_state_free(manip_state *state);

/**
 * Copies the configuration `q` (nq) and the velocity `v` (nv; NULL for rest). A floating base's
 * quaternion is normalised. After a failure, queries fail until a good call. O(n).
 */
MANIP_API manip_status manip_state_set(manip_state *state, const double *q, const double *v);

/** Copies out `q` (nq) and `v` (nv); either may be NULL. O(n). */
MANIP_API manip_status manip_state_get(const manip_state *state, double *q, double *v);

/** Replaces the model's gravity for this state: 3 numbers in m/s², expressed in the world frame. */
MANIP_API manip_status manip_state_set_gravity(manip_state *state, const double *gravity);

/**
 * Fixes a rigid load to `frame`, in place of the one that this frame had. O(payloads).
 *
 * @param mass    kg, not negative.
 * @param center  The centre of mass in the frame, 3 numbers in m; NULL for its origin.
 * @param inertia Symmetric 3x3 about the centre of mass, in that frame, kg m²; NULL for a
 *                point mass.
 */
MANIP_API manip_status manip_state_set_payload(manip_state *state, int32_t frame, double mass,
                                               const double *center, const double *inertia);

/** Takes the payload off `frame`, if it has one. O(payloads). */
MANIP_API manip_status manip_state_clear_payload(manip_state *state, int32_t frame);

/**
 * Describes the `status` that a call on this state has just returned. For
 * MANIP_ERROR_MASSLESS_JOINT the message names the joint and the fixes. Not real-time safe.
 */
MANIP_API manip_status manip_state_explain(const manip_state *state, manip_status status,
                                           manip_error *error);

#ifdef __cplusplus
}
#endif

#endif
