#include "support/chaser.h"

#include "support/draw_robot.h"

const double chaser_posture[CHASER_NV + 1] = {0, 0,   0,    0,    0, 0,    1, /* base */
                                              0, 0.4, 0,    -0.4,             /* torso */
                                              0, 0.7, 0.3,  1.4,  0, -0.7, 0, /* right arm */
                                              0, 0.4, -0.3, 1.0,  0, -0.5, 0};

/* The rotors are in the controller's model too. */
static manip_model *build_chaser(void) {
    manip_builder *builder = NULL, *arm = NULL;
    CHECK(manip_builder_load(ROBOTS "chaser.urdf", &builder, &example_error));
    CHECK(manip_builder_load(ROBOTS "arm7.urdf", &arm, &example_error));
    for (int i = 1; i <= 7; i++)
        CHECK(manip_builder_set_armature(arm, text("joint%d", i), 0.1, &example_error));
    for (int side = -1; side <= 1; side += 2) {
        double shoulder[16];
        CHECK(manip_pose_from_rpy((double[]){0, 0.15 * side, 0.2}, (double[]){-side * PI / 2, 0, 0},
                                  shoulder));
        CHECK(manip_builder_attach(builder, arm, side < 0 ? "right_" : "left_", "torso4", shoulder,
                                   &example_error));
    }
    CHECK(manip_builder_set_gravity(builder, (double[]){0, 0, 0}, &example_error));
    manip_builder_free(arm);
    return finish_robot(builder, MANIP_BASE_FLOATING);
}

chaser chaser_create(bool thrusters, bool with_errors) {
    chaser self = {.model = build_chaser()};
    double friction[CHASER_NV], delays[CHASER_NV];
    for (int i = 0; i < CHASER_NV; i++) {
        self.drives[i] = i < CHASER_BASE && !thrusters ? MANIP_DRIVE_PASSIVE : MANIP_DRIVE_TORQUE;
        friction[i] = i < CHASER_BASE ? 0 : 0.2;
        delays[i] = 2 * CHASER_PERIOD;
    }
    manip_model *plant = model_with_errors(self.model, with_errors ? 1.1 : 1, friction);
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.period = CHASER_PERIOD;
    options.drives = self.drives;
    options.friction = with_errors;
    options.delays = with_errors ? delays : NULL;
    CHECK(manip_simulator_create(plant, &options, &self.loop.simulator, &example_error));
    if (with_errors)
        add_encoders(self.loop.simulator, CHASER_BASE, CHASER_JOINTS, 20);
    self.loop.state = state_at(plant, chaser_posture);
    self.measured = state_at(self.model, chaser_posture);
    manip_model_free(plant);

    const char *names[] = {[HAND] = "right_tool", [HEAD] = "head", [BODY] = "body"};
    for (int i = 0; i < OPERATIONAL_POINTS; i++) {
        self.frames[i] = require_frame(self.model, names[i]);
        self.starts[i] = target_at(self.loop.state, self.frames[i]);
    }
    return self;
}

void chaser_free(chaser *self) {
    loop_free(&self->loop);
    manip_state_free(self->measured);
    manip_model_free(self->model);
}

/* The fraction `blend` of the way from the hand's start to the handle, which turns about x. */
static target toward_handle(const target *start, profile blend, double t) {
    const double offset[] = {0.14, 0.06, -0.06, 0.1}, drift[] = {-0.005, 0.008, 0.01, 0.02};
    target goal = *start;
    profile ways[4];
    for (int i = 0; i < 4; i++) {
        double x = offset[i] + drift[i] * t;
        ways[i] = (profile){blend.value * x, blend.rate * x + blend.value * drift[i],
                            blend.acceleration * x + 2 * blend.rate * drift[i]};
    }
    double turn[16];
    CHECK(manip_pose_exp((double[]){0, 0, 0, ways[3].value, 0, 0}, turn));
    CHECK(manip_pose_compose(turn, start->pose, goal.pose));
    goal.twist[3] = ways[3].rate;
    goal.acceleration[3] = ways[3].acceleration;
    for (int axis = 0; axis < 3; axis++) {
        goal.pose[4 * axis + 3] = start->pose[4 * axis + 3];
        target_shift(&goal, axis, 1, ways[axis]);
    }
    return goal;
}

target chaser_handle(const chaser *self, double t) {
    return toward_handle(&self->starts[HAND], (profile){1, 0, 0}, t);
}

target chaser_approach(const chaser *self, double t) {
    return toward_handle(&self->starts[HAND], quintic(t - CHASER_WAIT, CHASER_APPROACH), t);
}

double chaser_turn(const chaser *self, int point) {
    return angle_to_target(self->loop.state, self->frames[point], &self->starts[point]);
}

void chaser_draw(const chaser *self, int view) {
    manip_state *state = self->loop.state;
    plot_box(view, "base", FROM_ABOVE, state, self->frames[BODY], 0.8, 0.8);
    plot_chain(view, "right arm", FROM_ABOVE, self->model, state, self->frames[HAND]);
    plot_chain(view, "left arm", FROM_ABOVE, self->model, state,
               require_frame(self->model, "left_tool"));
}
