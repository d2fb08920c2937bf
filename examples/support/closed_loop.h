/* A controller in closed loop with the simulator. */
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

/* Compiles `builder` on that base, and frees it. */
manip_model *finish_robot(manip_builder *builder, int32_t base);

/* A new state, at rest at `q`. */
manip_state *state_at(const manip_model *model, const double *q);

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

#endif
