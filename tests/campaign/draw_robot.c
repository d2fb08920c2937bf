/* Drawing a run's robot, with its drives, limits, load and start. */
#include "campaign/campaign.h"
#include "support/tree.h"

#ifdef ROBOT_DATA
#include "robots/robots.h"

static const rig_robot makers_arms[] = {
    {PANDA, "panda_hand_tcp", {0, -0.4, 0, -2.2, 0, 1.9, 0.8, 0.02}},
    {UR5, "tool0", {0, -1.3, 1.6, -1.9, -1.57, 0}},
};
#else
static const rig_robot makers_arms[] = {{.path = NULL}};
#endif

recipe draw_recipe(uint64_t seed) {
#define CHANCE(name, chance) chance,
    static const double chances[] = {FEATURE_TABLE(CHANCE)};
    recipe drawn = {.seed = seed};
    random_seed(mixed_seed(seed, RECIPE_STREAM));
    drawn.tree_joints = 3 + random_below(7);
    for (int i = 0; i < FEATURE_COUNT; i++)
        drawn.features |= (uint64_t)(random_between(0, 1) < chances[i]) << i;
    return drawn;
}

static void drop_unless(scenario *s, feature which, bool fits) {
    if (!fits)
        s->recipe.features &= ~((uint64_t)1 << which);
}

static int32_t draw_law(const scenario *s) {
    return draws(s, OTHER_LAW) ? nth_law(1 + random_below(2)) : MANIP_LAW_ACCELERATION;
}

/* A legged robot starts at rest on level ground, under torques. */
static void drop_legged_misfits(scenario *s) {
    const feature misfits[] = {RANDOM_TREE,     MAKERS_ARM,     PASSIVE_JOINT, PLANAR_BASE,
                               FLOATING_BASE,   SERVOED_JOINTS, OVERLOAD,      SINGULAR_START,
                               OUTSIDE_START,   MOVING_START,   FORCE_ROW,     OBSTACLES,
                               POSITION_DRIVES, SCENE};
    for (int i = 0; i < COUNT(misfits); i++)
        drop_unless(s, misfits[i], !has(s, LEGGED));
    drop_unless(s, OTHER_LAW, !has(s, LEGGED) || draw_law(s) != MANIP_LAW_RATE);
    drop_unless(s, BIPED, has(s, LEGGED));
    drop_unless(s, SLOW_LOOP, !has(s, BIPED)); /* flat feet need 1 kHz */
    drop_unless(s, LIFTED_FOOT, has(s, LEGGED));
    s->legs = !has(s, LEGGED) ? NULL : has(s, BIPED) ? &biped : &quadruped;
}

/* A floating robot that pushes on something, or on nothing, flies off for ever. So does the
 * momentum that it starts with, unless its base is driven. No controller keeps the limits under a
 * blow, so nothing may throw the tool at a table. */
static void drop_misfits(scenario *s) {
    bool rate = draw_law(s) == MANIP_LAW_RATE;
    drop_unless(s, MAKERS_ARM, !has(s, RANDOM_TREE) && makers_arms[0].path);
    drop_unless(s, SCENE, has(s, RANDOM_TREE) ? has(s, OBSTACLES) : !has(s, MAKERS_ARM));
    drop_unless(s, MIMICS, has(s, RANDOM_TREE));
    drop_unless(s, FLOATING_BASE, !has(s, PLANAR_BASE));
    drop_unless(s, DIFFERENTIAL, has(s, PLANAR_BASE));
    drop_unless(s, BASE_AXES, has(s, PLANAR_BASE) && !has(s, DIFFERENTIAL));
    drop_unless(s, BASE_LIMITS, has(s, PLANAR_BASE) || has(s, FLOATING_BASE));
    drop_unless(s, BASE_LAG, has(s, PLANAR_BASE));
    drop_unless(s, SERVOED_JOINTS, !rate);
    bool torques = !rate && !has(s, SERVOED_JOINTS);
    drop_unless(s, JOINT_LAG, !torques);
    drop_unless(s, LOWER_EFFORTS, torques);
    drop_unless(s, OVERLOAD, torques && !has(s, FLOATING_BASE));
    drop_unless(s, IMPEDANCE, torques);
    drop_unless(s, FORCE_ROW, !has(s, FLOATING_BASE));
    drop_unless(s, TABLE, has(s, FORCE_ROW));
    drop_unless(s, NO_SENSOR, has(s, FORCE_ROW) && torques);
    drop_unless(s, MOVING_START, !has(s, FLOATING_BASE) && !has(s, TABLE));
    drop_unless(s, UNREACHABLE, !has(s, TABLE));
    drop_unless(s, SWITCHING, !has(s, TABLE));
    drop_unless(s, TABLE, !has(s, PASSIVE_JOINT) && !has(s, SINGULAR_START));
    drop_unless(s, CONTACT, has(s, TABLE) && torques);
    drop_unless(s, NO_SENSOR, !has(s, CONTACT));
    drop_unless(s, SLOW_ODOMETRY, has(s, DELAYS) && has(s, BASE_LAG) && !has(s, JOINT_LAG));
}

static bool slides(const scenario *s, int32_t i) {
    manip_coordinate_report report = {.size = sizeof report};
    must(manip_model_describe_coordinate(s->rig.model, i, &report));
    return report.type == MANIP_JOINT_PRISMATIC;
}

/* Only the passive joint has friction: enough to damp its swing within a few seconds. */
static void damp_passive_joint(scenario *s, int32_t passive, const char *tool) {
    rig *r = &s->rig;
    manip_builder *builder = NULL;
    manip_model *model = NULL;
    double M[MAX_SIZE * MAX_SIZE];
    double q[MAX_SIZE];
    must(manip_mass_matrix(r->state, M));
    s->damping = random_between(2, 8) * M[passive * (r->nv + 1)];
    must(manip_builder_from_model(r->model, &builder, NULL));
    for (int32_t frame = 0; frame < manip_model_frame_count(r->model); frame++) {
        const char *joint = manip_model_frame_joint(r->model, frame);
        if (joint) /* a fixed joint refuses */
            (void)manip_builder_set_friction(builder, joint, 0, 0, 0, NULL);
    }
    must(manip_builder_set_friction(builder, manip_model_coordinate_name(r->model, passive), 0,
                                    s->damping, 0, NULL));
    must(manip_builder_compile(builder, NULL, &model, NULL));
    manip_builder_free(builder);
    memcpy(q, r->q, sizeof q);
    rig_free(r);
    rig_adopt(r, model, tool);
    memcpy(r->q, q, sizeof q);
    r->plant.friction = 1;
    r->options.friction_compensation = random_below(2);
}

/* Returns the passive joint, or -1. */
static int32_t draw_model(scenario *s) {
    rig *r = &s->rig;
    int32_t base = has(s, PLANAR_BASE)     ? MANIP_BASE_PLANAR
                   : has(s, FLOATING_BASE) ? MANIP_BASE_FLOATING
                                           : MANIP_BASE_FIXED;
    const char *tool = "tip";
    if (s->legs) {
        load_legged(r, s->legs);
    } else if (draws(s, RANDOM_TREE)) {
        int shape = random_below(2) ? TREE_CHAIN : TREE_BUSH;
        tree t = tree_create(mixed_seed(s->recipe.seed, TREE_STREAM), s->recipe.tree_joints, shape,
                             base, TREE_ARMATURE | (has(s, MIMICS) ? TREE_MIMICS : 0));
        rig_adopt(r, t.model, tool);
        t.model = NULL;
        tree_free(&t);
    } else {
        const rig_robot *arm =
            draws(s, MAKERS_ARM) ? &makers_arms[random_below(COUNT(makers_arms))] : &arm7;
        rig_load(r, arm, base);
        tool = arm->tool;
    }
    if (!draws(s, PASSIVE_JOINT))
        return -1;
    int32_t passive = r->base_count + random_below(r->nv - r->base_count);
    for (int32_t i = 0; i < r->nv && slides(s, passive); i++) /* it would fall for ever */
        passive = passive + 1 < r->nv ? passive + 1 : r->base_count;
    drop_unless(s, PASSIVE_JOINT, !slides(s, passive));
    if (slides(s, passive))
        return -1;
    damp_passive_joint(s, passive, tool);
    return passive;
}

/* All servoed joints, or among torque drives one joint. */
static void draw_position_drives(scenario *s) {
    rig *r = &s->rig;
    if (!draws(s, POSITION_DRIVES))
        return;
    int32_t chosen = random_below(3) ? -1 : r->base_count + random_below(r->nv - r->base_count);
    bool any = false;
    for (int32_t i = r->base_count; i < r->nv; i++)
        if (is_driven_by(s, i, MANIP_DRIVE_VELOCITY) ||
            (i == chosen && is_driven_by(s, i, MANIP_DRIVE_TORQUE))) {
            r->drives[i] = MANIP_DRIVE_POSITION;
            any = true;
        }
    drop_unless(s, POSITION_DRIVES, any);
}

/* The joints' commands are up to three periods late, but those of torques by 10 ms at most. */
static void draw_delays(scenario *s) {
    rig *r = &s->rig;
    r->options.observer_bandwidth = has(s, OBSERVER) ? fmin(100, 0.5 / r->options.period) : 0;
    if (!draws(s, DELAYS))
        return;
    double joints =
        r->options.period * (random_below(2) ? 1 + random_below(3) : random_between(0, 3));
    double base = has(s, BASE_LAG) ? random_between(0, 0.04) : -1;
    for (int32_t i = 0; i < r->nv; i++)
        if (is_driven_by(s, i, MANIP_DRIVE_TORQUE))
            joints = fmin(joints, 0.01);
    for (int32_t i = 0; i < r->nv; i++)
        s->delays[i] = i < r->base_count && base >= 0 ? base : joints;
    r->options.delays = r->plant.delays = s->delays;
    if (has(s, SLOW_ODOMETRY))
        r->options.command_steps = (int32_t)lround(fmax(0.01 / r->options.period, 3));
}

static void draw_drives(scenario *s, int32_t passive) {
    rig *r = &s->rig;
    const double periods[] = {0.002, 0.004, 0.005, 0.01};
    r->options.law = draw_law(s);
    bool rate = r->options.law == MANIP_LAW_RATE;
    int32_t joints = rate || has(s, SERVOED_JOINTS) ? MANIP_DRIVE_VELOCITY : MANIP_DRIVE_TORQUE;
    int32_t base = s->legs ? MANIP_DRIVE_PASSIVE : MANIP_DRIVE_VELOCITY;
    if (draws(s, FLOATING_BASE))
        base = random_below(2) ? MANIP_DRIVE_PASSIVE : joints;
    rig_drive(r, base, joints);
    if (passive >= 0)
        r->drives[passive] = MANIP_DRIVE_PASSIVE;
    if (draws(s, SLOW_LOOP))
        r->options.period = periods[random_below(COUNT(periods))];
    if (has(s, BASE_AXES) || has(s, DIFFERENTIAL))
        r->options.base_axes = MANIP_IN_FRAME;
    if (has(s, DIFFERENTIAL)) {
        r->options.wheel_radius = 0.1;
        r->options.wheel_track = 0.5;
    }
    double base_lag = draws(s, BASE_LAG) ? random_between(0.01, 0.15) : 0;
    double joint_lag = draws(s, JOINT_LAG) ? random_between(0.005, 0.05) : 0;
    for (int32_t i = 0; i < r->nv; i++)
        if (i != passive)
            s->lags[i] = i < r->base_count ? base_lag : joint_lag;
    if (base_lag > 0 || joint_lag > 0)
        r->options.lags = s->lags;
    draw_position_drives(s);
    draw_delays(s);
}

static void draw_motion_limits(scenario *s) {
    rig *r = &s->rig;
    double *q = positions_of(s, r->q);
    must(manip_model_limits(r->model, s->lower, s->upper, s->speed, s->effort));
    draws(s, RANDOM_TREE);
    for (int32_t i = r->base_count; has(s, RANDOM_TREE) && i < r->nv; i++) {
        double unit = slides(s, i) ? 0.2 : 1;
        s->lower[i] = -unit * random_between(0.8, 2.8);
        s->upper[i] = unit * random_between(0.8, 2.8);
        s->speed[i] = unit * random_between(1, 3);
        q[i] = random_between(0.7 * s->lower[i], 0.7 * s->upper[i]);
    }
    draws(s, NARROW_RANGES);
    for (int32_t i = r->base_count; has(s, NARROW_RANGES) && i < r->nv; i++) {
        s->lower[i] += random_between(0, 0.95) * (q[i] - s->lower[i]);
        s->upper[i] += random_between(0, 0.95) * (q[i] - s->upper[i]);
    }
    draws(s, ACCELERATION_LIMITS);
    double typical = exp(random_between(log(2), log(30)));
    for (int32_t i = 0; i < r->nv; i++)
        s->acceleration[i] = has(s, ACCELERATION_LIMITS) && i >= r->base_count
                                 ? typical * random_between(0.7, 1.4) * (slides(s, i) ? 0.3 : 1)
                                 : INFINITY;
    draws(s, BASE_LIMITS);
    double speed = random_between(0.5, 1.5);
    double acceleration = exp(random_between(log(0.5), log(4)));
    for (int32_t i = 0; has(s, BASE_LIMITS) && i < r->base_count; i++) {
        s->speed[i] = speed;
        s->acceleration[i] = acceleration;
    }
    for (int32_t i = r->base_count; i < r->nv; i++)
        if (is_driven_by(s, i, MANIP_DRIVE_PASSIVE))
            s->lower[i] = -(s->upper[i] = INFINITY);
}

void draw_configuration(const scenario *s, double *q) {
    memcpy(q, s->rig.q, sizeof s->rig.q);
    for (int32_t i = s->rig.base_count; i < s->rig.nv; i++)
        positions_of(s, q)[i] = random_between(fmax(s->lower[i], -M_PI), fmin(s->upper[i], M_PI));
}

/* Efforts are what holds the load with a margin, and accelerates it. */
static void draw_loads(scenario *s) {
    rig *r = &s->rig;
    double holding[MAX_SIZE];
    double M[MAX_SIZE * MAX_SIZE];
    if (has(s, FLOATING_BASE))
        must(manip_state_set_gravity(r->state, (const double[3]){0}));
    if (draws(s, FLOATING_BASE) &&
        is_driven_by(s, 0, MANIP_DRIVE_TORQUE)) /* a body for the thrusters */
        must(manip_state_set_payload(r->state, s->root, random_between(10, 100), NULL,
                                     (const double[9]){1, 0, 0, 0, 1, 0, 0, 0, 1}));
    if (draws(s, PAYLOAD))
        must(manip_state_set_payload(r->state, r->tool, random_between(0.2, 2), NULL, NULL));
    if (draws(s, FORCE_ROW))
        s->desired_wrench[2] = random_between(2, 15);
    find_holding_forces(s, holding);
    must(manip_mass_matrix(r->state, M));
    draws(s, LOWER_EFFORTS);
    for (int32_t i = 0; i < r->nv; i++) {
        double inertia = M[i * (r->nv + 1)];
        double low = random_between(1.3, 2) * holding[i] + random_between(2, 10) * inertia;
        bool lowered = random_below(2) && has(s, LOWER_EFFORTS);
        if (has(s, RANDOM_TREE) || s->legs || i < r->base_count)
            s->effort[i] = low + 20 * inertia;
        if (lowered)
            s->effort[i] = fmin(s->effort[i], fmax(low, 0.05 * s->effort[i]));
    }
    if (draws(s, OVERLOAD))
        must(manip_state_set_payload(r->state, r->tool, random_between(15, 40), NULL, NULL));
}

static void draw_start(scenario *s) {
    rig *r = &s->rig;
    double *q = positions_of(s, r->q);
    int32_t joints = r->nv - r->base_count;
    for (int32_t i = r->base_count; has(s, SINGULAR_START) && i < r->nv; i++)
        q[i] = fmin(fmax(0, s->lower[i]), s->upper[i]);
    if (draws(s, PLANAR_BASE))
        r->q[2] = random_between(-M_PI, M_PI);
    if (draws(s, OUTSIDE_START)) {
        int32_t i = r->base_count + random_below(joints);
        double excess = random_between(0.01, 0.3) * (slides(s, i) ? 0.1 : 1);
        if (isfinite(s->upper[i]))
            q[i] = random_below(2) ? s->upper[i] + excess : s->lower[i] - excess;
    }
    draws(s, MOVING_START);
    double fraction = random_between(0, 0.8);
    for (int32_t i = r->base_count; has(s, MOVING_START) && i < r->nv; i++)
        r->v[i] = random_between(-fraction, fraction) * s->speed[i];
    for (int32_t i = 0; has(s, DELAYS) && i < r->nv; i++) /* it holds until its first command */
        r->v[i] *= !is_driven_by(s, i, MANIP_DRIVE_POSITION);
    rig_set(r);
}

static void limit_rate(scenario *s, int32_t limit, int32_t i, double value) {
    must(manip_controller_set_limit(s->rig.controller, limit, i, value));
    must(manip_simulator_set_limit(s->rig.simulator, limit, i, value));
}

/* A Franka needs 87 ms for its shoulder's effort, and a UR5 20 ms for its acceleration. */
static void draw_rate_limits(scenario *s) {
    if (!draws(s, RATE_LIMITS))
        return;
    s->rise_time = exp(random_between(log(0.01), log(0.2)));
    for (int32_t i = 0; i < s->rig.nv; i++) {
        double time = s->rise_time * random_between(0.5, 1);
        double acceleration = isinf(s->acceleration[i]) ? 10 : s->acceleration[i];
        if (is_driven_by(s, i, MANIP_DRIVE_TORQUE))
            limit_rate(s, MANIP_LIMIT_EFFORT_RATE, i, s->effort[i] / time);
        else
            limit_rate(s, MANIP_LIMIT_JERK, i, acceleration / time);
    }
}

/* The controller takes a slow first reading for noise, and its header says to tell it otherwise. */
static void announce_slow_start(const scenario *s) {
    const rig *r = &s->rig;
    double command[MAX_SIZE];
    if (!has(s, MOVING_START) || !has(s, POSITION_DRIVES) || norm(r->v, r->nv) > 0.1)
        return;
    must(manip_gravity_forces(r->state, command));
    for (int32_t i = 0; i < r->nv; i++)
        if (is_driven_by(s, i, MANIP_DRIVE_POSITION))
            command[i] = r->q[i];
        else if (is_driven_by(s, i, MANIP_DRIVE_VELOCITY))
            command[i] = r->v[i];
    must(manip_controller_set_applied(r->controller, command, r->v, NULL));
}

static void add_sensors(scenario *s) {
    rig *r = &s->rig;
    manip_simulator_sensor_options odometry;
    must(manip_simulator_sensor_options_init(&odometry, sizeof odometry));
    odometry.reading_steps = r->options.command_steps;
    if (has(s, SLOW_ODOMETRY))
        must(manip_simulator_set_sensor(r->simulator, 0, r->base_count, &odometry, NULL));
    must(manip_state_create(r->model, NULL, &s->measured, NULL));
}

static void start(scenario *s) {
    rig *r = &s->rig;
    const struct {
        int32_t kind;
        const double *values;
    } limits[] = {{MANIP_LIMIT_LOWER, s->lower},
                  {MANIP_LIMIT_UPPER, s->upper},
                  {MANIP_LIMIT_VELOCITY, s->speed},
                  {MANIP_LIMIT_EFFORT, s->effort}};
    /* A passive joint's damping is stiff where the arm lies along its axis. */
    bool is_stiff = has(s, TABLE) || has(s, PASSIVE_JOINT);
    r->plant.substeps = (int32_t)ceil(r->options.period / (is_stiff ? 0.001 : 0.005));
    if (s->legs)
        r->plant.substeps = (int32_t)lround(r->options.period / 0.00025);
    if (has(s, POSITION_DRIVES) && has(s, FLOATING_BASE)) /* or its steps would leak momentum */
        r->plant.substeps *= 4;
    if (has(s, SCENE))
        must(manip_scene_create(r->model, NULL, &s->scene, NULL));
    r->options.scene = s->scene;
    rig_start(r);
    for (int32_t i = 0; i < r->nv; i++) {
        for (int j = 0; j < COUNT(limits); j++)
            must(manip_controller_set_limit(r->controller, limits[j].kind, i, limits[j].values[i]));
        if (isfinite(s->acceleration[i]))
            must(manip_controller_set_limit(r->controller, MANIP_LIMIT_ACCELERATION, i,
                                            s->acceleration[i]));
        must(manip_simulator_set_limit(r->simulator, MANIP_LIMIT_ACCELERATION, i,
                                       s->acceleration[i]));
        must(manip_simulator_set_limit(r->simulator, MANIP_LIMIT_EFFORT, i, s->effort[i]));
    }
    draw_rate_limits(s);
    announce_slow_start(s);
    add_sensors(s);
    if (has(s, BASE_LAG))
        rig_lag_base(r, s->lags[0], r->options.command_steps);
    for (int32_t i = r->base_count; i < r->nv; i++) {
        manip_simulator_servo_options servo;
        must(manip_simulator_servo_options_init(&servo, sizeof servo));
        servo.lag = s->lags[i];
        if (servo.lag > 0)
            must(manip_simulator_set_servo(r->simulator, i, 1, &servo, NULL));
    }
}

void draw_robot(scenario *s, recipe from) {
    *s = (scenario){.recipe = from, .second = -1};
    drop_legged_misfits(s);
    drop_misfits(s);
    draw_drives(s, draw_model(s));
    s->root = s->rig.tool;
    while (manip_model_frame_parent(s->rig.model, s->root) >= 0)
        s->root = manip_model_frame_parent(s->rig.model, s->root);
    draw_motion_limits(s);
    rig_set(&s->rig);
    draw_loads(s);
    draw_start(s);
    start(s);
}
