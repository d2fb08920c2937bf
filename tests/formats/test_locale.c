/* Numbers under a locale with a decimal comma. */
#include "model/models.h"

#include <ftw.h>
#include <locale.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

/* Few machines have de_DE compiled, but glibc's tool makes its numeric part in a moment. */
static void compile_german(const char *folder) {
    char source[512], target[512];
    (void)snprintf(source, sizeof source, "%s/source", folder);
    (void)snprintf(target, sizeof target, "%s/de_DE", folder);
    FILE *file = fopen(source, "w");
    if (!file)
        return;
    (void)fputs("LC_NUMERIC\ncopy \"de_DE\"\nEND LC_NUMERIC\n", file);
    (void)fclose(file);
    char *arguments[] = {"localedef", "--quiet", "--force", "-i", source, target, NULL};
    pid_t child = 0;
    if (posix_spawnp(&child, arguments[0], NULL, NULL, arguments, environ) == 0)
        waitpid(child, NULL, 0);
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place) {
    (void)facts, (void)kind, (void)place;
    return remove(path);
}

static bool use_german_numbers(void) {
    char folder[] = P_tmpdir "/manip-locale-XXXXXX";
    if (setlocale(LC_NUMERIC, "de_DE.UTF-8"))
        return true;
    if (!mkdtemp(folder))
        return false;
    compile_german(folder);
    bool found = setenv("LOCPATH", folder, 1) == 0 && setlocale(LC_NUMERIC, "de_DE");
    nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    return found;
}

START_TEST(numbers_do_not_depend_on_the_locale) {
    ck_assert_double_eq(strtod("0.5", NULL), 0);
    manip_model *model = model_of(TREE);
    double center[3];
    assert_ok(manip_model_frame_inertia(model, 0, NULL, center, NULL));
    ck_assert(center[0] == 0.1 && center[1] == 0.2 && center[2] == 0.3);
    manip_model_free(model);
    const char comma[] = ROBOT("<link name='a'><inertial><mass value='2,5'/></inertial></link>");
    ck_assert_int_eq(manip_model_parse(comma, sizeof comma, NULL, &model, NULL),
                     MANIP_ERROR_DESCRIPTION);
    ck_assert_double_eq(strtod("0,5", NULL), 0.5);
}
END_TEST

START_TEST(written_parameters_have_decimal_points) {
    manip_model *model = model_of(TREE);
    char path[] = P_tmpdir "/manip-elements-XXXXXX", text[8192] = "";
    ck_assert_int_eq(close(mkstemp(path)), 0);
    assert_ok(manip_model_write_parameters(model, path, NULL));
    FILE *file = fopen(path, "r");
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_gt(fread(text, 1, sizeof text - 1, file), 0);
    ck_assert_int_eq(fclose(file) + unlink(path), 0);
    ck_assert_ptr_nonnull(strstr(text, "xyz=\"0."));
    ck_assert_ptr_null(strchr(text, ','));
    ck_assert_double_eq(strtod("0,5", NULL), 0.5);
    manip_model_free(model);
}
END_TEST

void add_tests(TCase *tests) {
    if (!use_german_numbers()) {
        fputs("error: this needs the locale de_DE, or localedef and its sources\n", stderr);
        return;
    }
    tcase_add_test(tests, numbers_do_not_depend_on_the_locale);
    tcase_add_test(tests, written_parameters_have_decimal_points);
}
