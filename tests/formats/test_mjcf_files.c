/* MJCF that needs further files: includes, meshes for mass, and shapes for a scene. */
#include "mjcf_models.h"
#include "scratch_folder.h"
#include "support/intercept.h"

#define PART(contents) "<mujocoinclude>" contents "</mujocoinclude>"
#define INCLUDE(file) "<include file='" file "'/>"

static void assert_refused(const char *path, manip_status status, const char *place,
                           const char *cause) {
    manip_model *model = NULL;
    manip_error error;
    ck_assert_int_eq(manip_model_load(path, NULL, &model, &error), status);
    assert_contains(error.message, place);
    assert_contains(error.message, cause);
}

/* Three unit cubes in the form of an L, with its corner at the origin. */
static void write_l_prism(const char *path) {
    write_text(path, "v 0 0 0\nv 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\n"
                     "v 0 0 1\nv 2 0 1\nv 2 1 1\nv 1 1 1\nv 1 2 1\nv 0 2 1\n"
                     "f 1 6 5 4 3 2\nf 7 8 9 10 11 12\nf 1 2 8 7\nf 2 3 9 8\nf 3 4 10 9\n"
                     "f 4 5 11 10\nf 5 6 12 11\nf 6 1 7 12\n");
}

/* Two files are called hand.xml, and the one beside the main file wins. */
static void write_parts(void) {
    write_text("robot/main.xml", ONE_BODY(INCLUDE("parts\\arm.xml"), INCLUDE("parts/assets.xml")));
    write_text("robot/parts/arm.xml",
               PART(BODY("c", HINGE("k") INCLUDE("hand.xml") INCLUDE("mass.xml"))));
    write_text("robot/hand.xml", "<mujoco>" BODY("d", HINGE("near") BALL) "</mujoco>");
    write_text("robot/parts/hand.xml", PART(BODY("d", HINGE("far") BALL)));
    write_text("robot/parts/mass.xml",
               PART("<geom type='mesh' mesh='l'/><geom type='mesh' mesh='hull'/>"));
    write_text("robot/parts/assets.xml", PART("<asset><mesh file='l.obj'/><mesh name='hull' "
                                              "vertex='0 0 0 1 0 0 0 1 0 0 0 1'/></asset>"));
    write_l_prism("robot/parts/l.obj");
}

START_TEST(includes_are_found_beside_the_main_file_first) {
    write_parts();
    manip_model *model = loaded("robot/main.xml");
    ck_assert_str_eq(coordinates_of(model), "j k near");
    manip_model_free(model);
    write_text("robot/parts/mass.xml", PART("\n\n<geom size='big'/>"));
    assert_refused("robot/main.xml", MANIP_ERROR_DESCRIPTION, "mass.xml, line 3", "big");
    write_text("robot/parts/mass.xml", PART("\n<geom>"));
    assert_refused("robot/main.xml", MANIP_ERROR_DESCRIPTION, "mass.xml, line 2", "mismatched");
    write_text("robot/parts/mass.xml", ROBOT(""));
    assert_refused("robot/main.xml", MANIP_ERROR_DESCRIPTION, "mass.xml, line 1", "MJCF");
    ck_assert(remove("robot/parts/mass.xml") == 0 && mkfifo("robot/parts/mass.xml", 0600) == 0);
    assert_refused("robot/main.xml", MANIP_ERROR_FILE, "arm.xml, line 1", "'mass.xml'");
}
END_TEST

START_TEST(includes_cannot_loop) {
    write_text("main.xml", ONE_BODY(BALL, INCLUDE("part.xml")));
    ck_assert_int_eq(symlink("main.xml", "alias.xml"), 0);
    const char *const loops[] = {PART(INCLUDE("main.xml")), PART(INCLUDE("./part.xml")),
                                 PART(INCLUDE("alias.xml"))};
    for (int i = 0; i < COUNT(loops); i++) {
        write_text("part.xml", loops[i]);
        assert_refused("main.xml", MANIP_ERROR_DESCRIPTION, "part.xml, line 1", "second time");
    }
    for (int i = 0; i < 20; i++) {
        char name[32], text[128];
        snprintf(name, sizeof name, "%d.xml", i);
        snprintf(text, sizeof text, "<mujoco>" INCLUDE("%d.xml") "</mujoco>", i + 1);
        write_text(name, text);
    }
    assert_refused("0.xml", MANIP_ERROR_CAPACITY, "16.xml", "16 within");
}
END_TEST

static manip_status load_and_free(void *path) {
    manip_model *model = NULL;
    const manip_status status = manip_model_load(path, NULL, &model, NULL);
    manip_model_free(model);
    return status;
}

START_TEST(every_failed_allocation_is_survived) {
    write_parts();
    char path[] = "robot/main.xml";
    ck_assert_int_gt(fail_each_allocation(load_and_free, path), 50);
}
END_TEST

#define OF_FILE(mesh)                                                                              \
    ONE_BODY("<geom type='mesh' mesh='l' density='1'/>",                                           \
             "<compiler meshdir='meshes'/><asset><mesh " mesh "/></asset>")

/* The L is a 2 x 2 plate without one cube, and its hull has half of that cube again. About the
 * corner, ∫ x dm is 5/2 and 19/6, and ∫ x² dm is 3 and 47/12. */
START_TEST(meshes_give_their_inertia) {
    write_l_prism("meshes/l.obj");
    const double mass = _i ? 3.5 : 3, x = (_i ? 19. / 6 : 2.5) / mass;
    const double xx = (_i ? 47. / 12 : 3) - mass * x * x, zz = mass / 12;
    write_text("main.xml", _i ? OF_FILE("file='l.obj' inertia='convex'")
                              : OF_FILE("file='l.obj' inertia='exact'"));
    assert_inertia(loaded("main.xml"), (double[]){mass, x, x, 0.5, xx + zz, xx + zz, 2 * xx},
                   1e-14);
    ck_assert_int_eq(remove("meshes/l.obj"), 0);
    assert_refused("main.xml", MANIP_ERROR_FILE, "main.xml, line 1", "meshes/l.obj");
}
END_TEST

START_TEST(only_the_first_object_has_mass) {
    write_text("meshes/l.obj", "o first\nv 0 0 0\nv 2 0 0\nv 0 2 0\nv 0 0 2\ng skin\n"
                               "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\no second\nv 9 9 9\nf 2 3 5\n");
    write_text("main.xml", OF_FILE("file='l.obj'"));
    manip_model *model = loaded("main.xml");
    assert_contains(manip_model_warning(model, 0), "only the first");
    assert_inertia(model, (double[]){4. / 3, 0.5, 0.5, 0.5, 0.4, 0.4, 0.4}, 1e-14);
}
END_TEST

/* A turned prism over a regular polygon, in single precision: its ends are nearly flat, and the
 * points along its edges nearly on lines. */
START_TEST(hulls_of_nearly_coplanar_points_have_their_volume) {
    enum { SIDES = 200, RINGS = 5 };
    double turn[4], R[16], mass = 0;
    random_seed((uint64_t)_i);
    random_fill(turn, 4, 1);
    assert_ok(manip_pose_from_quaternion(NULL, turn, R));
    const double squeeze = _i % 2 ? 1 : 1e-3;
    FILE *file = fopen("l.obj", "w");
    for (int i = 0; i < SIDES * RINGS; i++) {
        const int ring = i / SIDES;
        const double angle = 2 * M_PI * i / SIDES;
        fputs("\nv", file);
        for (const double *row = R; row < R + 12; row += 4)
            fprintf(file, " %.17g",
                    (double)(float)((row[0] * cos(angle) + row[1] * sin(angle) + row[2] * ring) *
                                    (row == R ? squeeze : 1)));
    }
    ck_assert_int_eq(fclose(file), 0);
    write_text("main.xml", OF_FILE("file='../l.obj' inertia='convex'"));
    ck_assert_int_eq(mkdir("meshes", 0700), 0);
    manip_model *model = loaded("main.xml");
    assert_ok(manip_model_mass(model, &mass));
    ck_assert_double_eq_tol(mass / (squeeze * (RINGS - 1) * SIDES * sin(2 * M_PI / SIDES) / 2), 1,
                            1e-5);
    manip_model_free(model);
}
END_TEST

#define SHAPED(geom, mesh)                                                                         \
    ONE_BODY("<inertial mass='1' diaginertia='1 1 1'/><geom size='4' contype='0' "                 \
             "conaffinity='0'/><geom " geom "/>",                                                  \
             "<compiler meshdir='meshes'/><asset><mesh file='l.obj' " mesh "/></asset>")

/* How far each reaches along x. */
static const struct {
    const char *text;
    double reach;
} shapes[] = {
    {SHAPED("size='0.5' pos='1 0 0'", ""), 1.5},
    {SHAPED("type='box' size='1 2 3' euler='0 0 90'", ""), 2},
    {SHAPED("type='capsule' size='0.5' fromto='0 0 0 2 0 0'", ""), 2.5},
    {SHAPED("type='cylinder' size='0.5 2' zaxis='1 0 0'", ""), 2},
    {SHAPED("type='ellipsoid' size='3 0.5 1'", ""), 3},
    {SHAPED("type='ellipsoid' size='0.1 2 2'", ""), 0.1},
    {SHAPED("type='mesh' mesh='l'", "scale='1.5 1 1'"), 3},
    {SHAPED("type='mesh' mesh='l'", "scale='3 1 1' refpos='0 0 -1' refquat='1 0 -1 0'"), 6},
};

START_TEST(colliding_geoms_are_shapes) {
    write_l_prism("robot/meshes/l.obj");
    write_text("robot/main.xml", shapes[_i].text);
    manip_model *model = loaded("robot/main.xml");
    manip_state *state = state_at(model, (double[]){0}, NULL);
    manip_scene *scene = NULL;
    manip_distance_report report = {.size = sizeof report};
    const double wall[16] = {1, 0, 0, 11, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
    assert_ok(manip_scene_create(model, NULL, &scene, NULL));
    assert_ok(manip_scene_add_box(scene, wall, (double[]){2, 20, 20}, NULL, NULL));
    assert_ok(manip_scene_distance(scene, state, &report, NULL));
    ck_assert_double_eq_tol(report.distance, 10 - shapes[_i].reach, 1e-6);
    manip_scene_free(scene);
    manip_state_free(state);
    manip_model_free(model);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_folder, remove_folder);
    tcase_add_test(tests, includes_are_found_beside_the_main_file_first);
    tcase_add_test(tests, includes_cannot_loop);
    tcase_add_test(tests, every_failed_allocation_is_survived);
    tcase_add_loop_test(tests, meshes_give_their_inertia, 0, 2);
    tcase_add_test(tests, only_the_first_object_has_mass);
    tcase_add_loop_test(tests, hulls_of_nearly_coplanar_points_have_their_volume, 0, 20);
    tcase_add_loop_test(tests, colliding_geoms_are_shapes, 0, COUNT(shapes));
}
