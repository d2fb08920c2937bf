/* A robot in the picture: the paths of its frames, stick figures and outlines. */
#ifndef EXAMPLES_SUPPORT_DRAW_ROBOT_H
#define EXAMPLES_SUPPORT_DRAW_ROBOT_H

#include "support/example.h"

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
