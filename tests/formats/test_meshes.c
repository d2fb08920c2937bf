/* Collision shapes from files: URDF's elements, the mesh formats, where meshes are found, and SRDF.
 * Each test has a folder of its own. */
#include "collision/fixture.h"
#include "scratch_folder.h"

static manip_error error;

/* Loads a robot of one link, which always succeeds, and makes its scene from another folder. */
static manip_status open_link(const char *path, const char *contents, const char *search_path,
                              world *w) {
    char urdf[1024];
    const manip_scene_options options = {.size = sizeof options, .search_path = search_path};
    snprintf(urdf, sizeof urdf, "<robot name='r'>\n<link name='arm'>%s</link></robot>", contents);
    write_text(path, urdf);
    *w = (world){0};
    ck_assert_int_ge(manip_model_load(path, NULL, &w->model, NULL), 0);
    assert_ok(manip_state_create(w->model, NULL, &w->state, NULL));
    ck_assert_int_eq(chdir("/"), 0);
    const manip_status status = manip_scene_create(w->model, &options, &w->scene, &error);
    ck_assert_int_eq(chdir(folder), 0);
    if (status < 0)
        free_world(w);
    return status;
}

static manip_status open_mesh(const char *path, const char *name, const char *search_path,
                              world *w) {
    char contents[512];
    snprintf(contents, sizeof contents,
             "<visual><geometry><mesh filename='absent.stl'/></geometry></visual>"
             "<collision><geometry><mesh filename='%s'/></geometry></collision>",
             name);
    return open_link(path, contents, search_path, w);
}

/* Measures the robot's bounding box with planes, and frees the world. */
static void assert_box(world *w, const double *lower, const double *upper) {
    const double angles[6][3] = {{0, M_PI / 2},  {-M_PI / 2}, {0},
                                 {0, -M_PI / 2}, {M_PI / 2},  {M_PI}};
    double pose[16];
    ck_assert_msg(w->scene, "%s", error.message);
    for (int i = 0; i < 6; i++) {
        assert_ok(manip_pose_from_rpy(XYZ(0, 0, 0), angles[i], pose));
        assert_ok(manip_scene_add_plane(w->scene, pose, NULL, NULL));
        ck_assert_double_eq_tol(nearest_at(w, pose).distance, i < 3 ? lower[i] : -upper[i - 3],
                                1e-6);
        assert_ok(manip_scene_remove(w->scene, 0, NULL));
    }
    free_world(w);
}

#define SHAPE(geometry) "<collision><geometry>" geometry "</geometry></collision>"
#define CORNER_OBJ "v 0 0 0\nv 1 0 0\nv 0 2 0\nv 0 0 3\n"
#define FACET(a, b, c)                                                                             \
    "facet normal 0 0 0\n outer loop\n vertex " a "\n vertex " b "\n vertex " c                    \
    "\n endloop\nendfacet\n"
#define CORNER_FACETS FACET("0 0 0", "1 0 0", "0 2 0") FACET("0 0 0", "1 0 0", "0 0 3E0")

static const double origin[3] = {0}, corner[3] = {1, 2, 3};

static const struct {
    const char *contents;
    double lower[3], upper[3];
} shapes[] = {
    {SHAPE("<box size='2 4 6'/>"), {-1, -2, -3}, {1, 2, 3}},
    {SHAPE("<cylinder radius='1' length='4'/>"), {-1, -1, -2}, {1, 1, 2}},
    {SHAPE("<capsule radius='1' length='4'/>"), {-1, -1, -3}, {1, 1, 3}},
    {SHAPE("<sphere radius='1'/>") SHAPE("<box size='4 1 1'/>"), {-2, -1, -1}, {2, 1, 1}},
    {SHAPE("<mesh filename='m.obj' scale='-1 0.5 2'/>"), {-1, 0, 0}, {0, 1, 6}},
    {SHAPE("<mesh filename='m.obj' scale='0.5'/>"), {0, 0, 0}, {0.5, 1, 1.5}},
    {"<collision><geometry><mesh filename='m.obj'/></geometry>"
     "<origin xyz='0 0 1' rpy='0 0 1.5707963268'/></collision>",
     {-2, 0, 1},
     {0, 1, 4}},
};

START_TEST(a_shape_has_its_size_and_place) {
    world w;
    write_text("m.obj", CORNER_OBJ);
    assert_ok(open_link("r.urdf", shapes[_i].contents, NULL, &w));
    assert_box(&w, shapes[_i].lower, shapes[_i].upper);
}
END_TEST

static const char *const malformed[][2] = {
    {SHAPE("<box size='1 2'/>"), "size"},
    {SHAPE("<sphere radius='-1'/>"), "not negative"},
    {SHAPE("<cylinder radius='1'/>"), "length"},
    {SHAPE("<cone/>"), "<cone> is no box"},
    {SHAPE("<mesh/>"), "filename"},
    {SHAPE(""), "has no shape"},
    {"<colision><geometry><sphere radius='1'/></geometry></colision>", "misspell 'collision'"},
};

START_TEST(a_malformed_shape_fails_only_the_scene) {
    world w;
    ck_assert_int_eq(open_link("r.urdf", malformed[_i][0], NULL, &w), MANIP_ERROR_DESCRIPTION);
    assert_says(error, malformed[_i][1]);
    assert_says(error, "line 2");
}
END_TEST

/* In centimetres, and moved by its node. */
static const char corner_dae[] =
    "<COLLADA xmlns='http://www.collada.org/2005/11/COLLADASchema' version='1.4.1'>"
    "<asset><unit meter='0.01'/><up_axis>Z_UP</up_axis></asset>"
    "<library_geometries><geometry id='g'><mesh><source id='p'>"
    "<float_array id='a' count='12'>-50 0 0 50 0 0 -50 200 0 -50 0 300</float_array>"
    "<technique_common><accessor source='#a' count='4' stride='3'><param name='X' type='float'/>"
    "<param name='Y' type='float'/><param name='Z' type='float'/></accessor></technique_common>"
    "</source><vertices id='v'><input semantic='POSITION' source='#p'/></vertices>"
    "<triangles count='2'><input semantic='VERTEX' source='#v' offset='0'/><p>0 1 2 0 1 3</p>"
    "</triangles></mesh></geometry></library_geometries>"
    "<library_visual_scenes><visual_scene id='s'><node><translate>50 0 0</translate>"
    "<instance_geometry url='#g'/></node></visual_scene></library_visual_scenes>"
    "<scene><instance_visual_scene url='#s'/></scene></COLLADA>";

static const char *const corners[][2] = {
    {"m.stl", "solid vertex\n" CORNER_FACETS "endsolid vertex\n"},
    {"m.STL", "\xEF\xBB\xBFSOLID\r\n" CORNER_FACETS "endsolid\r\nsolid\r\nendsolid"},
    {"m.obj", "# a comment\r\n" CORNER_OBJ "vn 9 9 9\nf 1//1 2//1 3//1 4//1\n"},
    {"m.obj", "v 9 9 9\n" CORNER_OBJ "f -1 -2 \\\n -3 -4\nv 8 8 8 # named by no face"},
    {"m.obj", "v 0 0 0 1\nv 1 2 3 0.5 0.5 0.5\n"},
    {"m.dae", corner_dae},
};

START_TEST(each_format_gives_its_hull) {
    world w;
    write_text(corners[_i][0], corners[_i][1]);
    open_mesh("r.urdf", corners[_i][0], NULL, &w);
    assert_box(&w, origin, corner);
}
END_TEST

START_TEST(a_binary_stl_goes_by_its_size) {
    const float triangles[2][12] = {{[6] = 1, [10] = 2}, {[6] = 1, [11] = 3}};
    char bytes[84 + 2 * 50] = "solid, and yet binary";
    world w;
    bytes[80] = 2;
    memcpy(bytes + 84, triangles[0], sizeof *triangles);
    memcpy(bytes + 134, triangles[1], sizeof *triangles);
    write_bytes("m.stl", bytes, sizeof bytes);
    open_mesh("r.urdf", "m.stl", NULL, &w);
    assert_box(&w, origin, corner);
    write_bytes("m.stl", bytes, sizeof bytes - 1);
    ck_assert_int_eq(open_mesh("r.urdf", "m.stl", NULL, &w), MANIP_ERROR_DESCRIPTION);
    assert_says(error, "184 bytes, not 183");

    memcpy(bytes + 80, &(uint32_t){1000001}, 4);
    write_bytes("m.stl", bytes, sizeof bytes);
    for (int i = 0; i < 2; i++) {
        ck_assert_int_eq(truncate("m.stl", i ? 65 << 20 : 84 + 50 * 1000001), 0);
        ck_assert_int_eq(open_mesh("r.urdf", "m.stl", NULL, &w), MANIP_ERROR_CAPACITY);
        assert_says(error, i ? "limit of 64 MiB" : "limit of 1000000 triangles");
    }
}
END_TEST

static const char *const broken[][3] = {
    {"m.stl", "", "is empty"},
    {"m.stl", "solid\n" CORNER_FACETS, "cut short"},
    {"m.stl", "solid\n" CORNER_FACETS "endsolid\nsolid second\nfacet", "cut short"},
    {"m.xyz3", "some text", "in no format"},
    {"m.stl", "version https://git-lfs.github.com/spec/v1\n", "git lfs pull"},
    {"m.obj", "v 0 0 0\nv 0,5 1 1\n", "line 2: a vertex needs three numbers, with decimal points"},
    {"m.obj", CORNER_OBJ "f 1 2 5\n", "line 5"},
    {"m.obj", "o nothing\n", "no vertices"},
    {"m.dae", "<COLLADA", "Assimp says"},
};

START_TEST(a_broken_mesh_is_named) {
    world w;
    write_text(broken[_i][0], broken[_i][1]);
    ck_assert_int_eq(open_mesh("r.urdf", broken[_i][0], NULL, &w), MANIP_ERROR_DESCRIPTION);
    assert_says(error, broken[_i][2]);
    assert_says(error, broken[_i][0]);
    assert_says(error, "link 'arm'");
}
END_TEST

/* The URDF is a/b/urdf/r.urdf. */
static const struct {
    const char *name, *file, *variable, *value;
} places[] = {
    {"m.obj", "a/b/urdf/m.obj", NULL, NULL},
    {"..\\meshes\\m.obj", "a/b/meshes/m.obj", NULL, NULL},
    {"meshes/m.obj", "a/b/meshes/m.obj", NULL, NULL},
    {"package://b/meshes/m.obj", "a/b/meshes/m.obj", NULL, NULL},
    {"package://renamed/meshes/m.obj", "a/b/meshes/m.obj", NULL, NULL},
    {"package://hand/m.obj", "a/hand/m.obj", NULL, NULL},
    {"package://hand/m.obj", "x/hand/m.obj", "ROS_PACKAGE_PATH", "x"},
    {"package://hand/m.obj", "x/hand/m.obj", "ROS_PACKAGE_PATH", "x/hand/"},
    {"package://hand/m.obj", "x/share/hand/m.obj", "AMENT_PREFIX_PATH", "x"},
    {"package://hand/m.obj", "x/hand/m.obj", NULL, "x"},
    {"m.obj", "x/m.obj", NULL, "x"},
};

START_TEST(a_mesh_is_found_where_users_keep_it) {
    char list[256];
    world w;
    ck_assert_int_eq(open_mesh("a/b/urdf/r.urdf", places[_i].name, NULL, &w), MANIP_ERROR_FILE);
    assert_says(error, places[_i].name);
    assert_says(error, "a/b/urdf");
    assert_says(error, *places[_i].name == 'p' ? "ROS_PACKAGE_PATH" : "search_path");
    write_text(places[_i].file, CORNER_OBJ);
    snprintf(list, sizeof list, "/absent::%s/%s", folder, places[_i].value ? places[_i].value : "");
    if (places[_i].variable)
        setenv(places[_i].variable, list, 1);
    open_mesh("a/b/urdf/r.urdf", places[_i].name,
              places[_i].value && !places[_i].variable ? list : NULL, &w);
    assert_box(&w, origin, corner);
}
END_TEST

START_TEST(an_srdf_chooses_the_pairs) {
    world w = arm_world(MANIP_BASE_FIXED);
    const manip_scene_options options = {.size = sizeof options, .srdf = "r.srdf"};
    manip_scene *scene = NULL;
    write_text("r.srdf", "<robot name='arm7'><group name='all'><link name='link1'/></group>"
                         "<disable_collisions link1='link7' link2='link5' reason='Never'/>"
                         "<disable_collisions link1='link7' link2='of_another_variant'/>"
                         "<enable_collisions link1='mount' link2='link6'/>"
                         "<disable_default_collisions link='mount'/></robot>");
    assert_ok(manip_scene_create(w.model, &options, &scene, NULL));
    const char *const pairs[][2] = {
        {"link5", "link7"}, {"link7", "link4"}, {"mount", "link7"}, {"mount", "link6"}};
    for (int i = 0; i < COUNT(pairs); i++)
        ck_assert_int_eq(
            manip_scene_checks_links(scene, frame_of(&w, pairs[i][0]), frame_of(&w, pairs[i][1])),
            i % 2);
    manip_scene_free(scene);
    write_text("r.srdf", "<robot>\n<disable_collisions link1='link7'/></robot>");
    ck_assert_int_eq(manip_scene_create(w.model, &options, &scene, &error),
                     MANIP_ERROR_DESCRIPTION);
    assert_says(error, "r.srdf, line 2");
    free_world(&w);
}
END_TEST

/* Each part's meshes stay relative to its own file. */
START_TEST(an_attached_robot_brings_its_shapes) {
    world w;
    manip_builder *whole = NULL, *part = NULL;
    write_text("tool/m.obj", CORNER_OBJ);
    write_text("cart/r.urdf", "<robot name='c'><link name='cart'>" SHAPE(
                                  "<sphere radius='1'/>") "</link></robot>");
    assert_ok(open_mesh("tool/r.urdf", "m.obj", NULL, &w));
    assert_ok(manip_builder_load("cart/r.urdf", &whole, NULL));
    assert_ok(manip_builder_from_model(w.model, &part, NULL));
    free_world(&w);
    assert_ok(manip_builder_attach(whole, part, "tool_", "cart", AT(0, 0, 1), NULL));
    ck_assert_int_ge(manip_builder_compile(whole, NULL, &w.model, NULL), 0);
    manip_builder_free(whole);
    manip_builder_free(part);
    w = adopt_world(w.model);
    assert_box(&w, XYZ(-1, -1, -1), XYZ(1, 2, 4));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_folder, remove_folder);
    tcase_add_loop_test(tests, a_shape_has_its_size_and_place, 0, COUNT(shapes));
    tcase_add_loop_test(tests, a_malformed_shape_fails_only_the_scene, 0, COUNT(malformed));
    tcase_add_loop_test(tests, each_format_gives_its_hull, 0, COUNT(corners));
    tcase_add_test(tests, a_binary_stl_goes_by_its_size);
    tcase_add_loop_test(tests, a_broken_mesh_is_named, 0, COUNT(broken));
    tcase_add_loop_test(tests, a_mesh_is_found_where_users_keep_it, 0, COUNT(places));
    tcase_add_test(tests, an_srdf_chooses_the_pairs);
    tcase_add_test(tests, an_attached_robot_brings_its_shapes);
}
