/* Bad arguments, failing allocations, and descriptions at and past the limits. */
#include "model/models.h"
#include "support/intercept.h"

#include <stdarg.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#define NAMES(...) ((const char *const[]){__VA_ARGS__})

/* The sanitizers need far more memory and time than the limits that are tested here. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED true
#elif defined(__has_feature)
#define SANITIZED (__has_feature(address_sanitizer) || __has_feature(thread_sanitizer))
#else
#define SANITIZED false
#endif

static manip_error error;

#define assert_refused(call, status, word)                                                         \
    do {                                                                                           \
        error.message[0] = '\0';                                                                   \
        ck_assert_int_eq(call, MANIP_ERROR_##status);                                              \
        assert_contains(error.message, word);                                                      \
    } while (0)

static const double not_finite[16] = {NAN}, skewed[16] = {1, 1, 0, 0, 0, 1};

static void refuse_parts(manip_builder *b) {
    assert_refused(manip_builder_add_link(b, "", 1, NULL, NULL, &error), ARGUMENT, "name");
    assert_refused(manip_builder_add_link(b, "a", 1, NULL, NULL, &error), ARGUMENT, "'a'");
    assert_refused(manip_builder_add_link(b, "x", NAN, NULL, NULL, &error), NOT_FINITE, "'x'");
    assert_refused(manip_builder_add_link(b, "x", 1, not_finite, NULL, &error), NOT_FINITE, "'x'");
    assert_refused(manip_builder_add_link(b, "x", 1, NULL, skewed, &error), ARGUMENT, "symmetric");
    assert_refused(manip_builder_add_frame(b, "x", "y", NULL, &error), UNKNOWN_NAME, "'y'");
    assert_refused(manip_builder_add_frame(b, NULL, "a", NULL, &error), ARGUMENT, "name");
    assert_refused(manip_builder_add_frame(b, "x", "a", skewed, &error), ARGUMENT, "rigid");
    assert_refused(manip_builder_attach(b, NULL, "p", "a", NULL, &error), ARGUMENT, "NULL");
    assert_refused(manip_builder_attach(b, b, "p", "a", not_finite, &error), NOT_FINITE, "pose");
    assert_refused(manip_builder_add_joint(b, NULL, &error), ARGUMENT, "name");
    manip_joint_options joint;
    assert_ok(manip_joint_options_init(&joint, sizeof joint));
    joint.name = "k";
    assert_refused(manip_builder_add_joint(b, &joint, &error), ARGUMENT, "no parent");
    joint.parent = "a";
    joint.origin[3] = INFINITY;
    assert_refused(manip_builder_add_joint(b, &joint, &error), NOT_FINITE, "pose");
    joint.axis[0] = NAN;
    assert_refused(manip_builder_add_joint(b, &joint, &error), NOT_FINITE, "axis");
    joint.type = MANIP_JOINT_FIXED;
    assert_refused(manip_builder_add_joint(b, &joint, &error), ARGUMENT, "no child");
    joint.type = 9;
    assert_refused(manip_builder_add_joint(b, &joint, &error), ARGUMENT, "type");
}

static void refuse_selections(manip_builder *b) {
    const double one[2] = {1, 1};
    assert_refused(manip_builder_lock(b, "j9", 0, &error), UNKNOWN_NAME, "'j9'");
    assert_refused(manip_builder_lock(b, NULL, 0, &error), ARGUMENT, "NULL");
    assert_refused(manip_builder_lock(b, "j1", NAN, &error), NOT_FINITE, "'j1'");
    assert_refused(manip_builder_lock(b, "weld", 1, &error), ARGUMENT, "fixed");
    assert_refused(manip_builder_lock(b, "puck", 0, &error), UNKNOWN_NAME, "_yaw");
    assert_refused(manip_builder_keep_only(b, NAMES("j1", "j9"), 2, &error), UNKNOWN_NAME, "'j9'");
    assert_refused(manip_builder_keep_only(b, NAMES("twin"), 1, &error), ARGUMENT, "'j1'");
    assert_refused(manip_builder_keep_only(b, NAMES("weld"), 1, &error), ARGUMENT, "fixed");
    assert_refused(manip_builder_keep_only(b, NULL, 1, &error), ARGUMENT, "NULL");
    assert_refused(manip_builder_set_order(b, NAMES("j2", "j2"), 2, &error), ARGUMENT, "twice");
    assert_refused(manip_builder_set_order(b, NAMES("j2", "twin"), 2, &error), ARGUMENT, "'twin'");
    assert_refused(manip_builder_set_order(b, NAMES("j2"), -1, &error), ARGUMENT, "negative");
    assert_refused(manip_builder_couple(b, "j2", NAMES("j1", "j9"), one, 2, 0, &error),
                   UNKNOWN_NAME, "'j9'");
    assert_refused(manip_builder_couple(b, "j2", NAMES("j1"), not_finite, 1, 0, &error), NOT_FINITE,
                   "'j2'");
    assert_refused(manip_builder_couple(b, "j2", NAMES("j1"), NULL, 1, 0, &error), ARGUMENT,
                   "NULL");
}

static void refuse_properties(manip_builder *b) {
    assert_refused(manip_builder_set_gravity(b, not_finite, &error), NOT_FINITE, "gravity");
    assert_refused(manip_builder_set_gravity(b, NULL, &error), ARGUMENT, "gravity");
    assert_refused(manip_builder_set_inertia(b, "b", -1, NULL, NULL, &error), ARGUMENT, "negative");
    assert_refused(manip_builder_set_limits(b, "j1", 1, 0, 1, 1, &error), ARGUMENT, "empty");
    assert_refused(manip_builder_set_limits(b, "j1", 0, 1, 0, 1, &error), ARGUMENT, "velocity");
    assert_refused(manip_builder_set_limits(b, "j1", 0, 1, 1, NAN, &error), NOT_FINITE, "'j1'");
    assert_refused(manip_builder_set_armature(b, "j1", INFINITY, &error), NOT_FINITE, "armature");
    assert_refused(manip_builder_set_friction(b, "j1", -1, 0, 0, &error), ARGUMENT, "Coulomb");
    assert_refused(manip_builder_set_friction(b, "j1", 1, 1, NAN, &error), NOT_FINITE, "offset");
    assert_refused(manip_builder_set_efficiency(b, "j1", 1, 0, &error), ARGUMENT, "efficiency");
    manip_fluid_options fluid = {.size = sizeof fluid, .quadratic_drag = {-1}};
    assert_refused(manip_builder_set_fluid(b, "b", &fluid, &error), ARGUMENT, "drag");
    fluid.quadratic_drag[0] = 0;
    fluid.quadratic_drag_matrices[215] = -1;
    assert_refused(manip_builder_set_fluid(b, "b", &fluid, &error), ARGUMENT, "quadratic drag");
    fluid.linear_drag_matrix[7] = -1;
    assert_refused(manip_builder_set_fluid(b, "b", &fluid, &error), ARGUMENT, "linear drag");
    fluid.linear_drag_matrix[1] = NAN;
    assert_refused(manip_builder_set_fluid(b, "b", &fluid, &error), NOT_FINITE, "drag");
    fluid.linear_drag_matrix[1] = 1e308;
    assert_refused(manip_builder_set_fluid(b, "b", &fluid, &error), NOT_FINITE, "above 1e15");
    fluid.added_mass[1] = 1;
    assert_refused(manip_builder_set_fluid(b, "b", &fluid, &error), ARGUMENT, "symmetric");
}

// clang-format off
#define MIXED ROBOT( \
    TREE_PARTS LINK("f") LINK("g") LINK("h") \
    JOINT("weld", "fixed", "a", "f", "") \
    JOINT("puck", "planar", "f", "g", "") \
    JOINT("twin", "revolute", "a", "h", "<mimic joint='j1'/>"))
// clang-format on

START_TEST(a_refused_edit_changes_nothing) {
    manip_builder *builder = builder_of(MIXED);
    refuse_parts(builder);
    refuse_selections(builder);
    refuse_properties(builder);
    assert_same_robot(compiled(builder, MANIP_BASE_FIXED), model_of(MIXED));
}
END_TEST

START_TEST(null_is_refused) {
    manip_builder *builder = builder_of(TREE), *made = NULL;
    manip_model *model = NULL;
    const manip_model_options odd_base = {.size = sizeof odd_base, .base = 3};
    const manip_status statuses[] = {
        manip_builder_create(NULL, NULL),
        manip_builder_load(NULL, &made, NULL),
        manip_builder_load("x", NULL, NULL),
        manip_builder_parse(NULL, 0, &made, NULL),
        manip_builder_parse("x", -1, &made, NULL),
        manip_builder_from_model(NULL, &made, NULL),
        manip_builder_from_dh(0, NULL, NULL, 1, &made, NULL),
        manip_builder_from_dh(2, skewed, NULL, 1, &made, NULL),
        manip_builder_from_dh(0, skewed, (int32_t[]){MANIP_JOINT_PLANAR}, 1, &made, NULL),
        manip_builder_from_dh(0, skewed, NULL, 1, NULL, NULL),
        manip_builder_compile(NULL, NULL, &model, NULL),
        manip_builder_compile(builder, NULL, NULL, NULL),
        manip_builder_compile(builder, &odd_base, &model, NULL),
        manip_model_parse(TREE, sizeof TREE, NULL, NULL, NULL),
        manip_builder_add_link(NULL, "x", 1, NULL, NULL, NULL),
        manip_builder_add_joint(NULL, NULL, NULL),
        manip_builder_add_frame(NULL, "x", "a", NULL, NULL),
        manip_builder_attach(NULL, builder, "x", "a", NULL, NULL),
        manip_builder_lock(NULL, "j1", 0, NULL),
        manip_builder_keep_only(NULL, NULL, 0, NULL),
        manip_builder_set_order(NULL, NULL, 0, NULL),
        manip_builder_couple(NULL, "j1", NULL, NULL, 0, 0, NULL),
        manip_builder_set_gravity(NULL, skewed, NULL),
        manip_builder_set_inertia(NULL, "a", 1, NULL, NULL, NULL),
        manip_builder_set_fluid(NULL, "a", NULL, NULL),
        manip_builder_set_limits(NULL, "j1", 0, 1, 1, 1, NULL),
        manip_builder_set_armature(NULL, "j1", 1, NULL),
        manip_builder_set_friction(NULL, "j1", 1, 1, 1, NULL),
        manip_builder_set_efficiency(NULL, "j1", 1, 1, NULL),
    };
    for (int i = 0; i < COUNT(statuses); i++)
        ck_assert_msg(statuses[i] == MANIP_ERROR_ARGUMENT, "call %d gave %d", i, statuses[i]);
    assert_refused(manip_builder_from_dh(0, not_finite, NULL, 1, &made, &error), NOT_FINITE,
                   "row 1");
    ck_assert(!made && !model);
    manip_builder_free(builder);
    manip_builder_free(NULL);
}
END_TEST

static manip_status edit(manip_builder *builder, const manip_builder *other) {
    const manip_fluid_options fluid = {.size = sizeof fluid, .displaced_mass = 1};
    manip_status status = manip_builder_add_frame(builder, "mount", "link3", NULL, NULL);
    if (status >= 0)
        status = manip_builder_attach(builder, other, "x", "mount", NULL, NULL);
    if (status >= 0)
        status = manip_builder_set_fluid(builder, "link2", &fluid, NULL);
    if (status >= 0)
        status = manip_builder_set_order(builder, NAMES("joint2"), 1, NULL);
    return status < 0 ? status : manip_builder_keep_only(builder, NAMES("joint2", "xj"), 2, NULL);
}

static manip_status set_up_everything(void *user) {
    const manip_model_options options = {.size = sizeof options, .base = MANIP_BASE_PLANAR};
    manip_model *loaded = NULL, *edited = NULL;
    manip_builder *table = NULL, *copy = NULL;
    manip_status status = manip_model_load(user, &options, &loaded, NULL);
    if (status >= 0)
        status = manip_builder_from_model(loaded, &copy, NULL);
    if (status >= 0)
        status = manip_builder_from_dh(MANIP_DH_STANDARD, (double[40]){0}, NULL, 10, &table, NULL);
    if (status >= 0)
        status = edit(table, copy);
    if (status >= 0)
        status = manip_builder_compile(table, &options, &edited, NULL);
    manip_model_free(loaded);
    manip_model_free(edited);
    manip_builder_free(table);
    manip_builder_free(copy);
    return status;
}

static manip_status parse_only(void *user) {
    manip_builder *builder = NULL;
    manip_status status = manip_builder_parse(user, (int64_t)strlen(user), &builder, NULL);
    manip_builder_free(builder);
    return status;
}

START_TEST(any_allocation_may_fail) {
    char path[] = SOURCE_DIR "/tests/formats/corpus/gripper.urdf", text[] = MIXED;
    ck_assert_int_gt(fail_each_allocation(set_up_everything, path), 50);
    ck_assert_int_gt(fail_each_allocation(parse_only, text), 20);
}
END_TEST

__attribute__((format(printf, 3, 4))) static void repeat(FILE *file, int count, const char *format,
                                                         ...) {
    char piece[512];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(piece, sizeof piece, format, arguments);
    va_end(arguments);
    for (int i = 0; i < count; i++)
        (void)fputs(piece, file);
}

/* With `mimic`, each joint but the last follows the next. */
static void write_chain(FILE *file, int joints, const char *type, bool mimic) {
    (void)fputs("<robot><link name='0'/>", file);
    for (int i = 1; i <= joints; i++) {
        (void)fprintf(file,
                      "<link name='%d'><inertial><mass value='1'/>" INERTIA "</inertial></link>"
                      "<joint name='%d' type='%s'><parent link='%d'/><child link='%d'/>"
                      "<origin xyz='0.001 0 0'/><axis xyz='0 1 0'/>",
                      i, i, type, i - 1, i);
        if (mimic && i < joints)
            (void)fprintf(file, "<mimic joint='%d'/>", i + 1);
        (void)fputs("</joint>\n", file);
    }
    (void)fputs("</robot>", file);
}

static void write_entities(FILE *file, int levels, int copies) {
    (void)fputs("<!DOCTYPE robot [<!ENTITY e0 'laugh'>", file);
    for (int i = 1; i <= levels; i++) {
        (void)fprintf(file, "<!ENTITY e%d '", i);
        repeat(file, copies, "&e%d;", i - 1);
        (void)fputs("'>", file);
    }
    (void)fprintf(file, "]><robot name='&e%d;'><link name='a'/></robot>", levels);
}

enum { OVERSIZED, NESTED, LAUGHS, ENTITY_CHAIN, COORDINATES, FOLLOWERS, LINKS, NAME, EXCESS_COUNT };

/* Returns the limit that the refusal must name. */
static const char *write_excess(FILE *file, int kind) {
    switch (kind) {
    case OVERSIZED:
        ck_assert_int_eq(ftruncate(fileno(file), (64 << 20) + 1), 0);
        return "64 MiB";
    case NESTED:
        (void)fputs("<robot>", file);
        repeat(file, 500000, "<gazebo>");
        return "256";
    case LAUGHS:
        write_entities(file, 12, 10);
        return "entity expansion";
    case ENTITY_CHAIN:
        write_entities(file, 50000, 1);
        return "entity declarations";
    case COORDINATES:
        write_chain(file, 2049, "continuous", false);
        return "2048";
    case FOLLOWERS:
        write_chain(file, 4097, "continuous", true);
        return "4096";
    case LINKS:
        (void)fputs("<robot>", file);
        for (int i = 0; i <= 65536; i++)
            (void)fprintf(file, "<link name='%d'/>", i);
        return "65536";
    default:
        (void)fputs("<robot><link name='", file);
        repeat(file, 1025, "n");
        (void)fputs("'/></robot>", file);
        return "1024";
    }
}

/* Loads a temporary file within 256 MiB of data and a second of processor time, and closes it. */
static manip_status load_within_bounds(FILE *file, manip_model **model) {
    char path[32];
    (void)sprintf(path, "/dev/fd/%d", fileno(file));
    rewind(file);
    struct rlimit usual;
    ck_assert_int_eq(getrlimit(RLIMIT_DATA, &usual), 0);
    const struct rlimit cap = {SANITIZED ? usual.rlim_cur : 256 << 20, usual.rlim_max};
    ck_assert_int_eq(setrlimit(RLIMIT_DATA, &cap), 0);
    clock_t start = clock();
    manip_status status = manip_model_load(path, NULL, model, &error);
    ck_assert(SANITIZED || clock() - start < CLOCKS_PER_SEC);
    ck_assert_int_eq(setrlimit(RLIMIT_DATA, &usual), 0);
    (void)fclose(file);
    return status;
}

START_TEST(excess_is_refused_quickly_with_its_limit) {
    FILE *file = tmpfile();
    const char *limit = write_excess(file, _i);
    manip_model *model = NULL;
    assert_refused(load_within_bounds(file, &model), CAPACITY, limit);
}
END_TEST

START_TEST(an_endless_stream_is_refused) {
    manip_model *model = NULL;
    assert_refused(manip_model_load("/dev/zero", NULL, &model, &error), CAPACITY, "64 MiB");
    assert_refused(manip_model_parse("", (64 << 20) + 1, NULL, &model, &error), CAPACITY, "64 MiB");
}
END_TEST

START_TEST(nesting_up_to_the_limit_loads) {
    FILE *file = tmpfile();
    (void)fputs("<robot><link name='a'/>", file);
    repeat(file, 255, "<g>");
    repeat(file, 255, "</g>");
    repeat(file, 5000, "<xacro:m/>");
    (void)fputs("</robot>", file);
    manip_model *model = NULL;
    assert_ok(load_within_bounds(file, &model));
    assert_contains(manip_model_warning(model, 999), "left out");
    ck_assert_ptr_null(manip_model_warning(model, 1000));
    manip_model_free(model);
}
END_TEST

/* A straight chain of n links of 1 kg, 1 mm apart: joint i holds g (n − i)(n − i + 1) / 2 mm. */
START_TEST(long_chains_load_and_run) {
    enum { N = 2048 };
    FILE *file = tmpfile();
    write_chain(file, N, "continuous", _i);
    manip_model *model = NULL;
    assert_ok(load_within_bounds(file, &model));
    ck_assert_int_eq(manip_model_nv(model), _i ? 1 : N);
    static double q[N], g[N], a[N], expected[N];
    memset(expected, 0, sizeof expected);
    for (int i = 1; i <= N; i++)
        expected[_i ? 0 : i - 1] -= 9.81e-3 * (N - i) * (N - i + 1) / 2;
    manip_state *state = state_at(model, q, NULL);
    assert_ok(manip_gravity_forces(state, g));
    assert_close(g, expected, manip_model_nv(model), 1e-11);
    assert_ok(manip_forward_dynamics(state, g, a));
    assert_close(a, q, manip_model_nv(model), 1e-6);
    manip_state_free(state);
    manip_model_free(model);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_refused_edit_changes_nothing);
    tcase_add_test(tests, null_is_refused);
    tcase_add_test(tests, any_allocation_may_fail);
    tcase_add_loop_test(tests, excess_is_refused_quickly_with_its_limit, 0, EXCESS_COUNT);
    tcase_add_test(tests, an_endless_stream_is_refused);
    tcase_add_test(tests, nesting_up_to_the_limit_loads);
    tcase_add_loop_test(tests, long_chains_load_and_run, 0, 2);
}
