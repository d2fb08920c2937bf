/* Option structs of any size, messages and status texts. */
#include "base/memory.h"
#include "base/options.h"
#include "base/status.h"
#include "support/test.h"

#include <string.h>

typedef struct {
    uint32_t size;
    int32_t count;
    double gain;
    const char *name;
} sample;

typedef struct {
    sample known;
    double later;
} longer;

static const sample defaults = {sizeof(sample), 3, 0.1, "plain"};
static const mnp_struct_type type = {"sample", &defaults, "i2 d2"};

START_TEST(fields_past_the_size_take_their_defaults) {
    for (uint32_t size = 4; size <= sizeof(sample); size++) {
        const sample given = {size, 0, 0, NULL};
        sample read;
        assert_ok(mnp_options_read(&type, &given, &read, NULL));
        ck_assert_int_eq(read.count, size >= 8 ? 0 : 3);
        ck_assert_double_eq(read.gain, size >= 16 ? 0 : 0.1);
        ck_assert_ptr_eq(read.name, size >= 24 ? NULL : defaults.name);
    }
}
END_TEST

START_TEST(a_longer_struct_passes_only_with_zeros) {
    longer given = {.later = 1};
    sample read;
    manip_error error;
    assert_ok(mnp_options_init(&type, &given, sizeof given));
    ck_assert(given.known.size == sizeof given && given.later == 0);
    assert_ok(mnp_options_read(&type, &given, &read, &error));
    given.later = 1;
    ck_assert_int_eq(mnp_options_read(&type, &given, &read, &error), MANIP_ERROR_ARGUMENT);
    ck_assert_ptr_nonnull(strstr(error.message, "unknown"));
    given.known.size = 0;
    ck_assert_int_eq(mnp_options_read(&type, &given, &read, &error), MANIP_ERROR_ARGUMENT);
    ck_assert_ptr_nonnull(strstr(error.message, "sample_init"));
}
END_TEST

START_TEST(nothing_is_written_past_the_size) {
    sample target = {8, 0, 5, NULL};
    assert_ok(mnp_report_write(&type, &defaults, &target));
    ck_assert(target.size == 8 && target.count == 3 && target.gain == 5);
    assert_ok(mnp_options_init(&type, &target, 16));
    ck_assert(target.size == 16 && target.gain == 0.1 && !target.name);
    ck_assert_int_eq(mnp_options_init(&type, &target, 3), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(mnp_options_init(&type, NULL, 24), MANIP_ERROR_ARGUMENT);
}
END_TEST

START_TEST(a_long_message_is_cut_between_characters) {
    char name[401] = {0};
    manip_error error;
    for (int i = 0; i < 400; i++)
        name[i] = "é"[i % 2];
    mnp_describe(&error, "%s", name);
    ck_assert_uint_eq(strlen(error.message), 254);
}
END_TEST

START_TEST(each_failure_has_a_text_of_its_own) {
    for (manip_status a = MANIP_ERROR_UNSUPPORTED; a <= MANIP_OK; a++)
        for (manip_status b = MANIP_ERROR_UNSUPPORTED - 1; b < a; b++)
            ck_assert_str_ne(manip_status_string(a), manip_status_string(b));
    ck_assert_str_eq(manip_status_string(INT32_MIN), "unknown status");
}
END_TEST

START_TEST(an_arena_refuses_a_size_that_overflows) {
    mnp_arena arena = {0};
    mnp_arena_alloc(&arena, PTRDIFF_MAX, 16);
    mnp_arena_alloc(&arena, 1, 8);
    ck_assert(!mnp_arena_commit(&arena));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, fields_past_the_size_take_their_defaults);
    tcase_add_test(tests, a_longer_struct_passes_only_with_zeros);
    tcase_add_test(tests, nothing_is_written_past_the_size);
    tcase_add_test(tests, a_long_message_is_cut_between_characters);
    tcase_add_test(tests, each_failure_has_a_text_of_its_own);
    tcase_add_test(tests, an_arena_refuses_a_size_that_overflows);
}
