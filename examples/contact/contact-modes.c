/* Two arms move things that they cannot grasp (Robotics 2010, chapter 5). One raises a hinged bar
 * with a fingertip that must not slip. The other drags a block by its top, and must slip once, as
 * its shoulder's range is too short for one stroke. The book learns both motions; here the
 * controller's friction cone and force row make them. */
#include "support/contact_rig.h"
#include "support/draw_robot.h"
#include "support/profiles.h"

#define BAR_FRICTION 0.8
#define TIP_RADIUS 0.005 /* m, ours */
/* The fingertip can only push, so the bar must go on leaning on it. */
#define LEANING (PI / 2 + PI / 20)

#define SIDE 0.366 /* m. The book's 0.336 does not fit its starting posture. */
#define BLOCK_START 1.44
#define BLOCK_GOAL 0.62
#define REGRIP 0.336 /* m from the block's near edge: where the book's hand ends */
/* Ours. With a friction of 0.6 on top and 0.2 below, the block follows a hand that presses with
 * more than half of its weight, which is 2.5 N. */
#define BLOCK_MASS 0.5
#define PRESS_TO_DRAG 6.0
#define PRESS_TO_SLIDE 1.0

/* The simulator has no contact between two links. So the fingertip is an obstacle that moves with
 * the arm, and the arm gets the reaction to its force on the bar, one period later. */
static void couple_fingertip(contact_rig *rig, int32_t ball, int32_t tip, int32_t bar) {
    double pose[16], twist[6], on_bar[6];
    CHECK(manip_frame_pose(rig->plant, tip, pose));
    CHECK(manip_frame_twist(rig->plant, tip, MANIP_IN_WORLD, twist));
    CHECK(manip_scene_set_pose(rig->scene, ball, pose, twist));
    CHECK(manip_simulator_contact_wrench(rig->simulator, rig->plant, bar, MANIP_IN_WORLD, on_bar));
    CHECK(manip_simulator_set_wrench(rig->simulator, tip, MANIP_IN_WORLD,
                                     (double[6]){-on_bar[0], -on_bar[1], -on_bar[2]}));
}

/* The hinge is passive, so its task can act only through the contact. */
static void control_hinge(manip_controller *controller, int32_t tip, int32_t bar) {
    manip_contact_options contact;
    CHECK(manip_contact_options_init(&contact, sizeof contact));
    contact.frame = tip;
    contact.reference = bar;
    contact.normal[1] = 1, contact.normal[2] = 0;
    contact.radius = TIP_RADIUS;
    contact.friction = 0.75 * BAR_FRICTION;
    CHECK(manip_controller_add_contact(controller, &contact, NULL, &example_error));
    manip_task_options task;
    CHECK(manip_task_options_init(&task, sizeof task));
    task.kind = MANIP_TASK_JOINTS;
    task.coordinates = (int32_t[]){2};
    task.count = 1;
    CHECK(manip_controller_add_task(controller, &task, NULL, &example_error));
}

static void raise_bar(void) {
    double q[3] = {PI / 3, -2 * PI / 3, PI}, force[6];
    const int32_t drives[] = {MANIP_DRIVE_TORQUE, MANIP_DRIVE_TORQUE, MANIP_DRIVE_PASSIVE};
    contact_rig rig = contact_rig_create(ROBOTS "arm-and-bar.urdf", q, drives, BAR_FRICTION, 1e4);
    int32_t tip = require_frame(rig.model, "tip"), bar = require_frame(rig.model, "bar"), ball;
    CHECK(manip_state_set_gravity(rig.plant, (double[]){0, -9.81, 0}));
    CHECK(manip_state_set_gravity(rig.measured, (double[]){0, -9.81, 0}));
    CHECK(manip_state_set_payload(rig.plant, bar, 0.08, (double[]){0.25, 0, 0}, NULL));
    CHECK(manip_scene_add_sphere(rig.scene, NULL, TIP_RADIUS, &ball, &example_error));
    control_hinge(rig.controller, tip, bar);

    int view = plot_panel(PLOT_EQUAL, "The bar", "x (m)", "y (m)");
    tally cone = {0}, tilt = {0};
    for (int tick = 0; tick < 5000; tick++) {
        double t = tick * RIG_PERIOD, turn = LEANING - PI;
        profile s = quintic(t, 3);
        CHECK(manip_controller_set_joint_target(rig.controller, 0, (double[]){PI + turn * s.value},
                                                (double[]){turn * s.rate},
                                                (double[]){turn * s.acceleration}));
        contact_rig_control(&rig);
        couple_fingertip(&rig, ball, tip, bar);
        contact_rig_advance(&rig);
        CHECK(manip_state_get(rig.plant, q, NULL));
        CHECK(manip_simulator_contact_wrench(rig.simulator, rig.plant, bar, MANIP_IN_FRAME, force));
        /* This is 100 % while the fingertip slips, or has lost the bar. */
        tally_add(&cone, force[1] < 0 ? 100 * force[0] / (BAR_FRICTION * force[1]) : 100);
        if (t >= 3)
            tally_add(&tilt, (q[2] - PI / 2) * 180 / PI);
        if (tick % 10 == 0) {
            record("bar time", t);
            record("bar friction", fabs(force[0]));
            record("bar cone", -BAR_FRICTION * force[1]);
        }
        if (tick <= 3000 && tick % 500 == 0) {
            plot_chain(view, "arm", FROM_ABOVE, rig.model, rig.plant, tip);
            plot_stick(view, "object", (double[]){2.5, 0, 2.5 + cos(q[2]) / 2, sin(q[2]) / 2}, 2);
        }
    }
    figure_at_most("bar from upright, 3 to 5 s", tilt.worst, "deg", 18);
    figure_at_most("largest share of its friction cone", cone.worst, "%", 99);
    contact_rig_free(&rig);
}

typedef enum { RESTING, DRAGGING, SLIDING, BOTH_SLIP } mode;

typedef struct {
    contact_rig rig;
    int32_t tip, block;
    int view, ticks, changes;
    mode last;
    double force;              /* N, of the last stroke */
    double hand[16], pose[16]; /* of the fingertip and the block */
    double shoulder, excess;   /* the largest angle, and torque beyond the book's bounds */
} dragging;

/* Finds the mode from the true speeds: 1 cm/s counts as slip. */
static void watch(dragging *self) {
    double hand[6], block[6], q[2], tau[2];
    CHECK(manip_frame_pose(self->rig.plant, self->tip, self->hand));
    CHECK(manip_frame_twist(self->rig.plant, self->tip, MANIP_IN_WORLD, hand));
    CHECK(manip_simulator_get_object(self->rig.simulator, self->block, self->pose, block));
    mode now = (mode)((fabs(block[0]) > 0.01) + 2 * (fabs(hand[0] - block[0]) > 0.01));
    if (now != RESTING) {
        self->changes += self->last != RESTING && now != self->last;
        self->last = now;
    }
    CHECK(manip_state_get(self->rig.plant, q, NULL));
    CHECK(manip_simulator_read(self->rig.simulator, NULL, tau));
    self->shoulder = fmax(self->shoulder, q[0]);
    /* −5 to 20 N m, and −20 to 5 N m */
    self->excess = fmax(self->excess, fmax(fabs(tau[0] - 7.5), fabs(tau[1] + 7.5)) - 12.5);
    if (self->ticks++ % 20 == 0) {
        record("time", self->ticks * RIG_PERIOD);
        record("block", self->pose[3]);
        record("hand", self->hand[3]);
    }
}

/* Takes half a second to press with `force`, and then moves the hand by `distance`, or as far as
 * the arm can. */
static void stroke(dragging *self, double force, double distance) {
    manip_controller *controller = self->rig.controller;
    double goal[16], measured[6], before = self->force;
    self->force = force;
    CHECK(manip_frame_pose(self->rig.measured, self->tip, goal));
    CHECK(manip_controller_set_target(controller, 1, goal, NULL, NULL));
    goal[3] += distance;
    for (int tick = 0; tick < 10000; tick++) {
        if (tick == 500)
            CHECK(manip_controller_move_to(controller, 1, goal, NULL));
        CHECK(manip_simulator_contact_wrench(self->rig.simulator, self->rig.plant, self->tip,
                                             MANIP_IN_WORLD, measured));
        double press = before + (force - before) * quintic(tick, 500).value;
        CHECK(manip_controller_set_wrench(controller, 0, (double[6]){0, 0, press}, measured));
        contact_rig_control(&self->rig);
        contact_rig_advance(&self->rig);
        watch(self);
        if (CHECK(manip_controller_move_progress(controller, 1)) >= MANIP_MOVE_ARRIVED)
            break;
    }
    double left = self->pose[3] - SIDE / 2, right = left + SIDE;
    plot_polygon(self->view, "object", (double[]){left, 0, right, 0, right, SIDE, left, SIDE}, 4);
    plot_chain(self->view, "arm", FROM_THE_SIDE, self->rig.model, self->rig.plant, self->tip);
}

static void lay_out_block(dragging *self) {
    contact_rig *rig = &self->rig;
    manip_surface_options floor;
    CHECK(manip_surface_options_init(&floor, sizeof floor));
    floor.stiffness = 1e5, floor.damping = 100, floor.friction = 0.2;
    CHECK(manip_simulator_add_surface(rig->simulator, &floor, &example_error));
    CHECK(manip_pose_from_rpy((double[]){BLOCK_START, 0, SIDE / 2}, NULL, self->pose));
    CHECK(manip_scene_add_box(rig->scene, self->pose, (double[]){SIDE, SIDE, SIDE}, &self->block,
                              &example_error));
    CHECK(manip_simulator_add_object(rig->simulator, self->block, BLOCK_MASS, NULL, NULL,
                                     &example_error));
    CHECK(manip_simulator_add_point(rig->simulator, self->tip, NULL, 0, &example_error));
}

static void drag_block(void) {
    dragging self = {.excess = -INFINITY};
    self.rig =
        contact_rig_create(ROBOTS "two-link.urdf", (double[]){PI / 3, -PI / 2}, NULL, 0.6, 1e4);
    self.tip = require_frame(self.rig.model, "tip");
    self.view = plot_panel(PLOT_EQUAL, "The block, after each stroke", "x (m)", "z (m)");
    CHECK(manip_state_set_payload(self.rig.plant, self.tip, 0.02, NULL, NULL));
    lay_out_block(&self);
    /* The force comes first, so that it holds when the shoulder's limit stops the motion. */
    manip_task_options press = frame_task(self.tip, 0), move = frame_task(self.tip, 1);
    press.force_axes = 4;
    move.priority = 1;
    CHECK(manip_controller_add_task(self.rig.controller, &press, NULL, &example_error));
    CHECK(manip_controller_add_task(self.rig.controller, &move, NULL, &example_error));

    stroke(&self, PRESS_TO_DRAG, BLOCK_GOAL - self.pose[3]);
    figure("block after the first stroke", self.pose[3], "m");
    stroke(&self, PRESS_TO_SLIDE, self.pose[3] - SIDE / 2 + REGRIP - self.hand[3]);
    stroke(&self, PRESS_TO_DRAG, BLOCK_GOAL - self.pose[3]);
    figure_at_most("block from its goal at 0.62 m", 1000 * fabs(self.pose[3] - BLOCK_GOAL), "mm",
                   5);
    figure_at_most("changes of mode", self.changes, "", 5);
    figure_at_most("largest angle of the shoulder", self.shoulder, "rad", 1.6);
    figure_at_least("least room to the bounds on the torques", -self.excess, "N m", 0);
    contact_rig_free(&self.rig);
}

int main(void) {
    raise_bar();
    drag_block();
    int panel = plot_panel(PLOT_LINEAR, "Force on the bar", "time (s)", "N");
    plot_dashed(panel, "the most that friction holds", "bar time", "bar cone");
    plot_line(panel, "along the bar", "bar time", "bar friction");
    panel = plot_panel(PLOT_LINEAR, "Drag, slide back, drag", "time (s)", "x (m)");
    plot_line(panel, "arm", "time", "hand");
    plot_line(panel, "object", "time", "block");
    plot_level(panel, "goal", BLOCK_GOAL);
    return example_finish("contact-modes", "A fingertip raises a bar, and drags a block");
}
