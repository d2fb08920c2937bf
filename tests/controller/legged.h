/* Robots that stand on soft ground at z = 0. */
#ifndef TEST_CONTROLLER_LEGGED_H
#define TEST_CONTROLLER_LEGGED_H

#include "controller/closed_loop.h"

#include <manip/builder.h>

enum { MAX_FEET = 4 };

#define GRAVITY 9.81

typedef struct {
    rig_robot robot;
    int32_t count;
    const char *feet[MAX_FEET];
    double half_size[2];
    double armature; /* kg m², of each joint */
    bool undamped;
    double min_force, max_force; /* N; zero for none */
} legged_robot;

static const legged_robot quadruped = {{SOURCE_DIR "/examples/robots/quadruped.urdf",
                                        "trunk",
                                        {0, 0.7, -1.4, 0, 0.7, -1.4, 0, -0.7, 1.4, 0, -0.7, 1.4}},
                                       4,
                                       {"lf_foot", "rf_foot", "lh_foot", "rh_foot"},
                                       {0, 0},
                                       0,
                                       false,
                                       0,
                                       0};

static const legged_robot biped = {{SOURCE_DIR "/tests/data/biped.urdf",
                                    "trunk",
                                    {0, 0, -0.45, 0.9, -0.45, 0, 0, 0, -0.45, 0.9, -0.45, 0}},
                                   2,
                                   {"left_sole", "right_sole"},
                                   {0.1, 0.05},
                                   0.1,
                                   false,
                                   0,
                                   0};

static inline int32_t foot_frame(const rig *r, const legged_robot *legs, int32_t foot) {
    return manip_model_find_frame(r->model, legs->feet[foot]);
}

static inline double weight_of(const rig *r) {
    double mass = 0;
    must(manip_model_mass(r->model, &mass));
    return GRAVITY * mass;
}

static inline void add_rotors(rig *r, double armature) {
    manip_builder *builder = NULL;
    manip_model_options options;
    must(manip_model_options_init(&options, sizeof options));
    options.base = MANIP_BASE_FLOATING;
    must(manip_builder_from_model(r->model, &builder, NULL));
    for (int32_t i = r->base_count; i < r->nv; i++)
        must(manip_builder_set_armature(builder, manip_model_coordinate_name(r->model, i), armature,
                                        NULL));
    manip_state_free(r->state);
    manip_model_free(r->model);
    must(manip_builder_compile(builder, &options, &r->model, NULL));
    must(manip_state_create(r->model, NULL, &r->state, NULL));
    manip_builder_free(builder);
    rig_set(r);
}

static inline void load_legged(rig *r, const legged_robot *legs) {
    double pose[16];
    rig_load(r, &legs->robot, MANIP_BASE_FLOATING);
    add_rotors(r, legs->armature);
    must(manip_frame_pose(r->state, foot_frame(r, legs, 0), pose));
    r->q[2] = -pose[11];
    r->plant.substeps = 4;
    rig_set(r);
}

static inline manip_contact_options contact_on(int32_t frame, double friction) {
    manip_contact_options options;
    assert_ok(manip_contact_options_init(&options, sizeof options));
    options.frame = frame;
    options.friction = friction;
    return options;
}

static inline int32_t rig_add_contact(rig *r, const manip_contact_options *options) {
    manip_error error = {""};
    int32_t contact = -1;
    ck_assert_msg(manip_controller_add_contact(r->controller, options, &contact, &error) == 0, "%s",
                  error.message);
    return contact;
}

/* For a rig that has started: the ground, on which it rests at once, and a contact for each foot.
 */
static inline void stand(rig *r, const legged_robot *legs, double friction) {
    const int corners = legs->half_size[0] > 0 ? 4 : 1;
    manip_surface_options ground;
    double pose[16];
    must(manip_surface_options_init(&ground, sizeof ground));
    ground.stiffness = 2e5;
    ground.damping = corners == 1 ? 500 : 200;
    ground.friction = friction;
    const double depth = weight_of(r) / (ground.stiffness * corners * legs->count);
    must(manip_pose_exp((const double[6]){0, 0, depth}, pose));
    ground.pose = pose;
    must(manip_simulator_add_surface(r->simulator, &ground, NULL));
    for (int32_t foot = 0; foot < legs->count; foot++) {
        manip_contact_options contact = contact_on(foot_frame(r, legs, foot), friction);
        memcpy(contact.half_size, legs->half_size, sizeof contact.half_size);
        contact.min_force = legs->min_force;
        contact.max_force = legs->max_force > 0 ? legs->max_force : INFINITY;
        contact.damping *= !legs->undamped;
        rig_add_contact(r, &contact);
        for (int i = 0; i < corners; i++) {
            const double point[] = {(i & 1 ? 1 : -1) * legs->half_size[0],
                                    (i & 2 ? 1 : -1) * legs->half_size[1], 0};
            must(manip_simulator_add_point(r->simulator, contact.frame, point, 0, NULL));
        }
    }
}

static inline void start_standing(rig *r, const legged_robot *legs, double friction) {
    load_legged(r, legs);
    rig_start(r);
    stand(r, legs, friction);
}

static inline int32_t rig_add_kind(rig *r, int32_t kind, uint32_t axes, int32_t priority) {
    manip_task_options options = task_on(r->tool, axes);
    options.kind = kind;
    options.priority = priority;
    return rig_add(r, &options);
}

/* Gives a task the centre of mass, moved by `way` (3), as its target. */
static inline void send_center(rig *r, int32_t task, const double *way,
                               const double *acceleration) {
    double twist[6] = {0};
    double pose[16];
    must(manip_center_of_mass(r->state, twist));
    for (int i = 0; way && i < 3; i++)
        twist[i] += way[i];
    must(manip_pose_exp(twist, pose));
    must(manip_controller_set_target(r->controller, task, pose, NULL, acceleration));
}

/* In N: by how much a planned wrench on level ground leaves its true cone, or its centre of
 * pressure the sole. */
static inline double cone_excess(rig *r, const legged_robot *legs, int32_t foot, double friction) {
    double w[6];
    double pose[16];
    must(manip_controller_contact_wrench(r->controller, foot, w));
    double excess = fmax(-w[2], hypot(w[0], w[1]) - friction * w[2]);
    if (legs->half_size[0] == 0)
        return fmax(excess, norm(w + 3, 3));
    must(manip_frame_pose(r->state, foot_frame(r, legs, foot), pose));
    if (pose[10] < 0.8) /* a foot that has fallen over has no sides on the ground */
        return fmax(excess, norm(w + 3, 2) / norm(legs->half_size, 2) - w[2]);
    const double yaw = atan2(pose[4], pose[0]);
    excess = fmax(excess, fabs(cos(yaw) * w[3] + sin(yaw) * w[4]) / legs->half_size[1] - w[2]);
    return fmax(excess, fabs(cos(yaw) * w[4] - sin(yaw) * w[3]) / legs->half_size[0] - w[2]);
}

static inline manip_balance_report balance_of(rig *r) {
    manip_balance_report report = {.size = sizeof report};
    must(manip_controller_balance(r->controller, &report));
    return report;
}

#endif
