/* What a builder holds: links, and joints of at most one degree of freedom between them.
 *
 * Links without a name are not frames. They occur inside joints of several parts and rows of a
 * standard Denavit-Hartenberg table, behind motors, and for the world under an added base. */
#ifndef MNP_MODEL_BUILDER_H
#define MNP_MODEL_BUILDER_H

#include "kernel/spatial.h"
#include "model/command_limits.h"
#include "model/properties.h"
#include "model/warnings.h"

#include <manip/builder.h>

enum {
    MNP_MAX_PARTS = 65536, /* links, and joints */
    MNP_MAX_NAME_LENGTH = 1024,
    MNP_MAX_COORDINATES = 2048,
    MNP_MAX_MOVING_JOINTS = 4096,
    MNP_MAX_TERMS = 1 << 20 /* of all couplings together, as given and multiplied out */
};

/* Strings are offsets into the builder's text, where 0 means none. */
typedef struct {
    int32_t name;
    int32_t file, line; /* where it was read; 0 if it was not */
} mnp_label;

typedef struct {
    mnp_label label;
    int32_t joint; /* that carries it, or -1 */
    int32_t fluid; /* among the builder's fluids, or -1 */
    double mass, center[3], about_center[9];
} mnp_link;

typedef struct {
    mnp_label label;
    int32_t type;       /* never MANIP_JOINT_PLANAR */
    bool starts_planar; /* it and the next two joints are a planar joint */
    int32_t parent, child;
    mnp_pose origin;
    double axis[3]; /* of unit length */
    double lower, upper, velocity, effort, armature;
    mnp_friction friction;
    mnp_spring spring;
    bool passive; /* its file has actuators, and none acts on it */
    mnp_command_limits command_limits;
    bool applies_command_limits; /* set by the option, and kept by a builder made from the model */
    /* A dependent joint has no coordinate: it equals the offset plus its terms, and without terms
     * it is locked. Fixed joints are locked at 0. */
    bool dependent;
    double offset;
    int32_t first_term, term_count;
    int32_t rank; /* its place in the user's order, or -1 */
} mnp_link_joint;

typedef struct {
    int32_t leader; /* a joint */
    double ratio;
} mnp_term;

typedef enum {
    MNP_SHAPE_BOX,
    MNP_SHAPE_CYLINDER,
    MNP_SHAPE_CAPSULE,
    MNP_SHAPE_MESH,
    MNP_SHAPE_MALFORMED /* fails a scene, and nothing else */
} mnp_shape_type;

/* A collision shape as its file gives it. */
typedef struct {
    mnp_label label; /* the name is a mesh's file, or the message about what is malformed */
    mnp_shape_type type;
    int32_t link;
    int32_t folder; /* of the file that names a mesh */
    mnp_pose origin;
    double size[3]; /* a box's edges; radius and length; a mesh's scale */
} mnp_link_shape;

/* Holds poses[0] of links[0] on poses[1] of links[1], as manip_constraint_options does. */
typedef struct {
    int32_t links[2];
    uint32_t axes;
    mnp_pose poses[2];
} mnp_loop;

/* Two links that may touch. */
typedef struct {
    int32_t links[2];
} mnp_exclusion;

typedef struct {
    int32_t links, joints, terms, fluids, shapes, loops, exclusions, text;
} mnp_counts;

struct manip_builder {
    mnp_counts count, capacity;
    mnp_link *links;
    mnp_link_joint *joints;
    mnp_term *terms;
    mnp_submerged *fluids; /* their `frame` is not set */
    mnp_link_shape *shapes;
    mnp_loop *loops;
    mnp_exclusion *exclusions;
    char *text;
    /* Open addressing by name; a slot holds an index plus one. */
    int32_t *link_slots, *joint_slots;
    uint32_t slot_mask;
    void *memory;

    double gravity[3];
    int32_t added_base; /* the base option that has been worked into the joints */
    int32_t file, line; /* go into the labels of new parts */
    int32_t folder;     /* of that file */
    bool skipped_xacro; /* which may be why parts are missing */
    mnp_warnings warnings;
};

/* The start of a message about a part: "arm.urdf, line 7: joint 'elbow'". */
typedef struct {
    char text[sizeof(manip_error)];
} mnp_subject;

#define MNP_OUT_OF_MEMORY(error) MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory")
#define MNP_IS_NULL(error, what) MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "%s is NULL", what)

static inline const char *mnp_text(const manip_builder *builder, int32_t offset) {
    return builder->text + offset;
}

static inline bool mnp_is_locked(const mnp_link_joint *joint) {
    return joint->dependent && joint->term_count == 0;
}

mnp_subject mnp_subject_at(const manip_builder *builder, int32_t file, int32_t line,
                           const char *kind, const char *name);
mnp_subject mnp_link_subject(const manip_builder *builder, int32_t link);
mnp_subject mnp_joint_subject(const manip_builder *builder, int32_t joint);

manip_status mnp_builder_copy(const manip_builder *builder, manip_builder **copy,
                              manip_error *error);

/* Makes room for `more`, so that the pushes that follow cannot fail. Moves all arrays. */
manip_status mnp_builder_reserve(manip_builder *builder, mnp_counts more, manip_error *error);

/* Stores the two strings as one. */
int32_t mnp_push_text(manip_builder *builder, const char *first, const char *second);

/* A massless link; `name` may be 0. */
int32_t mnp_push_link(manip_builder *builder, int32_t name);

/* A joint about z at the identity, without limits; `name` may be 0. */
mnp_link_joint *mnp_push_joint(manip_builder *builder, int32_t name, int32_t type, int32_t parent,
                               int32_t child);

/* Adds a shape with the builder's file, line and folder. `name` may be NULL. */
manip_status mnp_add_shape(manip_builder *builder, mnp_link_shape shape, const char *name,
                           manip_error *error);

manip_status mnp_add_loop(manip_builder *builder, const mnp_loop *loop, manip_error *error);
manip_status mnp_add_exclusion(manip_builder *builder, mnp_exclusion exclusion, manip_error *error);

/* Negative if nothing has that name. */
int32_t mnp_find_link(const manip_builder *builder, const char *name);
int32_t mnp_find_joint(const manip_builder *builder, const char *name);

/* The same for a caller's arguments, either of which may be NULL. */
manip_status mnp_require_link(const manip_builder *builder, const char *name, int32_t *link,
                              manip_error *error);
manip_status mnp_require_joint(const manip_builder *builder, const char *name, int32_t *joint,
                               manip_error *error);

/* Also refuses a joint that is neither revolute nor prismatic. */
manip_status mnp_require_single(const manip_builder *builder, const char *name, int32_t *joint,
                                manip_error *error);

#endif
