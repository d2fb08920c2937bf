/* The URDF reader. It collects one <link> or <joint> at a time and hands it to the builder; joints
 * wait for the end of the file, since they may name links and joints that come later. */
#ifndef MNP_FORMATS_URDF_H
#define MNP_FORMATS_URDF_H

#include "formats/xml.h"
#include "model/builder.h"

/* Strings are the reader's own copies. A limit that the file leaves out is NaN. */
typedef struct {
    char *name, *parent, *child, *leader;
    int32_t line, type;
    bool continuous, has_limit;
    mnp_pose origin;
    double axis[3];
    double lower, upper, velocity, effort, armature;
    mnp_friction friction;
    double multiplier, offset;
} mnp_urdf_joint;

typedef struct {
    char *name;
    mnp_pose origin; /* of the inertia */
    double mass, inertia[9];
} mnp_urdf_link;

enum { MNP_URDF_DEPTH = 4 }; /* robot, link, inertial, mass */

typedef struct {
    manip_builder *builder;
    manip_error *error;
    const char *kind, *name; /* of the part being read, for messages; the name may be NULL */
    int32_t part_line;
    int32_t prefix_length; /* of the root's name, if it is like <urdf:robot> */
    char prefix[32];
    /* For each open element, its row in the table of tags, and which children it has had. Anything
     * below an element without a row is passed over. */
    int32_t known_depth, rows[MNP_URDF_DEPTH];
    uint32_t seen[MNP_URDF_DEPTH];
    mnp_urdf_link link;
    mnp_urdf_joint *joints;
    int32_t joint_count, joint_capacity;
} mnp_urdf;

/* The start of a message about the part being read. */
static inline mnp_subject mnp_urdf_subject(const mnp_urdf *self, int32_t line) {
    return mnp_subject_at(self->builder, self->builder->file, line, self->kind, self->name);
}

/* urdf_elements.c: the visitor's two calls. */
manip_status mnp_urdf_open(void *user, const mnp_element *element);
manip_status mnp_urdf_close(void *user, int32_t depth);

/* urdf_attributes.c: reading attributes. */

/* Leaves `values` alone if the attribute is absent. Only a <limit> may be infinite. */
manip_status mnp_urdf_numbers(mnp_urdf *self, const mnp_element *element, const char *attribute,
                              double *values, int count);

/* The same, with a warning that ends in `instead` if it is absent. */
manip_status mnp_urdf_expected(mnp_urdf *self, const mnp_element *element, const char *attribute,
                               double *values, int count, const char *instead);

/* Copies an attribute that must be there into `*name`, which must be NULL. */
manip_status mnp_urdf_name(mnp_urdf *self, const mnp_element *element, const char *attribute,
                           char **name);

manip_status mnp_urdf_origin(mnp_urdf *self, const mnp_element *element, mnp_pose *origin);

/* Whether two words differ at most by letter case and one typing error. */
bool mnp_is_misspelling(const char *word, const char *proper);

/* urdf_build.c: handing over to the builder. */
manip_status mnp_urdf_add_link(mnp_urdf *self);
manip_status mnp_urdf_add_joints(mnp_urdf *self);

#endif
