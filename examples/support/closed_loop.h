/* What the examples with a controller share: the closed loop, targets, and drawings of a robot. */
#ifndef EXAMPLES_SUPPORT_CLOSED_LOOP_H
#define EXAMPLES_SUPPORT_CLOSED_LOOP_H

#include "support/example.h"

enum { LOOP_ROOM = 64 }; /* the maximum length of a q */

/* A controller and a simulated plant, which is `state`. */
typedef struct {
    manip_state *state;
    manip_controller *controller;
    manip_simulator *simulator;
    double command[LOOP_ROOM];
} loop;

manip_model *load_robot(const char *path, int32_t base);

/* Starts at rest at `q`. The simulator takes the controller's period and drives. */
loop loop_create(const manip_model *model, const manip_controller_options *options, const double *q,
                 int32_t substeps);
void loop_free(loop *self);

/* One period, in which the controller sees the plant exactly. */
void loop_tick(loop *self);

/* Gives a planar base servos with a lag of 50 ms, which take a command every fifth tick. */
#define BASE_LAG 0.05
enum { BASE_COMMAND_STEPS = 5 };
void slow_down_base(manip_simulator *simulator);

/* The defaults, for `axes` of `frame`. */
manip_task_options frame_task(int32_t frame, uint32_t axes);

typedef struct {
    double pose[16], twist[6], acceleration[6];
} target;

/* At rest where `frame` is now. */
target target_at(manip_state *state, int32_t frame);

/* Adds `distance` times `motion` along one axis of the world. */
void target_shift(target *self, int axis, double distance, profile motion);

/* The seconds in which the speed along a path rises. */
#define RAMP 2.0

/* On a horizontal ellipse through `start` with half axes `a` along x and `b` along y. It sets out
 * along x and turns left, and after the ramp takes `period` seconds for a lap. */
target target_on_ellipse(const target *start, double a, double b, double period, double t);

void send_target(manip_controller *controller, int32_t task, const target *desired);

/* How far `frame` is from the target's position in mm, and from its orientation in degrees. */
double distance_to_target(manip_state *state, int32_t frame, const target *desired);
double angle_to_target(manip_state *state, int32_t frame, const target *desired);

/* Records the position of `frame` in the columns "NAME x", "NAME y" and "NAME z". */
void record_position(const char *name, manip_state *state, int32_t frame);

/* A view shows x to the right, and this axis upward. */
enum { FROM_ABOVE = 1, FROM_THE_SIDE = 2 };

/* A stick figure through the origins of the frames from the root to `frame`. */
void plot_chain(int panel, const char *label, int view, const manip_model *model,
                manip_state *state, int32_t frame);

/* The outline of a box about the origin of `frame`, `width` along its x and `height` across. */
void plot_box(int panel, const char *label, int view, manip_state *state, int32_t frame,
              double width, double height);

#endif
