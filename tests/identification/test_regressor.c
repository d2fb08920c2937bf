/* The regressor, its combinations, and the models and URDF elements made from parameters. */
#include "identification/fixtures.h"
#include "support/tree.h"

#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

START_TEST(times_the_parameters_is_the_dynamics_of_random_trees) {
    random_seed((uint64_t)_i);
    use_isa(_i / 3 % ISA_COUNT);
    manip_model *bare = random_model((uint64_t)_i, 1 + 2 * _i, _i / 6, _i % 3);
    manip_model *model = perturbed_model(bare, 0.1);
    ck_assert_double_le(regressor_difference(model), 1e-12);
    manip_model_free(model);
    manip_model_free(bare);
}

/* The fixed links are skew to their parents, and one joint follows another. Each @ stands for an
 * element that identification replaces. */
static const char template[] =
    "<robot name='r'><link name='stand'/>"
    "<link name='tool &lt;&amp;&quot;é&#9;'>@</link><link name='upper'>@</link>"
    "<link name='flange'>@</link><link name='lower'>@</link><link name='weight'>@</link>"
    "<link name='finger'>@</link>"
    "<joint name='a&amp;b' type='continuous'><parent link='stand'/><child link='upper'/>"
    "<origin xyz='0 0 0.3' rpy='0.3 0.1 0'/><axis xyz='1 2 -1'/>@</joint>"
    "<joint name='slide' type='prismatic'><parent link='upper'/><child link='lower'/>"
    "<origin xyz='0.3 0.1 0' rpy='1 0 2'/><axis xyz='0 -1 0'/>"
    "<limit lower='-0.2' upper='0.3' effort='100' velocity='1'/>@</joint>"
    "<joint name='follower' type='continuous'><parent link='flange'/><child link='finger'/>"
    "<origin xyz='0 0.1 0'/><mimic joint='a&amp;b' multiplier='-2' offset='0.2'/>@</joint>"
    "<joint name='f1' type='fixed'><parent link='lower'/><child link='flange'/>"
    "<origin xyz='0.1 0.2 0' rpy='0.5 -1 0.2'/></joint>"
    "<joint name='f2' type='fixed'><parent link='flange'/>"
    "<child link='tool &lt;&amp;&quot;é&#9;'/><origin xyz='0 0 0.1' rpy='2 0 1'/></joint>"
    "<joint name='f3' type='fixed'><parent link='lower'/><child link='weight'/>"
    "<origin xyz='-0.1 0 0'/></joint></robot>";

#define INERTIAL(mass, ixx)                                                                        \
    "<inertial><origin xyz='0.02 0.05 -0.03' rpy='0.4 0.2 1'/><mass value='" mass "'/>"            \
    "<inertia ixx='" ixx "' iyy='" ixx "' izz='" ixx "' ixy='0' ixz='0' iyz='0'/></inertial>"

static const char *const originals[] = {
    INERTIAL("3", "0.01"),
    INERTIAL("2", "0.02"),
    "",
    INERTIAL("1", "0.004"),
    INERTIAL("0.5", "0"),
    INERTIAL("0.2", "0.001"),
    "<dynamics damping='0.5' driving_efficiency='0.9'/>",
    "",
    "<dynamics friction='0.25' armature='0.01' offset='-0.1'/>"};

static manip_model *fill_template(const char *const *elements) {
    char text[16384] = "", *end = text;
    for (const char *letter = template; *letter; letter++)
        if (*letter == '@')
            end = stpcpy(end, *elements++);
        else
            *end++ = *letter;
    return parse_model(text);
}

START_TEST(follows_the_coordinate_map_and_names_its_parameters) {
    manip_model *file = fill_template(originals), *model = NULL;
    manip_builder *builder = NULL;
    assert_ok(manip_builder_from_model(file, &builder, NULL));
    assert_ok(manip_builder_set_efficiency(builder, "a&b", 1, 1, NULL));
    assert_ok(manip_builder_set_order(builder, (const char *[]){"slide"}, 1, NULL));
    assert_ok(manip_builder_compile(builder, NULL, &model, NULL));
    ck_assert_double_le(regressor_difference(model), 1e-13);
    manip_regressor *regressor = make_regressor(model);
    double values[42];
    ck_assert_int_eq(manip_regressor_count(regressor), 42);
    assert_ok(manip_regressor_parameters(regressor, values));
    ck_assert_str_eq(manip_regressor_name(regressor, 2), "upper.moment_y");
    ck_assert_double_eq_tol(values[2], 2 * 0.05, 1e-15);
    ck_assert_str_eq(manip_regressor_name(regressor, 10), "lower.mass");
    ck_assert_double_eq_tol(values[10], 4.5, 1e-15);
    ck_assert_str_eq(manip_regressor_name(regressor, 41), "follower.offset");
    ck_assert_ptr_null(manip_regressor_name(regressor, 42));
    manip_regressor_free(regressor);
    manip_builder_free(builder);
    manip_model_free(model);
    manip_model_free(file);
}

/* An arm of n revolute joints, the first upright and the second across it, has 7 n − 6 inertial
 * combinations. Armatures add one each from the third joint on, and friction three. */
START_TEST(finds_the_known_combinations_of_an_arm) {
    manip_model *model = load_model(ARM_PATH, MANIP_BASE_FIXED);
    manip_regressor *regressor = make_regressor(model);
    manip_state *state = make_state(model);
    enum { NP = 98 };
    static double K[NP * NP], Y[7 * NP], rebuilt[7 * NP];
    int32_t rank = 0, leaders[NP];
    assert_ok(manip_regressor_combinations(regressor, MANIP_PARAMETERS_INERTIA, _i * 0.003, &rank,
                                           leaders, NULL, NULL));
    ck_assert_int_eq(rank, 43);
    assert_ok(manip_regressor_combinations(regressor, MANIP_PARAMETERS_ALL, _i * 0.003, &rank,
                                           leaders, K, NULL));
    ck_assert_int_eq(rank, 43 + 5 + 21);
    ck_assert_str_eq(manip_regressor_name(regressor, leaders[0]), "link1.izz");
    for (int j = 0; j < rank; j++)
        ck_assert(K[j * NP + leaders[j]] == 1 && (leaders[j] >= 70 || leaders[j] % 10 != 0));
    sample motion = random_sample(model, state);
    assert_ok(manip_regressor_evaluate(regressor, state, motion.a, 0, Y));
    memset(rebuilt, 0, sizeof rebuilt);
    for (int i = 0; i < 7 * NP; i++)
        for (int j = 0; j < rank; j++)
            rebuilt[i] += Y[i / NP * NP + leaders[j]] * K[j * NP + i % NP];
    assert_close(rebuilt, Y, 7 * NP, 1e-12);
    manip_state_free(state);
    manip_regressor_free(regressor);
    manip_model_free(model);
}

static manip_model *refitted(const manip_model *model, const manip_model *plant) {
    manip_regressor *own = make_regressor(model), *other = make_regressor(plant);
    double parameters[MAX_NP];
    manip_model *result = NULL;
    assert_ok(manip_regressor_parameters(other, parameters));
    assert_ok(manip_regressor_make_model(own, parameters, &result, NULL));
    manip_regressor_free(own);
    manip_regressor_free(other);
    return result;
}

static void read_file(const char *path, char *text, size_t room) {
    FILE *file = fopen(path, "r");
    ck_assert_ptr_nonnull(file);
    text[fread(text, 1, room - 1, file)] = 0;
    ck_assert_int_eq(fclose(file), 0);
}

/* Cuts the next element from `first` to `last` out of the text. */
static const char *cut(char **text, const char *first, const char *last) {
    char *start = strstr(*text, first);
    ck_assert_ptr_nonnull(start);
    char *end = strstr(start, last) + strlen(last);
    *end = 0;
    *text = end + 1;
    return start;
}

static int count_files(const char *path) {
    DIR *folder = opendir(path);
    int count = -2;
    while (folder && readdir(folder))
        count++;
    if (folder)
        closedir(folder);
    return count;
}

START_TEST(written_elements_pasted_into_the_file_give_the_new_model) {
    manip_model *file = fill_template(originals), *plant = perturbed_model(file, 0.4);
    manip_model *model = refitted(file, plant);
    ck_assert_double_le(torque_difference(model, plant), 1e-13);
    ck_assert_double_ge(torque_difference(file, plant), 0.05);
    double masses[7];
    for (int frame = 0; frame < 7; frame++)
        assert_ok(manip_model_frame_inertia(model, frame, masses + frame, NULL, NULL));
    ck_assert_double_eq(masses[3], 0);
    ck_assert_double_eq_tol(masses[1] / masses[5], 3 / 0.5, 1e-12);

    char folder[] = "/tmp/manip-XXXXXX", path[64], text[16384], *rest = text;
    snprintf(path, sizeof path, "%s/elements.xml", mkdtemp(folder));
    assert_ok(manip_model_write_parameters(model, path, NULL));
    read_file(path, text, sizeof text);
    ck_assert_ptr_nonnull(strstr(text, "<link name=\"tool &#60;&#38;&#34;é&#9;\">"));
    const char *elements[COUNT(originals)];
    for (int i = 0; i < COUNT(elements); i++)
        elements[i] =
            i < 6 ? cut(&rest, "<inertial>", "</inertial>") : cut(&rest, "<dynamics", "/>");
    manip_model *pasted = fill_template(elements);
    ck_assert_double_le(torque_difference(pasted, plant), 1e-13);
    ck_assert_pstr_eq(manip_model_warning(pasted, 0), manip_model_warning(file, 0));
    ck_assert_int_eq(unlink(path) + rmdir(folder), 0);
    manip_model_free(file);
    manip_model_free(plant);
    manip_model_free(model);
    manip_model_free(pasted);
}

typedef struct {
    manip_model *model;
    char path[64];
} writing;

static manip_status write_parameters(void *user) {
    const writing *job = user;
    return manip_model_write_parameters(job->model, job->path, NULL);
}

START_TEST(a_failed_write_leaves_the_old_file_and_nothing_else) {
    writing job = {.model = load_model(ARM_PATH, MANIP_BASE_FIXED)};
    char folder[] = "/tmp/manip-XXXXXX", before[8192], after[8192];
    snprintf(job.path, sizeof job.path, "%s/elements.xml", mkdtemp(folder));
    ck_assert_int_ge(fail_each_allocation(write_parameters, &job), 2);
    read_file(job.path, before, sizeof before);
    manip_error error;
    struct rlimit old;
    getrlimit(RLIMIT_FSIZE, &old);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){500, old.rlim_max});
    manip_status status = manip_model_write_parameters(job.model, job.path, &error);
    setrlimit(RLIMIT_FSIZE, &old);
    ck_assert_int_eq(status, MANIP_ERROR_FILE);
    assert_mentions(&error, job.path);
    ck_assert_int_eq(manip_model_write_parameters(job.model, folder, NULL), MANIP_ERROR_FILE);
    read_file(job.path, after, sizeof after);
    ck_assert_str_eq(after, before);
    ck_assert_int_eq(count_files(folder), 1);
    ck_assert_int_eq(unlink(job.path) + rmdir(folder), 0);
    ck_assert_int_eq(write_parameters(&job), MANIP_ERROR_FILE);
    manip_model_free(job.model);
}

START_TEST(evaluation_is_real_time_safe_and_refuses_bad_input) {
    manip_model *model = load_model(ARM_PATH, MANIP_BASE_FIXED), *made = NULL;
    manip_model *other = load_model(ARM_PATH, MANIP_BASE_FIXED);
    manip_regressor *regressor = make_regressor(model);
    manip_state *state = make_state(model), *foreign = make_state(other);
    double Y[7 * 98], a[7] = {0}, bad[7] = {NAN}, parameters[98];
    ck_assert_int_eq(manip_regressor_evaluate(regressor, state, a, 0, Y),
                     MANIP_ERROR_STATE_NOT_SET);
    assert_ok(manip_state_set(state, a, a) | manip_state_set(foreign, a, a));
    intercept_start();
    manip_status status = manip_regressor_evaluate(regressor, state, a, 0, Y);
    assert_real_time(intercept_stop());
    assert_ok(status);
    ck_assert_int_eq(manip_regressor_evaluate(regressor, foreign, a, 0, Y),
                     MANIP_ERROR_OTHER_MODEL);
    ck_assert_int_eq(manip_regressor_evaluate(regressor, state, bad, 0, Y), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_regressor_evaluate(regressor, state, a, NAN, Y), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_regressor_evaluate(regressor, state, a, 0, NULL), MANIP_ERROR_ARGUMENT);
    manip_error error;
    int32_t rank = 0;
    ck_assert_int_lt(manip_regressor_combinations(regressor, 32, 0, &rank, &rank, NULL, NULL), 0);
    assert_ok(manip_regressor_parameters(regressor, parameters));
    parameters[10] = -1;
    ck_assert_int_lt(manip_regressor_make_model(regressor, parameters, &made, &error), 0);
    assert_mentions(&error, "link2");
    parameters[71] = NAN;
    ck_assert_int_lt(manip_regressor_make_model(regressor, parameters, &made, &error), 0);
    assert_mentions(&error, "joint1.coulomb");
    manip_state_free(state);
    manip_state_free(foreign);
    manip_regressor_free(regressor);
    manip_model_free(model);
    manip_model_free(other);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, times_the_parameters_is_the_dynamics_of_random_trees, 0, 18);
    tcase_add_test(tests, follows_the_coordinate_map_and_names_its_parameters);
    tcase_add_loop_test(tests, finds_the_known_combinations_of_an_arm, 0, 2);
    tcase_add_test(tests, written_elements_pasted_into_the_file_give_the_new_model);
    tcase_add_test(tests, a_failed_write_leaves_the_old_file_and_nothing_else);
    tcase_add_test(tests, evaluation_is_real_time_safe_and_refuses_bad_input);
}
