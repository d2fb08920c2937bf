/* What the tests of scenes share. */
#ifndef TEST_COLLISION_FIXTURE_H
#define TEST_COLLISION_FIXTURE_H

#include "support/test.h"

#include <stdio.h>
#include <string.h>

#define ARM7 SOURCE_DIR "/examples/robots/arm7.urdf"

enum { MAX_Q = 16 };

typedef struct {
    manip_model *model;
    manip_state *state;
    manip_scene *scene;
    int32_t nq, nv;
} world;

typedef struct {
    double m[16];
} placement;

#define AT(x, y, z) ((const double[16]){1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z, 0, 0, 0, 1})
#define XYZ(x, y, z) ((const double[3]){x, y, z})

/* Check's assertions are too slow for inner loops, so this one speaks only when it fails. */
#define EXPECT(condition)                                                                          \
    do {                                                                                           \
        if (!(condition))                                                                          \
            ck_abort_msg("does not hold: %s", #condition);                                         \
    } while (0)

#define assert_says(error, text) ck_assert_msg(strstr((error).message, text), "%s", (error).message)

static inline world adopt_world(manip_model *model) {
    world w = {.model = model, .nq = manip_model_nq(model), .nv = manip_model_nv(model)};
    manip_error error;
    assert_ok(manip_state_create(model, NULL, &w.state, NULL));
    ck_assert_msg(manip_scene_create(model, NULL, &w.scene, &error) == 0, "%s", error.message);
    return w;
}

static inline world arm_world(int32_t base) {
    const manip_model_options options = {.size = sizeof options, .base = base};
    manip_model *model = NULL;
    assert_ok(manip_model_load(ARM7, &options, &model, NULL));
    return adopt_world(model);
}

static inline manip_model *parse_robot(const char *urdf, int32_t base) {
    const manip_model_options options = {.size = sizeof options, .base = base};
    manip_model *model = NULL;
    manip_error error;
    ck_assert_msg(manip_model_parse(urdf, (int64_t)strlen(urdf), &options, &model, &error) >= 0,
                  "%s", error.message);
    return model;
}

static inline void free_world(world *w) {
    manip_model_free(w->model);
    manip_state_free(w->state);
    manip_scene_free(w->scene);
}

static inline int32_t frame_of(const world *w, const char *name) {
    return manip_model_find_frame(w->model, name);
}

static inline manip_distance_report nearest_at(const world *w, const double *q) {
    manip_distance_report report = {.size = sizeof report};
    EXPECT(manip_state_set(w->state, q, NULL) == MANIP_OK);
    EXPECT(manip_scene_distance(w->scene, w->state, &report, NULL) == MANIP_OK);
    return report;
}

static inline placement random_placement(double reach) {
    double position[3], quaternion[4];
    placement made;
    random_fill(position, 3, reach);
    random_fill(quaternion, 4, 1);
    EXPECT(manip_pose_from_quaternion(position, quaternion, made.m) == MANIP_OK);
    return made;
}

/* A tree of links with one shape each, on joints that turn, slide or mimic. */
static inline world random_world(int joints, int32_t base) {
    static const char *const shapes[] = {
        "box size='0.08 0.05 0.2'", "cylinder radius='0.03' length='0.2'", "sphere radius='0.05'",
        "capsule radius='0.02' length='0.15'", "box size='0.2 0.001 0.1'"};
    static const char *const types[] = {"revolute", "revolute", "continuous", "prismatic"};
    char urdf[8192], *at = urdf + sprintf(urdf, "<robot name='tree'><link name='l0'/>");
    for (int i = 1; i <= joints; i++) {
        double x[9];
        random_fill(x, 9, 1);
        const int type = (int)random_between(0, COUNT(types));
        const double range = type == 3 ? 0.2 : 2.5;
        at += sprintf(at,
                      "<link name='l%d'><collision><origin xyz='%g 0 0.1' rpy='%g 0 0'/><geometry>"
                      "<%s/></geometry></collision></link><joint name='j%d' type='%s'>"
                      "<parent link='l%d'/><child link='l%d'/><axis xyz='%g %g %g'/>"
                      "<origin xyz='%g 0 0.22' rpy='%g %g %g'/>"
                      "<limit lower='%g' upper='%g' effort='9' velocity='2'/>%s</joint>",
                      i, x[0] / 20, x[1], shapes[(int)random_between(0, COUNT(shapes))], i,
                      types[type], i == joints && x[8] > 0 ? i / 2 : i - 1, i, x[2], x[3], x[4],
                      x[5] / 10, x[6], x[7], x[8], -range, range,
                      i == 4 && type < 3 && x[0] > 0
                          ? "<mimic joint='j2' multiplier='-0.7' offset='0.1'/>"
                          : "");
    }
    sprintf(at, "</robot>");
    return adopt_world(parse_robot(urdf, base));
}

enum { OBSTACLE_KINDS = 8 };

/* A board, a wire, a can, a rod, a ball, a hull, a cloud or a floor, in turn. */
static inline int32_t add_random_obstacle(const world *w, int kind, double reach) {
    const placement pose = random_placement(reach);
    double points[3 * 200];
    int32_t index = -1;
    manip_scene *s = w->scene;
    random_fill(points, COUNT(points), 0.08);
    kind %= OBSTACLE_KINDS;
    assert_ok(kind == 0   ? manip_scene_add_box(s, pose.m, XYZ(0.3, 0.2, 0), &index, NULL)
              : kind == 1 ? manip_scene_add_capsule(s, pose.m, 1e-4, 0.8, &index, NULL)
              : kind == 2 ? manip_scene_add_cylinder(s, pose.m, 0.08, 0.1, &index, NULL)
              : kind == 3 ? manip_scene_add_capsule(s, pose.m, 0.03, 0.3, &index, NULL)
              : kind == 4 ? manip_scene_add_sphere(s, pose.m, 0.07, &index, NULL)
              : kind == 5 ? manip_scene_add_hull(s, pose.m, points, 30, &index, NULL)
              : kind == 6
                  ? manip_scene_add_cloud(s, pose.m, points, 200, 1e-3, NULL, 0, &index, NULL)
                  : manip_scene_add_plane(s, AT(0, 0, -0.3), &index, NULL));
    return index;
}

/* The same, where it leaves `q` 3 cm of room, or as much as that had. */
static inline void add_clear_of(const world *w, const double *q, int kind, double reach) {
    const double room = fmin(nearest_at(w, q).distance, 0.03) - 1e-6;
    const int32_t index = add_random_obstacle(w, kind, reach);
    for (int tries = 0; nearest_at(w, q).distance < room; tries++) {
        EXPECT(tries < 1000);
        assert_ok(manip_scene_set_pose(w->scene, index, random_placement(reach).m, NULL));
    }
}

#endif
