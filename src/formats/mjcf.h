/* The MJCF reader. Sections repeat and come in any order, so it builds a tree of the elements
 * first, and then goes over that once for each subject.
 *
 * The first failure is kept in `status`. Calls after it may do nothing, and are harmless. */
#ifndef MNP_FORMATS_MJCF_H
#define MNP_FORMATS_MJCF_H

#include "formats/xml.h"
#include "geometry/mass_properties.h"
#include "model/builder.h"

#include <sys/types.h>

/* The main file, or an included one. */
typedef struct mnp_mjcf_file {
    struct mnp_mjcf_file *earlier;
    dev_t device;
    ino_t inode;
    int32_t name, folder; /* in the builder's text */
} mnp_mjcf_file;

/* An element, in one allocation with its strings. */
typedef struct mnp_node {
    struct mnp_node *parent, *first_child, *last_child, *sibling, *earlier;
    const struct mnp_node *defaults; /* the element of a class that gives what this one lacks */
    const mnp_mjcf_file *file;
    int32_t line, depth;
    int32_t child_class; /* of its children that name none */
    int32_t index;       /* among the scopes, joints or meshes */
    bool is_member;      /* of the world, or of a body or frame that is */
    bool is_paired;      /* a geom that a <pair> names */
    const char *tag;
    const char *attributes[]; /* name, value, name, value, ..., NULL */
} mnp_node;

typedef struct {
    const char *kind, *name;
    size_t length;
    mnp_node *node;
} mnp_mjcf_name;

/* What <compiler> and <flag> say. */
typedef struct {
    double angle_unit; /* in rad */
    const char *euler_sequence, *mesh_folder;
    int32_t inertia_source;
    double groups[2], min_mass, min_inertia, total_mass;
    bool balances_inertia, strips_path, fits_bounding_box;
    bool has_springs, has_damping, has_friction, has_limits, has_equalities;
} mnp_mjcf_settings;

enum { MNP_FROM_INERTIAL, MNP_FROM_GEOMS, MNP_FROM_EITHER };

/* The world, which comes first, a <body> or a <frame>. */
typedef struct {
    mnp_node *node;
    int32_t body;     /* the scope of the body that it is, or is in */
    mnp_pose in_body; /* the identity for a body */
    /* The rest is for bodies. */
    int32_t link;
    mnp_pose in_world; /* with all joints at their `ref` */
    bool moves;
    int32_t tried_names; /* for its nameless joints; the world counts for all free ones */
    mnp_mass mass;
    uint32_t contact_type, contact_affinity; /* of all its geoms together */
    int32_t collider;                        /* its place among those with shapes, plus one */
} mnp_mjcf_scope;

/* In the order of the keywords. */
enum { MNP_MJCF_HINGE, MNP_MJCF_SLIDE, MNP_MJCF_BALL, MNP_MJCF_FREE };

typedef struct {
    const mnp_node *node;
    int32_t type;
    int32_t first; /* of its joints in the builder */
    double reference;
    /* It equals `offset` plus `ratio` times its leader, which is itself if it has a coordinate and
     * -1 if it is locked. */
    int32_t leader;
    double ratio, offset;
    bool is_actuated;
    double forces[2]; /* the least and the most that its actuators give */
} mnp_mjcf_joint;

typedef struct {
    bool is_read;
    manip_status status;
    mnp_mass mass; /* at a density of 1 */
} mnp_mjcf_mesh;

/* In the order of the keywords. */
enum {
    MNP_GEOM_SPHERE,
    MNP_GEOM_CAPSULE,
    MNP_GEOM_CYLINDER,
    MNP_GEOM_ELLIPSOID,
    MNP_GEOM_BOX,
    MNP_GEOM_MESH,
    MNP_GEOM_PLANE,
    MNP_GEOM_HEIGHT_FIELD,
    MNP_GEOM_SDF
};

typedef struct {
    int32_t type;
    mnp_pose pose;  /* in its body */
    double half[3]; /* the radii, and half the length of the straight part; or half the edges */
    const mnp_node *mesh; /* that it is or is fitted to; `half` is then not set */
} mnp_mjcf_geom;

typedef struct {
    manip_builder *builder;
    manip_error *error;
    manip_error cause; /* of a call's failure, on its way to mnp_mjcf_check() */
    manip_status status;
    bool may_open_files;

    mnp_node *root, *open, *latest;
    mnp_mjcf_file *file, *latest_file; /* the first is the one being read */
    int32_t node_count, file_count, include_depth;
    size_t size; /* of all files together */

    mnp_mjcf_settings settings;
    mnp_mjcf_name *names;
    mnp_mjcf_scope *scopes;
    mnp_mjcf_joint *joints;
    mnp_mjcf_mesh *meshes;
    int32_t name_count, scope_count, joint_count;
    void *memory;
} mnp_mjcf;

/* mjcf.c. `path` is NULL for text from memory. Release the reader after a failure too. */
manip_status mnp_mjcf_start(mnp_mjcf *self, const char *path, size_t size);
manip_status mnp_mjcf_build(mnp_mjcf *self);
void mnp_mjcf_release(mnp_mjcf *self);

/* mjcf_tree.c: the visitor, which also reads the included files, and ways through the tree. */
mnp_xml_visitor mnp_mjcf_visitor(mnp_mjcf *self);
manip_status mnp_mjcf_add_file(mnp_mjcf *self, const char *path);

/* Writes the `path` (MNP_MAX_PATH) of `name` in a folder of the builder's text, and tells whether
 * a regular file is there. */
bool mnp_mjcf_find_file(const mnp_mjcf *self, int32_t folder, const char *name, char *path);

static inline bool mnp_is(const mnp_node *node, const char *tag) {
    return node && strcmp(node->tag, tag) == 0;
}

/* Whether `word` is among `words`, which have a space between them. */
bool mnp_is_among(const char *word, const char *words);

/* The next node within `top` in file order, or NULL. It passes over the children unless `enters`.
 */
mnp_node *mnp_next_node(const mnp_node *node, const mnp_node *top, bool enters);

/* The child after `entry`, or the first for NULL, of all sections with this tag. NULL after a
 * failure. */
mnp_node *mnp_next_entry(const mnp_mjcf *self, const char *section, const mnp_node *entry);

/* The same for the elements of a body, those in its frames included. */
mnp_node *mnp_next_member(const mnp_mjcf *self, const mnp_node *body, const mnp_node *member);

static inline mnp_mjcf_scope *mnp_scope_of(const mnp_mjcf *self, const mnp_node *member) {
    return &self->scopes[member->parent->index];
}

static inline mnp_mjcf_scope *mnp_body_of(const mnp_mjcf *self, const mnp_node *member) {
    return &self->scopes[mnp_scope_of(self, member)->body];
}

/* mjcf_messages.c: each starts with the file, the line, the tag and the name of `node`. */
void mnp_mjcf_fail(mnp_mjcf *self, const mnp_node *node, manip_status status, const char *format,
                   ...) __attribute__((format(printf, 4, 5)));
void mnp_mjcf_warn(mnp_mjcf *self, const mnp_node *node, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define MNP_MJCF_REFUSE(self, node, ...)                                                           \
    mnp_mjcf_fail(self, node, MANIP_ERROR_DESCRIPTION, __VA_ARGS__)

/* Takes the status of a call that wrote to `cause`. Tells whether all is still well. */
bool mnp_mjcf_check(mnp_mjcf *self, const mnp_node *node, manip_status status);

/* Makes the builder label what it gets next with the place of `node`. */
void mnp_mjcf_locate(mnp_mjcf *self, const mnp_node *node);

/* mjcf_review.c: refuses what makes bodies, and warns of what is misspelt or has no effect. */
void mnp_mjcf_review(mnp_mjcf *self);

/* mjcf_attributes.c. All but the first look in the element's class too. */
const char *mnp_own_text(const mnp_node *node, const char *attribute);
const char *mnp_mjcf_text(const mnp_node *node, const char *attribute);

/* Reads `least` to `most` numbers, and leaves the others alone. Tells whether any were given. */
bool mnp_mjcf_numbers(mnp_mjcf *self, const mnp_node *node, const char *attribute, double *values,
                      int least, int most);
double mnp_mjcf_number(mnp_mjcf *self, const mnp_node *node, const char *attribute, double absent);

/* The place of the value among `words`, which have a space between them. */
int32_t mnp_mjcf_keyword(mnp_mjcf *self, const mnp_node *node, const char *attribute,
                         const char *words, int32_t absent);
bool mnp_mjcf_flag(mnp_mjcf *self, const mnp_node *node, const char *attribute, bool absent);

/* Two numbers, which are infinite unless they are given and the attribute `limited` lets them hold.
 */
void mnp_mjcf_range(mnp_mjcf *self, const mnp_node *node, const char *attribute,
                    const char *limited, double *range);

/* mjcf_poses.c */

/* Reads w x y z of any length but zero. */
void mnp_mjcf_quaternion(mnp_mjcf *self, const mnp_node *node, const double *wxyz,
                         double *rotation);

/* Of a member in its body, from `pos` and an orientation, or from `fromto`. The last also sets
 * `half_length`, which may be NULL. */
mnp_pose mnp_mjcf_pose(mnp_mjcf *self, const mnp_node *node, double *half_length);

/* mjcf_names.c */
void mnp_mjcf_index_names(mnp_mjcf *self);

/* `kind` is "body", "joint", "site", "geom", "mesh", "tendon" or "default". NULL if there is none.
 */
mnp_node *mnp_mjcf_find(const mnp_mjcf *self, const char *kind, const char *name);

/* What an attribute names. NULL if that is absent, or with a failure if it is unknown. */
mnp_node *mnp_mjcf_reference(mnp_mjcf *self, const mnp_node *node, const char *attribute,
                             const char *kind);

/* The same for an attribute that must be there. */
mnp_node *mnp_mjcf_required(mnp_mjcf *self, const mnp_node *node, const char *attribute,
                            const char *kind);

typedef struct {
    char text[MNP_MAX_NAME_LENGTH + 32];
} mnp_new_name;

/* `stem` and `ending`, with a number after them if the file or the builder has such a joint, or
 * else such a body or site. `tried` counts the names that are known to be taken. */
mnp_new_name mnp_mjcf_new_name(const mnp_mjcf *self, bool of_joint, const char *stem,
                               const char *ending, int32_t *tried);

/* The stages, each in the file of its name. */
void mnp_mjcf_read_settings(mnp_mjcf *self);
void mnp_mjcf_apply_defaults(mnp_mjcf *self);
void mnp_mjcf_add_bodies(mnp_mjcf *self);
void mnp_mjcf_add_sites(mnp_mjcf *self); /* in mjcf_bodies.c */
void mnp_mjcf_add_inertias(mnp_mjcf *self);
void mnp_mjcf_add_collisions(mnp_mjcf *self);
void mnp_mjcf_add_equalities(mnp_mjcf *self);
void mnp_mjcf_add_actuators(mnp_mjcf *self);

/* mjcf_joints.c: joins a body, which is at `origin` in the link `parent`, to that link. */
void mnp_mjcf_add_joints(mnp_mjcf *self, mnp_mjcf_scope *body, int32_t parent, mnp_pose origin);

/* mjcf_equalities.c: makes a joint's leader one that has a coordinate, or -1. */
mnp_mjcf_joint *mnp_mjcf_resolve(mnp_mjcf *self, const mnp_node *joint);

/* mjcf_geoms.c */
mnp_mjcf_geom mnp_mjcf_read_geom(mnp_mjcf *self, const mnp_node *node);

/* Adds a geom's mass, in its body's frame. Fails as mnp_mjcf_mesh_mass() does. */
manip_status mnp_mjcf_add_geom_mass(mnp_mjcf *self, const mnp_node *node, mnp_mass *sum);

/* mjcf_meshes.c */

/* Writes the `name` (MNP_MAX_PATH) of its file, absolute or from the main file's folder. False if
 * it has none. */
bool mnp_mjcf_mesh_file(mnp_mjcf *self, const mnp_node *mesh, char *name);

/* A point x of the file lies at `scale` ∘ (pose x) in a geom. */
mnp_pose mnp_mjcf_mesh_placement(mnp_mjcf *self, const mnp_node *mesh, double *scale);

/* At a density of 1. A failure is the caller's to judge, and is described in `cause`. */
manip_status mnp_mjcf_mesh_mass(mnp_mjcf *self, const mnp_node *mesh, mnp_mass *mass);

#endif
