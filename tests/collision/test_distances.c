/* Distances of two shapes. Each result carries its own proof, which is checked here with extents
 * of the test's own: no direction leaves a wider gap than the signed distance, and the normal
 * leaves just that. */
#include "collision/fixture.h"

enum { BOX, CYLINDER, CAPSULE, HULL, KINDS, POINTS = 20 };

typedef struct {
    int kind;
    double size[3], points[3 * POINTS];
    placement pose;
    int32_t index;
} solid;

static double dot(const double *a, const double *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static double extent(const solid *s, const double *direction, double sign) {
    double x[3] = {0}, shift = 0, farthest = -INFINITY;
    for (int i = 0; i < 3; i++) {
        shift += sign * direction[i] * s->pose.m[4 * i + 3];
        for (int k = 0; k < 3; k++)
            x[k] += sign * direction[i] * s->pose.m[4 * i + k];
    }
    if (s->kind == BOX)
        return shift + dot(s->size, XYZ(fabs(x[0]), fabs(x[1]), fabs(x[2]))) / 2;
    if (s->kind != HULL)
        return shift + s->size[0] * (s->kind == CYLINDER ? hypot(x[0], x[1]) : 1) +
               s->size[1] / 2 * fabs(x[2]);
    for (ptrdiff_t i = 0; i < POINTS; i++)
        farthest = fmax(farthest, dot(s->points + 3 * i, x));
    return shift + farthest;
}

static double gap(const solid *a, const solid *b, const double *normal) {
    return -extent(a, normal, -1) - extent(b, normal, 1);
}

/* Some are flat, a line or a point. */
static solid add_solid(const world *w) {
    solid s = {.kind = (int)random_between(0, KINDS)};
    const bool is_flat = random_between(0, 1) < 0.2;
    for (int i = 0; i < 3; i++)
        s.size[i] = is_flat && random_between(0, 1) < 0.5 ? 0 : ceil(random_between(0, 4)) / 10;
    for (int i = 0; i < 3 * POINTS; i++)
        s.points[i] = s.size[i % 3] * random_between(-0.5, 0.5);
    manip_scene *scene = w->scene;
    assert_ok(s.kind == BOX ? manip_scene_add_box(scene, NULL, s.size, &s.index, NULL)
              : s.kind == HULL
                  ? manip_scene_add_hull(scene, NULL, s.points, POINTS, &s.index, NULL)
                  : (s.kind == CYLINDER ? manip_scene_add_cylinder : manip_scene_add_capsule)(
                        scene, NULL, s.size[0], s.size[1], &s.index, NULL));
    return s;
}

/* On a grid and at right angles, so that faces are parallel and often touch. */
static placement aligned_placement(void) {
    double position[3], angles[3];
    placement made;
    for (int i = 0; i < 3; i++) {
        position[i] = floor(random_between(-3, 4)) / 10;
        angles[i] = floor(random_between(0, 4)) * M_PI / 2;
    }
    EXPECT(manip_pose_from_rpy(position, angles, made.m) == MANIP_OK);
    return made;
}

static manip_distance_report check_pair(const world *w, const solid *a, const solid *b) {
    const double tolerance = 1e-6;
    double none = 0;
    int32_t collides = -1;
    EXPECT(manip_scene_set_pose(w->scene, a->index, a->pose.m, NULL) == MANIP_OK);
    EXPECT(manip_scene_set_pose(w->scene, b->index, b->pose.m, NULL) == MANIP_OK);
    const manip_distance_report r = nearest_at(w, &none);
    EXPECT(r.obstacle == a->index && r.other_obstacle == b->index);
    EXPECT(fabs(dot(r.normal, r.normal) - 1) < 1e-9);
    EXPECT(fabs(gap(a, b, r.normal) - r.distance) < tolerance);
    for (int i = 0; i < 3; i++)
        EXPECT(fabs(r.point[i] - r.other_point[i] - r.distance * r.normal[i]) < 1e-4);
    for (int k = 0; k < 40; k++) {
        double n[3];
        random_fill(n, 3, k % 2 ? 10 : 0.03);
        for (int i = 0; i < 3; i++)
            n[i] += r.normal[i];
        const double length = sqrt(dot(n, n)),
                     *unit = XYZ(n[0] / length, n[1] / length, n[2] / length);
        EXPECT(gap(a, b, unit) < r.distance + tolerance);
        EXPECT(r.distance < 0 || dot(r.point, unit) < extent(a, unit, 1) + tolerance);
        EXPECT(r.distance < 0 || dot(r.other_point, unit) < extent(b, unit, 1) + tolerance);
    }
    EXPECT(manip_scene_check(w->scene, &none, 1, 0, &collides) == MANIP_OK);
    EXPECT(collides ? r.distance < tolerance : r.distance > 0);
    return r;
}

START_TEST(each_distance_proves_itself) {
    use_isa(_i);
    random_seed((uint64_t)_i + 1);
    world w = adopt_world(parse_robot("<robot name='r'><link name='hand'/></robot>", 0));
    int overlaps = 0, count = 0;
    for (int pair = 0; pair < 500; pair++) {
        solid a = add_solid(&w), b = add_solid(&w);
        assert_ok(manip_scene_attach(w.scene, a.index, 0, NULL));
        for (int k = 0; k < 4; k++, count++) {
            a.pose = k % 2 ? aligned_placement() : random_placement(0.3);
            b.pose = k % 2 ? aligned_placement() : random_placement(0.3);
            const manip_distance_report r = check_pair(&w, &a, &b);
            overlaps += r.distance < 0;
            for (int i = 0; i < 3; i++) /* until they just touch */
                a.pose.m[4 * i + 3] += r.other_point[i] - r.point[i];
            check_pair(&w, &a, &b);
        }
        assert_ok(manip_scene_remove(w.scene, a.index, NULL));
        assert_ok(manip_scene_remove(w.scene, b.index, NULL));
    }
    ck_assert_int_gt(overlaps, count / 5);
    ck_assert_int_lt(overlaps, 4 * count / 5);
    free_world(&w);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_distance_proves_itself, 0, ISA_COUNT);
}
