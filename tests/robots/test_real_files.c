/* The makers' robots and, from the outside data, a catalogue of URDF faults. */
#include "model/models.h"
#include "robots/robots.h"

#include <glob.h>
#include <math.h>

static void check_loads(const char *path, int32_t base) {
    const manip_model_options options = {.size = sizeof options, .base = base};
    manip_model *model = NULL;
    manip_error error = {{0}};
    manip_status status = manip_model_load(path, &options, &model, &error);
    ck_assert_msg(status == MANIP_OK, "%s", error.message);
    ck_assert_int_eq(manip_model_base(model), base);
    manip_model_free(model);
}

START_TEST(every_robot_loads_on_every_base) {
    const char *const paths[] = {ANYMAL_C, BAXTER, PANDA, PR2, UR5};
    for (int i = 0; i < COUNT(paths); i++)
        check_loads(paths[i], _i);
}
END_TEST

START_TEST(the_pr2_keeps_to_its_soft_limits_and_its_wrist_stays_free) {
    const manip_model_options options = {.size = sizeof options, .command_limits = 1};
    manip_model *model = NULL;
    double lower[MAX_SIZE], upper[MAX_SIZE];
    assert_ok(manip_model_load(PR2, &options, &model, NULL));
    assert_ok(manip_model_limits(model, lower, upper, NULL, NULL));
    int32_t torso = manip_model_find_coordinate(model, "torso_lift_joint");
    int32_t roll = manip_model_find_coordinate(model, "r_wrist_roll_joint");
    ck_assert(torso >= 0 && roll >= 0);
    ck_assert(lower[torso] == 0.0115 && upper[torso] == 0.305);
    ck_assert(isinf(lower[roll]) && isinf(upper[roll]));
    ck_assert_pstr_eq(warning_with(model, "safety_controller"), NULL);
    manip_model_free(model);
}
END_TEST

#ifdef OUTSIDE_DATA
START_TEST(every_outside_robot_loads_on_every_base) {
    glob_t found;
    ck_assert_int_eq(glob(OUTSIDE_ROBOT("*"), 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++)
        check_loads(found.gl_pathv[i], _i);
    globfree(&found);
}
END_TEST

/* From memory, so that no word of a message can come from the file's name. */
static manip_status parse_case(const char *name, manip_model **model, manip_error *error) {
    static char text[1 << 16];
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/urdf-cases/%s", OUTSIDE_DATA, name);
    FILE *file = fopen(path, "rb");
    ck_assert_ptr_nonnull(file);
    size_t length = fread(text, 1, sizeof text, file);
    (void)fclose(file);
    return manip_model_parse(text, (int64_t)length, NULL, model, error);
}

static void check_case(const char *name, const char *outcome, const char *word) {
    manip_model *model = NULL, *clean = NULL;
    manip_error error = {{0}};
    manip_status status = parse_case(name, &model, &error);
    if (strcmp(outcome, "refused") == 0) {
        ck_assert_msg(status < 0 && strcasestr(error.message, word), "%s: %s", name, error.message);
        return;
    }
    ck_assert_msg(status == MANIP_OK, "%s: %s", name, error.message);
    bool warns = strcmp(outcome, "warns") == 0;
    ck_assert_msg(warns ? warning_with(model, word) != NULL : !manip_model_warning(model, 0),
                  "%s: wrong warnings", name);
    ck_assert_str_eq(coordinates_of(model), "shoulder elbow reach wrist");
    assert_ok(parse_case("clean.urdf", &clean, NULL));
    assert_same_robot(clean, model);
}

START_TEST(every_case_has_its_outcome) {
    FILE *table = fopen(OUTSIDE_DATA "/urdf-cases/expected.tsv", "r");
    ck_assert_ptr_nonnull(table);
    int rows = 0;
    for (char line[256]; fgets(line, sizeof line, table); rows++) {
        char name[128], outcome[16], word[64] = "";
        ck_assert_int_ge(sscanf(line, "%127s %15s %63s", name, outcome, word), 2);
        if (rows > 0)
            check_case(name, outcome, word);
    }
    (void)fclose(table);
    ck_assert_int_gt(rows, 40);
}
END_TEST

START_TEST(a_rotated_inertia_needs_two_newton_metres) {
    manip_model *model = NULL;
    assert_ok(parse_case("rotated-inertial.urdf", &model, NULL));
    double q = 0, a = 1, tau = 0;
    manip_state *state = state_at(model, &q, NULL);
    assert_ok(manip_inverse_dynamics(state, &a, &tau));
    ck_assert_double_eq_tol(tau, 2, 1e-14);
    manip_state_free(state);
    manip_model_free(model);
}
END_TEST
#endif

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_robot_loads_on_every_base, 0, 3);
    tcase_add_test(tests, the_pr2_keeps_to_its_soft_limits_and_its_wrist_stays_free);
#ifdef OUTSIDE_DATA
    tcase_add_loop_test(tests, every_outside_robot_loads_on_every_base, 0, 3);
    tcase_add_test(tests, every_case_has_its_outcome);
    tcase_add_test(tests, a_rotated_inertia_needs_two_newton_metres);
#endif
}
