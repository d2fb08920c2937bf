/* Adding links and joints to a description. */
#ifndef MNP_MODEL_BUILDER_LINKS_H
#define MNP_MODEL_BUILDER_LINKS_H

#include "model/builder.h"

/* What the names of a planar joint's parts, and of a floating joint's coordinates, end in. */
extern const char *const mnp_planar_suffixes[3];
extern const char *const mnp_floating_suffixes[6];

/* The rotation whose third column is the unit vector `axis`. For x, y and z it only cycles the
 * coordinate axes, which is exact. */
mnp_pose mnp_rotation_from_z(const double *axis);

/* Whether `name` followed by one of the `count` suffixes is a joint's name already. */
bool mnp_is_taken(const manip_builder *builder, const char *name, const char *const *suffixes,
                  int count);

/* Adds a joint of any type between two links; `name` may be NULL, and `child` negative for a
 * motor. Fails only for lack of room. */
manip_status mnp_connect(manip_builder *builder, const char *name, int32_t type, int32_t parent,
                         int32_t child, const mnp_pose *origin, const double *axis,
                         manip_error *error);

/* Adds the revolute joints NAME_rx, NAME_ry and NAME_rz in place of a spherical one, and warns of
 * it. They turn about x, the new y and the new z. A negative `child` makes a nameless one. */
manip_status mnp_connect_spherical(manip_builder *builder, const char *name, int32_t parent,
                                   int32_t child, const mnp_pose *origin, manip_error *error);

/* The same with the checks of manip_builder_add_joint(), for the options of a revolute joint. */
manip_status mnp_add_spherical(manip_builder *builder, const manip_joint_options *options,
                               manip_error *error);

/* Reads a caller's 4x4, or the identity for NULL; `name` says in a message whose it is. */
manip_status mnp_read_origin(const double *matrix, const char *name, mnp_pose *pose,
                             manip_error *error);

#endif
