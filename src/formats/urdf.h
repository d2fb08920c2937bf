/* The URDF reader. It collects one <link> or <joint> at a time and hands it to the builder; joints
 * wait for the end of the file, since they may name links and joints that come later. */
#ifndef MNP_FORMATS_URDF_H
#define MNP_FORMATS_URDF_H

#include "formats/spelling.h"
#include "formats/xml.h"
#include "model/builder.h"

/* Strings are the reader's own copies. A limit that the file leaves out is NaN. */
typedef struct {
    char *name, *parent, *child, *leader;
    int32_t line, type;
    bool continuous, spherical, has_limit;
    mnp_pose origin;
    double axis[3];
    double lower, upper, velocity, effort, armature;
    mnp_friction friction;
    double multiplier, offset;
    mnp_command_limits command_limits; /* infinite, not NaN, where there is none */
    int32_t safety_line;
} mnp_urdf_joint;

typedef struct {
    char *name;
    mnp_pose origin; /* of the inertia */
    double mass, inertia[9];
} mnp_urdf_link;

/* A <joint> of <ros2_control>. */
typedef struct {
    char *name;
    int32_t line, range_line;
    mnp_command_limits limits;
} mnp_ros2_joint;

typedef struct {
    int32_t kind, line;
    bool enabled;
    double min, max;
} mnp_ros2_interface;

typedef struct {
    int32_t line, length;
    bool is_min, is_max;
    char text[sizeof(manip_error)]; /* so a message never shows where it was cut */
} mnp_ros2_param;

/* The joints that have ranges, and the state of the open <joint>, which is the last of them. */
typedef struct {
    mnp_ros2_joint *joints;
    int32_t count, capacity;
    bool joint_enabled, joint_has_limits;
    mnp_ros2_interface interface;
    mnp_ros2_param param;
} mnp_ros2_control;

/* The open <collision>. */
typedef struct {
    bool is_open, in_geometry;
    bool has_origin;
    bool has_failed; /* it, or an earlier one; only the first fault is kept */
    int32_t line, first_shape;
    mnp_pose origin;
} mnp_urdf_collision;

enum { MNP_URDF_DEPTH = 5 }; /* robot, ros2_control, joint, command_interface, param */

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
    mnp_ros2_control ros2;
    mnp_urdf_collision collision;
} mnp_urdf;

/* The start of a message about the part being read. */
static inline mnp_subject mnp_urdf_subject(const mnp_urdf *self, int32_t line) {
    return mnp_subject_at(self->builder, self->builder->file, line, self->kind, self->name);
}

/* urdf_elements.c: the visitor's three calls. */
manip_status mnp_urdf_open(void *user, const mnp_element *element);
manip_status mnp_urdf_close(void *user, int32_t depth);
void mnp_urdf_text(void *user, int32_t depth, const char *text, int32_t length);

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

/* urdf_command_limits.c: limits that warn where others would fail. */

/* NaN if `text` is NULL or, with a warning about `name`, not a number. A huge one is infinite. */
double mnp_urdf_lenient_number(const mnp_urdf *self, int32_t line, const char *name,
                               const char *text);

/* `value` if it is above zero; otherwise NaN, with a warning unless it was NaN. */
double mnp_urdf_magnitude(const mnp_urdf *self, int32_t line, const char *name, double value);

void mnp_urdf_read_rates(const mnp_urdf *self, const mnp_element *element, mnp_urdf_joint *joint);
void mnp_urdf_read_soft_range(const mnp_urdf *self, const mnp_element *element,
                              mnp_urdf_joint *joint);

/* Tightens the command limits of the builder's joint at `index`. The range of `limits` was read in
 * the element `tag` at `line`. */
void mnp_urdf_add_command_limits(const mnp_urdf *self, int32_t index, mnp_command_limits limits,
                                 const char *tag, int32_t line);

/* urdf_ros2_control.c: the elements in <ros2_control>. */
manip_status mnp_ros2_open_joint(mnp_urdf *self, const mnp_element *element);
manip_status mnp_ros2_enable_joint(mnp_urdf *self, const mnp_element *element);
manip_status mnp_ros2_open_interface(mnp_urdf *self, const mnp_element *element);
manip_status mnp_ros2_enable_interface(mnp_urdf *self, const mnp_element *element);
manip_status mnp_ros2_open_param(mnp_urdf *self, const mnp_element *element);
void mnp_ros2_param_text(mnp_urdf *self, const char *text, int32_t length);
void mnp_ros2_close_param(mnp_urdf *self);
void mnp_ros2_close_interface(mnp_urdf *self);
void mnp_ros2_close_joint(mnp_urdf *self);

/* Once the builder has its joints. */
void mnp_ros2_add_limits(mnp_urdf *self);

/* urdf_collision.c: for every element within a link that has no row in the table of tags. Only a
 * lack of memory fails them. */
manip_status mnp_urdf_open_collision(mnp_urdf *self, const mnp_element *element);
manip_status mnp_urdf_close_collision(mnp_urdf *self, int32_t depth);

/* urdf_build.c: handing over to the builder. */
manip_status mnp_urdf_add_link(mnp_urdf *self);
manip_status mnp_urdf_add_joints(mnp_urdf *self);

#endif
