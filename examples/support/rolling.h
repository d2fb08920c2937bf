/* Building vehicles whose wheels are balls on the simulator's ground. */
#ifndef EXAMPLES_SUPPORT_ROLLING_H
#define EXAMPLES_SUPPORT_ROLLING_H

#include "support/closed_loop.h"

enum { ALONG_X, ALONG_Y, ALONG_Z };

/* A uniform box with the edges `size` (3), about `center` (3; NULL for the link's origin). */
void add_box_link(manip_builder *builder, const char *name, double mass, const double *size,
                  const double *center);

/* Joins the link `name` to `parent` at `place` (3), by a joint of the same name. */
void join_link(manip_builder *builder, const char *name, const char *parent, int32_t type, int axis,
               const double *place);

/* Makes `joint` move by `ratio` times `leader`. */
void follow_joint(manip_builder *builder, const char *joint, const char *leader, double ratio);

/* As finish_robot(), with the listed joints right after the base. */
manip_model *finish_vehicle(manip_builder *builder, int32_t base, const char *const *joints,
                            int count);

/* A plane at `pose` (NULL for z = 0) with a friction of 1, into which each wheel sinks by `load` /
 * GROUND_STIFFNESS. A planar base cannot sink, so raise the plane by as much. */
#define GROUND_STIFFNESS 1e5
void add_ground(manip_simulator *simulator, const double *pose, double damping);

#endif
