/* A thumb and an index finger roll a cylinder between them, by 0.63 rad and back (Robotics 2010,
 * chapter 7). Nothing sees the cylinder: the fingertips' targets follow from rolling without slip,
 * and a pressure pad keeps the squeeze. Only friction bears the cylinder's weight. */
#include "support/contact_rig.h"
#include "support/draw_robot.h"
#include "support/profiles.h"
#include "support/targets.h"

#define RADIUS 0.0175 /* m */
#define TURN 0.63     /* rad */
#define SPEED 0.15    /* rad/s */
enum { PAD_TICKS = 10 };
/* The rest is ours. */
#define TIP_RADIUS 0.01 /* m */
#define MASS 0.015      /* kg */
#define FRICTION 0.8
#define SQUEEZE 0.8     /* N */
#define STIFFNESS 300.0 /* N/m */
#define PAD_GAIN 10.0   /* 1/s */
#define BLEND 0.2       /* s in which the speed changes */
#define SETTLE 0.5      /* s before and after each turn */
#define STROKE (SETTLE + TURN / SPEED + BLEND)
enum { THUMB, INDEX, NV = 6 };

typedef struct {
    contact_rig rig;
    int32_t tips[2], cylinder;
    target start[2];
    double center[3]; /* where the cylinder is to stay */
    double squeeze;   /* N that the drives add */
    double slip[2];   /* m that each fingertip has slid along it, net */
} hand;

static double yaw(const double *pose) {
    return atan2(pose[4], pose[0]);
}

static double wanted_angle(double t) {
    double angle = 0;
    for (int back = 0; back < 2; back++) {
        double since = t - SETTLE - back * STROKE;
        angle += (back ? -SPEED : SPEED) * (quintic_ramp(since, BLEND).value -
                                            quintic_ramp(since - TURN / SPEED, BLEND).value);
    }
    return angle;
}

/* The fingers start mirrored, with the cylinder between their tips. */
static hand make_hand(void) {
    const double q[NV] = {0, 0.45, 0.8585, 0, 0.45, 0.8585};
    hand self = {.rig = contact_rig_create(ROBOTS "two-fingers.urdf", q, NULL, FRICTION, 2000),
                 .squeeze = SQUEEZE};
    for (int i = 0; i < 2; i++) {
        self.tips[i] = require_frame(self.rig.model, i == THUMB ? "thumb" : "index");
        self.start[i] = target_at(self.rig.measured, self.tips[i]);
        manip_task_options task = frame_task(self.tips[i], MANIP_AXES_POSITION);
        task.impedance = 1;
        task.stiffness[0] = task.stiffness[1] = task.stiffness[2] = STIFFNESS;
        CHECK(manip_controller_add_task(self.rig.controller, &task, NULL, &example_error));
    }
    double pose[16];
    self.center[0] = self.start[INDEX].pose[3];
    CHECK(manip_pose_from_rpy(self.center, NULL, pose));
    CHECK(manip_scene_add_cylinder(self.rig.scene, pose, RADIUS, 0.015, &self.cylinder,
                                   &example_error));
    CHECK(manip_simulator_add_object(self.rig.simulator, self.cylinder, MASS, NULL, NULL,
                                     &example_error));
    return self;
}

/* While the cylinder turns by φ and a fingertip by ψ, the line of their centres turns by β. Both
 * surfaces pass the same arc, R (φ − β) = r (β − ψ), so β = (R φ + r ψ) / (R + r). Adds to
 * `reaction` (NV) the joint torques with which the squeezed cylinder pushes back. */
static void aim_fingertip(hand *self, int i, double angle, double *reaction) {
    target tip = target_at(self->rig.measured, self->tips[i]);
    double psi = yaw(tip.pose) - yaw(self->start[i].pose);
    double beta = (RADIUS * angle + TIP_RADIUS * psi) / (RADIUS + TIP_RADIUS);
    double side = i == INDEX ? 1 : -1, normal[3] = {-side * sin(beta), side * cos(beta)}, J[6 * NV];
    CHECK(manip_frame_jacobian(self->rig.measured, self->tips[i], MANIP_IN_WORLD, J));
    for (int axis = 0; axis < 3; axis++) {
        tip.pose[4 * axis + 3] = self->center[axis] + (RADIUS + TIP_RADIUS) * normal[axis];
        for (int j = 0; j < NV; j++)
            reaction[j] += J[axis * NV + j] * normal[axis] * self->squeeze;
    }
    send_target(self->rig.controller, i, &tip);
}

/* Adds the slip of one period, from the true motion, and returns the normal force. */
static double touch(hand *self, int i, const double *pose, const double *twist) {
    double tip[16], rate[6], force[6];
    CHECK(manip_frame_pose(self->rig.plant, self->tips[i], tip));
    CHECK(manip_frame_twist(self->rig.plant, self->tips[i], MANIP_IN_WORLD, rate));
    CHECK(manip_simulator_contact_wrench(self->rig.simulator, self->rig.plant, self->tips[i],
                                         MANIP_IN_WORLD, force));
    double bearing = atan2(tip[7] - pose[7], tip[3] - pose[3]), c = cos(bearing), s = sin(bearing);
    double along = c * (rate[1] - twist[1]) - s * (rate[0] - twist[0]);
    self->slip[i] += RIG_PERIOD * (along - TIP_RADIUS * rate[5] - RADIUS * twist[5]);
    return c * force[0] + s * force[1];
}

static void draw(const hand *self, int view, const char *label, const double *pose) {
    for (int i = 0; i < 2; i++) {
        target tip = target_at(self->rig.plant, self->tips[i]);
        plot_chain(view, label, FROM_ABOVE, self->rig.model, self->rig.plant, self->tips[i]);
        plot_circle(view, label, tip.pose[3], tip.pose[7], TIP_RADIUS);
    }
    double x = pose[3], y = pose[7];
    plot_circle(view, NULL, x, y, RADIUS);
    plot_stick(view, label, (double[]){x, y, x + RADIUS * pose[0], y + RADIUS * pose[4]}, 2);
}

int main(void) {
    hand self = make_hand();
    int view = plot_panel(PLOT_EQUAL | PLOT_TALL, "From above", "x (m)", "y (m)");
    const int stroke = (int)lround(STROKE / RIG_PERIOD), settle = (int)lround(SETTLE / RIG_PERIOD);
    tally error = {0}, slip = {0}, squeeze = {0}, drift = {0};
    for (int tick = 0; tick < 2 * stroke + settle; tick++) {
        double t = tick * RIG_PERIOD, angle = wanted_angle(t), pose[16], twist[6];
        double reaction[NV] = {0};
        aim_fingertip(&self, THUMB, angle, reaction);
        aim_fingertip(&self, INDEX, angle, reaction);
        /* A target inside the cylinder would squeeze too, but the controller would expect the
         * light fingers to fly there, and would cut the force to keep their speed limits. */
        CHECK(manip_controller_set_external_torque(self.rig.controller, reaction));
        contact_rig_control(&self.rig);
        contact_rig_advance(&self.rig);
        CHECK(manip_simulator_get_object(self.rig.simulator, self.cylinder, pose, twist));
        touch(&self, THUMB, pose, twist);
        double pad = touch(&self, INDEX, pose, twist);
        if (tick % PAD_TICKS == 0) {
            self.squeeze += PAD_TICKS * RIG_PERIOD * PAD_GAIN * (SQUEEZE - pad);
            record("time", t);
            record("wanted", angle);
            record("angle", yaw(pose));
            record("squeeze", pad);
            record("thumb slip", 1000 * self.slip[THUMB]);
            record("index slip", 1000 * self.slip[INDEX]);
        }
        tally_add(&error, yaw(pose) - angle);
        tally_add(&slip, 1000 * fmax(fabs(self.slip[THUMB]), fabs(self.slip[INDEX])));
        tally_add(&drift, 1000 * hypot(hypot(pose[3] - self.center[0], pose[7]), pose[11]));
        if (tick >= settle)
            tally_add(&squeeze, 100 * (pad / SQUEEZE - 1));
        if (tick == settle || tick == stroke + settle)
            draw(&self, view, tick == settle ? "start" : "turned", pose);
        if (tick == stroke + settle)
            figure("the cylinder has turned by", yaw(pose), "rad");
    }
    figure_at_most("largest error of its angle", error.worst, "rad", 0.05 * TURN);
    figure_at_most("slip of a fingertip", slip.worst, "mm", 0.2); /* the gap between pad cells */
    figure_at_most("error of the squeeze", squeeze.worst, "%", 10);
    figure_at_most("drift of the cylinder's centre", drift.worst, "mm", 1.8); /* one cell */

    int panel = plot_panel(PLOT_LINEAR, "The cylinder's angle", "time (s)", "rad");
    plot_line(panel, "simulated", "time", "angle");
    plot_dashed(panel, "wanted", "time", "wanted");
    panel = plot_panel(PLOT_LINEAR, "Squeeze", "time (s)", "N");
    plot_line(panel, "simulated", "time", "squeeze");
    plot_level(panel, "wanted", SQUEEZE);
    panel = plot_panel(PLOT_LINEAR, "Slip", "time (s)", "mm");
    plot_line(panel, "thumb", "time", "thumb slip");
    plot_line(panel, "index finger", "time", "index slip");
    contact_rig_free(&self.rig);
    return example_finish("rolling-pinch", "Two fingers roll a cylinder that they do not see");
}
