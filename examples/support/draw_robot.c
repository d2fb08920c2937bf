#include "support/draw_robot.h"

enum { MAX_POINTS = 64 };

void record_position(const char *name, manip_state *state, int32_t frame) {
    double pose[16];
    CHECK(manip_frame_pose(state, frame, pose));
    for (int axis = 0; axis < 3; axis++)
        record(text("%s %c", name, 'x' + axis), pose[4 * axis + 3]);
}

void plot_chain(int panel, const char *label, int view, const manip_model *model,
                manip_state *state, int32_t frame) {
    double points[2 * MAX_POINTS], pose[16];
    int count = 0;
    for (; frame >= 0 && count < MAX_POINTS; frame = manip_model_frame_parent(model, frame)) {
        CHECK(manip_frame_pose(state, frame, pose));
        points[2 * count] = pose[3];
        points[2 * count + 1] = pose[4 * view + 3];
        count++;
    }
    plot_stick(panel, label, points, count);
}

void plot_box(int panel, const char *label, int view, manip_state *state, int32_t frame,
              double width, double height) {
    double corners[8], pose[16];
    CHECK(manip_frame_pose(state, frame, pose));
    const double *up = pose + 4 * view;
    for (int i = 0; i < 4; i++) {
        double x = (i == 1 || i == 2 ? 0.5 : -0.5) * width, y = (i < 2 ? -0.5 : 0.5) * height;
        corners[2 * i] = pose[3] + pose[0] * x + pose[view] * y;
        corners[2 * i + 1] = up[3] + up[0] * x + up[view] * y;
    }
    plot_polygon(panel, label, corners, 4);
}
