/* One run in closed loop, watched at every step. */
#include "campaign/campaign.h"

#define BOUND(name, text, bound) bound,
static const double bounds[] = {FAULT_TABLE(BOUND)};

/* A robot rests once no driven coordinate has passed this speed for this long. */
static const double rest_speed = 0.01, rest_time = 1;

typedef struct {
    double velocity, time;
    int count;
} swing;

typedef struct {
    scenario s;
    verdict verdict;
    FILE *log;
    bool healthy[MAX_SIZE]; /* it must keep its limits, whatever the others do */
    bool overloaded;        /* the arm cannot hold its start */
    bool ended;
    bool has_lifted; /* its first foot */
    double last_position[MAX_SIZE], last_command[MAX_SIZE], last_change[MAX_SIZE];
    int reversals[MAX_SIZE];
    swing swings[MAX_SIZE];
    double last_motion; /* the time at which it last moved */
} run;

static void record(run *self, fault which, double value) {
    self->verdict.worst[which] = fmax(self->verdict.worst[which], value);
}

static void qualify(run *self) {
    const scenario *s = &self->s;
    double holding[MAX_SIZE];
    double g[MAX_SIZE];
    bool strong = true;
    find_holding_forces(s, holding);
    must(manip_gravity_forces(s->rig.state, g));
    for (int32_t i = 0; i < s->rig.nv; i++) {
        bool torque = is_driven_by(s, i, MANIP_DRIVE_TORQUE);
        self->healthy[i] = !torque || 1.1 * holding[i] <= s->effort[i];
        self->overloaded |= torque && fabs(g[i]) > s->effort[i];
        strong = strong && self->healthy[i];
    }
    self->verdict.qualifies = strong && can_stop(s);
    for (int32_t i = 0; !self->verdict.qualifies && i < s->rig.nv; i++) {
        double q = positions_of(s, self->s.rig.q)[i];
        self->healthy[i] &= s->rig.v[i] == 0 && q >= s->lower[i] && q <= s->upper[i];
    }
}

/* Along the axes in which the limits are expressed. */
static void drive_velocities(const scenario *s, double *v) {
    const rig *r = &s->rig;
    memcpy(v, r->v, sizeof r->v);
    if (r->options.base_axes != MANIP_IN_FRAME)
        return;
    v[0] = cos(r->q[2]) * r->v[0] + sin(r->q[2]) * r->v[1];
    v[1] = cos(r->q[2]) * r->v[1] - sin(r->q[2]) * r->v[0];
}

/* The state that the step saw, and its status. Where the limits cannot all be kept, a joint that
 * has given all its effort is no longer healthy. */
static void watch_limits(run *self, manip_status status) {
    scenario *s = &self->s;
    double v[MAX_SIZE];
    double depth = -smallest_distance(s);
    bool outside = depth > 0;
    drive_velocities(s, v);
    for (int32_t i = 0; i < s->rig.nv; i++) {
        if (is_driven_by(s, i, MANIP_DRIVE_PASSIVE))
            continue;
        double q = positions_of(s, s->rig.q)[i];
        double position = fmax(s->lower[i] - q, q - s->upper[i]);
        double speed = fabs(v[i]) / s->speed[i] - 1;
        outside = outside || position > bounds[POSITION] || speed > bounds[SPEED];
        if (is_driven_by(s, i, MANIP_DRIVE_TORQUE)) {
            double effort = fabs(s->rig.command[i]) / s->effort[i] - 1;
            record(self, EFFORT, effort);
            self->healthy[i] &= self->verdict.qualifies || effort < -1e-6;
        }
        if (self->healthy[i]) {
            record(self, POSITION, position);
            record(self, SPEED, speed);
        }
        self->ended |= speed > 4; /* it has long hit its stop, which the simulator lacks */
        if (fabs(v[i]) > rest_speed)
            self->last_motion = s->rig.time;
    }
    if (self->verdict.qualifies)
        record(self, COLLISION, depth);
    self->verdict.worst[SILENT] += outside && !(status & MANIP_OUTSIDE_LIMIT);
    if (self->overloaded && has(s, OVERLOAD) && has(s, PLANAR_BASE) && s->second < 0 &&
        !has(s, OBSTACLES))
        record(self, BASE_DRIVEN, norm(s->rig.q, 2));
}

/* A command chatters if it goes up and down in turn by 1 % of its limit or more. */
static void watch_commands(run *self) {
    const scenario *s = &self->s;
    for (int32_t i = 0; self->verdict.qualifies && i < s->rig.nv; i++) {
        double limit = is_driven_by(s, i, MANIP_DRIVE_TORQUE) ? s->effort[i] : fmin(s->speed[i], 3);
        double command = s->rig.command[i];
        if (is_driven_by(s, i, MANIP_DRIVE_POSITION))
            command = (command - self->last_position[i]) / s->rig.options.period;
        self->last_position[i] = s->rig.command[i];
        double change = command - self->last_command[i];
        bool reverses = change * self->last_change[i] < 0 && fabs(change) > 0.01 * limit;
        self->reversals[i] = reverses ? self->reversals[i] + 1 : 0;
        record(self, CHATTER, self->reversals[i]);
        self->last_command[i] = command;
        self->last_change[i] = change;
    }
}

/* The same at a lower frequency: a driven coordinate passes ±0.2 /s in turn, within 0.4 s each. */
static void watch_swings(run *self) {
    const rig *r = &self->s.rig;
    for (int32_t i = 0; self->verdict.qualifies && i < r->nv; i++) {
        swing *last = &self->swings[i];
        if (is_driven_by(&self->s, i, MANIP_DRIVE_PASSIVE) || fabs(r->v[i]) <= 0.2 ||
            r->v[i] * last->velocity > 0)
            continue;
        *last = (swing){r->v[i], r->time, r->time - last->time < 0.4 ? last->count + 1 : 0};
        record(self, SWING, last->count);
    }
}

static void watch_contacts(run *self) {
    scenario *s = &self->s;
    record(self, CONE, worst_cone_excess(s));
    if (has(s, CONTACT) && self->verdict.qualifies)
        record(self, SLIP, tool_slip(s));
    for (int32_t foot = self->has_lifted;
         s->legs && self->verdict.qualifies && foot < s->legs->count; foot++)
        record(self, SLIP, rig_miss(&s->rig, foot_frame(&s->rig, s->legs, foot), s->feet[foot], 0));
}

static void write_log(run *self, manip_status status) {
    scenario *s = &self->s;
    rig *r = &s->rig;
    const double *columns[] = {positions_of(s, r->q), r->v, r->command};
    double error[6] = {0};
    (void)manip_controller_task_error(r->controller, 0, error);
    fprintf(self->log, "%.4f,%d,%.6g,%.6g", r->time, status, norm(error, 3), smallest_distance(s));
    for (int j = 0; j < COUNT(columns); j++)
        for (int32_t i = 0; i < r->nv; i++)
            fprintf(self->log, ",%.7g", columns[j][i]);
    fputc('\n', self->log);
}

/* The plant's state has the payloads, so it is lent to the readings. */
static manip_status step_controller(scenario *s) {
    rig *r = &s->rig;
    if (!has(s, SLOW_ODOMETRY))
        return manip_controller_step(r->controller, r->state, r->command);
    double q[MAX_SIZE];
    double v[MAX_SIZE];
    must(manip_simulator_measure(r->simulator, r->state, s->measured));
    must(manip_state_get(s->measured, q, v));
    must(manip_state_set(r->state, q, v));
    manip_status status = manip_controller_step(r->controller, r->state, r->command);
    must(manip_state_set(r->state, r->q, r->v));
    return status;
}

static void tick(run *self) {
    scenario *s = &self->s;
    rig *r = &s->rig;
    if (has(s, FORCE_ROW) && !has(s, CONTACT)) {
        double measured[6];
        must(manip_simulator_contact_wrench(r->simulator, r->state, r->tool, MANIP_IN_WORLD,
                                            measured));
        must(manip_controller_set_wrench(r->controller, 0, s->desired_wrench,
                                         has(s, NO_SENSOR) ? NULL : measured));
    }
    manip_status status = step_controller(s);
    self->verdict.worst[LOST] += status > 0 && status & MANIP_NOT_FOLLOWING;
    watch_limits(self, status);
    watch_commands(self);
    watch_swings(self);
    if (status >= 0)
        watch_contacts(self);
    if (self->log)
        write_log(self, status);
    if (status < 0 || manip_simulator_step(r->simulator, r->state, r->command) < 0) {
        self->ended = true;
        record(self, RESTLESS, INFINITY);
    }
    must(manip_state_get(r->state, r->q, r->v));
    r->time += r->options.period;
}

static void run_for(run *self, double seconds) {
    for (double end = self->s.rig.time + seconds; self->s.rig.time < end && !self->ended;)
        tick(self);
}

/* Targets jump and tasks go off and on, each in the middle of a move. */
static void run_events(run *self) {
    scenario *s = &self->s;
    for (int event = 1; event <= 3; event++) {
        random_seed(mixed_seed(s->recipe.seed, EVENT_STREAMS + event));
        double wait = random_between(0.05, 1);
        int32_t task = random_below(s->second >= 0 ? 2 : 1);
        bool jumps = random_below(4) > 0 && has(s, TARGET_JUMPS);
        bool on = random_below(2);
        if (!jumps && !has(s, SWITCHING))
            continue;
        run_for(self, wait);
        if (jumps)
            (task == 0 ? draw_tool_target : draw_second_target)(s, event);
        if (has(s, SWITCHING))
            must(manip_controller_enable_task(s->rig.controller, task, on));
    }
}

/* Once the weight is over the other feet, the first goes up by 5 cm. Half the time it comes back.
 */
static void lift_foot(run *self) {
    scenario *s = &self->s;
    manip_controller *controller = s->rig.controller;
    double target[16];
    for (int tries = 0; shift_weight(s) > 0.01; tries++) {
        if (tries == 5)
            return;
        run_for(self, 1);
    }
    run_for(self, 0.5);
    self->has_lifted = true;
    memcpy(target, s->feet[0], sizeof target);
    target[11] += 0.05;
    must(manip_controller_enable_contact(controller, 0, 0));
    must(manip_controller_move_to(controller, s->swing, target, NULL));
    run_for(self, 1);
    if (draws(s, LIFTED_FOOT) && random_below(2))
        return;
    must(manip_controller_move_to(controller, s->swing, s->feet[0], NULL));
    run_for(self, 1);
    must(manip_controller_enable_contact(controller, 0, 1));
}

/* A force row that touches nothing travels on, so it is no resting target. */
static void end_free_push(run *self) {
    scenario *s = &self->s;
    rig *r = &s->rig;
    double measured[6];
    run_for(self, 3);
    must(manip_simulator_contact_wrench(r->simulator, r->state, r->tool, MANIP_IN_WORLD, measured));
    if (measured[2] == 0)
        must(manip_controller_set_axes(r->controller, 0, s->motion_axes |= 4, 0));
}

static double tool_error(const run *self) {
    double error[6];
    must(manip_controller_task_error(self->s.rig.controller, 0, error));
    for (int i = 0; i < 3; i++)
        error[i] *= self->s.motion_axes >> i & 1;
    return norm(error, 3);
}

/* Runs until the robot rests, or has had its time. Returns the tool's largest error on the way. */
static double settle(run *self) {
    const rig *r = &self->s.rig;
    double start = self->last_motion = r->time;
    double largest = 0;
    while (r->time < self->last_motion + rest_time &&
           self->last_motion <= start + bounds[RESTLESS]) {
        tick(self);
        if (self->ended)
            return INFINITY;
        largest = fmax(largest, tool_error(self));
    }
    record(self, RESTLESS, self->last_motion - start);
    return largest;
}

/* Coming to rest is no excuse for giving up. A holonomic base can close any horizontal error, and
 * so can a differential drive under an arm that is free to turn. */
static void watch_arrival(run *self) {
    const scenario *s = &self->s;
    double error[6];
    bool can_steer =
        !has(s, DIFFERENTIAL) || (has(s, POSITION_ONLY) && !has(s, RANDOM_TREE) &&
                                  !has(s, NARROW_RANGES) && s->second < 0 && !has(s, FORCE_ROW));
    bool is_free =
        !has(s, OBSTACLES) && !has(s, PASSIVE_JOINT) && !has(s, NO_SENSOR) && s->friction == 0;
    if (has(s, PLANAR_BASE) && can_steer && is_free &&
        manip_controller_task_error(s->rig.controller, 0, error) >= 0)
        record(self, UNFINISHED, tool_error(self) - fabs(error[2] * (s->motion_axes >> 2 & 1)));
}

verdict run_recipe(recipe from, FILE *log) {
    run self = {.log = log};
    scenario *s = &self.s;
    draw_robot(s, from);
    draw_tasks(s);
    self.verdict.recipe = s->recipe;
    qualify(&self);
    if (has(s, LIFTED_FOOT)) {
        lift_foot(&self);
        draw_tool_target(s, 0);
    }
    run_events(&self);
    if (has(s, FORCE_ROW) && !has(s, CONTACT))
        end_free_push(&self);
    if (self.verdict.qualifies) {
        settle(&self);
        watch_arrival(&self);
    } else {
        run_for(&self, 5);
    }
    if (self.verdict.qualifies && s->second >= 0 &&
        self.verdict.worst[RESTLESS] <= bounds[RESTLESS]) {
        double before = tool_error(&self);
        draw_second_target(s, 4);
        double largest = settle(&self);
        if (before < 1e-4 && !has(s, JOINT_LAG))
            record(&self, DISTURBED, largest - before);
    }
    manip_simulator_report checks = {.size = sizeof checks};
    must(manip_simulator_describe(s->rig.simulator, &checks));
    record(&self, RATE, checks.breaches);
    manip_state_free(s->measured);
    manip_scene_free(s->scene);
    rig_free(&s->rig);
    return self.verdict;
}
