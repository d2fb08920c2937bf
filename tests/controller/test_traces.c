/* The commands of short closed-loop runs against those that were recorded: each law on each base,
 * in free motion, at limits, near a singularity, among obstacles and under force control.
 *
 * They pin behaviour, and say nothing of whether it is right. With RECORD_TRACES set to a path, the
 * runs are appended to that file in place of being compared. */
#include "controller/closed_loop.h"

#include <stdlib.h>

enum { FIXED, HOLONOMIC, LAGGING, DIFFERENTIAL, FREE_FLOATING, DRIVEN_FLOATING, BASES };
enum { TRACKING, LIMITS, SINGULARITY, OBSTACLES, FORCE, CONTACT, SCENES };
enum { LAWS = 3, SAMPLES = 4, TICKS_PER_SAMPLE = 40 };

static const double lags[MAX_SIZE] = {0.04, 0.04, 0.06};

static void load_base(rig *r, int base, int32_t law) {
    int32_t joints = law == MANIP_LAW_RATE ? MANIP_DRIVE_VELOCITY : MANIP_DRIVE_TORQUE;
    bool floating = base == FREE_FLOATING || base == DRIVEN_FLOATING;
    rig_load(r, &arm7,
             base == FIXED ? MANIP_BASE_FIXED
             : floating    ? MANIP_BASE_FLOATING
                           : MANIP_BASE_PLANAR);
    r->options.law = law;
    r->options.period = 0.002;
    rig_drive(r, base == FREE_FLOATING ? MANIP_DRIVE_PASSIVE : MANIP_DRIVE_VELOCITY, joints);
    if (floating)
        assert_ok(manip_state_set_gravity(r->state, (double[3]){0}));
    else if (base != FIXED)
        r->q[2] = 0.6;
    if (base == LAGGING) {
        r->options.lags = lags;
        r->options.command_steps = 2;
        r->options.base_axes = MANIP_IN_FRAME;
    }
    if (base == DIFFERENTIAL) {
        r->options.wheel_radius = 0.1;
        r->options.wheel_track = 0.5;
    }
}

static void add_joint_task(rig *r) {
    manip_task_options joints = task_on(-1, 63);
    joints.kind = MANIP_TASK_JOINTS;
    joints.priority = 2;
    rig_add(r, &joints);
}

static void limit_joints(rig *r) {
    int32_t first = r->base_count;
    assert_ok(manip_controller_set_limit(r->controller, MANIP_LIMIT_UPPER, first + 1, 0.52));
    assert_ok(manip_controller_set_limit(r->controller, MANIP_LIMIT_LOWER, first + 5, 1.25));
    assert_ok(manip_controller_set_limit(r->controller, MANIP_LIMIT_EFFORT, first + 3, 25));
    for (int32_t i = 0; i < first; i++) {
        assert_ok(manip_controller_set_limit(r->controller, MANIP_LIMIT_VELOCITY, i, 0.3));
        assert_ok(manip_controller_set_limit(r->controller, MANIP_LIMIT_ACCELERATION, i, 2));
    }
}

static void add_obstacle(rig *r, const double *target) {
    manip_shape_options rod;
    assert_ok(manip_shape_options_init(&rod, sizeof rod));
    rod.frame = r->tool;
    rod.end[1] = 0.1;
    rod.radius = 0.02;
    rod.repulsion = 0.05;
    assert_ok(manip_controller_add_shape(r->controller, &rod, NULL, NULL));
    double x = target[3], y = target[7], z = target[11];
    const double bar[7] = {x - 0.2, y - 0.1, z, x + 0.2, y + 0.1, z + 0.01, 0.02};
    assert_ok(manip_controller_set_obstacles(r->controller, bar, NULL, 1));
}

static void add_tool_task(rig *r, int scene) {
    manip_task_options tool = task_on(r->tool, scene == OBSTACLES ? 31 : 63);
    if (scene == FORCE) {
        tool.force_axes = 4;
        tool.in = MANIP_IN_FRAME;
        tool.impedance = r->options.law == MANIP_LAW_ACCELERATION;
        for (int i = 3; tool.impedance && i < 6; i++)
            tool.stiffness[i] = 5;
    }
    rig_add(r, &tool);
    if (scene == FORCE)
        assert_ok(manip_controller_set_wrench(r->controller, 0, (double[6]){0, 0, 1},
                                              (double[6]){0, 0, 0.5}));
}

static void guide_elbow(rig *r) {
    manip_constraint_set *set = NULL;
    manip_constraint_options contact;
    assert_ok(manip_constraint_options_init(&contact, sizeof contact));
    contact.frame = manip_model_find_frame(r->model, "link4");
    contact.axes = 2;
    assert_ok(manip_constraint_set_create(r->model, NULL, &set, NULL));
    assert_ok(manip_constraint_set_add(set, &contact, NULL, NULL));
    r->options.constraints = set;
    if (r->options.law != MANIP_LAW_RATE)
        r->drives[r->base_count + 2] = MANIP_DRIVE_PASSIVE;
    rig_start(r);
    manip_constraint_set_free(set);
    if (r->options.law != MANIP_LAW_RATE)
        return;
    /* Ideal servos on every joint leave a plant no room for a constraint. */
    manip_simulator_free(r->simulator);
    r->plant.constraints = NULL;
    assert_ok(manip_simulator_create(r->model, &r->plant, &r->simulator, NULL));
}

static void start_scene(rig *r, int scene) {
    static const double offsets[SCENES][3] = {
        [TRACKING] = {0.002, -0.001, 0.001}, [LIMITS] = {0.15, 0.1, -0.1},
        [SINGULARITY] = {0, 0.01, 0.03},     [OBSTACLES] = {0, 0, -0.08},
        [FORCE] = {0.003, 0.002, 0},         [CONTACT] = {0.004, 0.003, 0},
    };
    double target[16];
    if (scene == SINGULARITY) {
        double *joints = r->q + manip_model_nq(r->model) - 7;
        memcpy(joints, (double[]){0.1, 0.12, 0.1, 0.05, 0.2, 0.4, 0}, 7 * sizeof *joints);
    }
    rig_set(r);
    if (scene == CONTACT)
        guide_elbow(r);
    else
        rig_start(r);
    if (r->options.lags)
        rig_lag_base(r, 0.05, 2);
    add_tool_task(r, scene);
    rig_offset(r, r->tool, offsets[scene][0], offsets[scene][1], offsets[scene][2], target);
    assert_ok(manip_controller_set_target(r->controller, 0, target, NULL, NULL));
    if (scene == TRACKING || scene == SINGULARITY)
        add_joint_task(r);
    if (scene == LIMITS)
        limit_joints(r);
    if (scene == OBSTACLES)
        add_obstacle(r, target);
}

/* A line holds the run's number, the flags so far, and the command. */
static void record(const char *path, int run, const rig *r) {
    FILE *file = fopen(path, "a");
    ck_assert_ptr_nonnull(file);
    fprintf(file, "%d %d", run, r->flags);
    for (int32_t i = 0; i < r->nv; i++)
        fprintf(file, " %.12g", r->command[i]);
    fprintf(file, "\n");
    ck_assert_int_eq(fclose(file), 0);
}

static void compare(int run, int sample, const rig *r) {
    char line[1024];
    double expected[MAX_SIZE];
    FILE *file = fopen(SOURCE_DIR "/tests/data/traces.txt", "r");
    ck_assert_ptr_nonnull(file);
    for (int i = 0; i <= run * SAMPLES + sample; i++)
        ck_assert(fgets(line, sizeof line, file));
    ck_assert_int_eq(fclose(file), 0);
    char *next = line;
    ck_assert_int_eq(strtol(next, &next, 10), run);
    long flags = strtol(next, &next, 10);
    ck_assert_int_eq(r->flags, flags);
    for (int32_t i = 0; i < r->nv; i++)
        expected[i] = strtod(next, &next);
    assert_close(r->command, expected, r->nv, 1e-9);
}

/* With the baseline kernels, which every processor has. */
START_TEST(commands_are_as_recorded) {
    rig r;
    const char *path = getenv("RECORD_TRACES");
    use_isa(ISA_COUNT - 1);
    load_base(&r, _i / LAWS % BASES, _i % LAWS);
    start_scene(&r, _i / LAWS / BASES);
    for (int sample = 0; sample < SAMPLES; sample++) {
        rig_run(&r, TICKS_PER_SAMPLE * r.options.period);
        if (path)
            record(path, _i, &r);
        else
            compare(_i, sample, &r);
    }
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, commands_are_as_recorded, 0, LAWS * BASES * SCENES);
}
