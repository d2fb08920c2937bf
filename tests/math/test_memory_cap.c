/* Set-up that stands on LAPACK, in a process that may map little more than it has. OpenBLAS must
 * not have been called before, so each case needs a process of its own. */
#include "support/test.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

static void leave_room(rlim_t mebibytes) {
    char sizes[128];
    FILE *file = fopen("/proc/self/statm", "r");
    ck_assert(file && fgets(sizes, sizeof sizes, file));
    ck_assert_int_eq(fclose(file), 0);
    struct rlimit cap;
    getrlimit(RLIMIT_AS, &cap);
    cap.rlim_cur = strtoul(sizes, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) + (mebibytes << 20);
    ck_assert_int_eq(setrlimit(RLIMIT_AS, &cap), 0);
}

static manip_status make_inverse(const manip_model *model) {
    (void)model;
    manip_inverse *inverse = NULL;
    const manip_status status = manip_inverse_create(40, 50, NULL, &inverse, NULL);
    manip_inverse_free(inverse);
    return status;
}

static manip_status make_identifier(const manip_model *model) {
    manip_identifier *identifier = NULL;
    const manip_status status = manip_identifier_create(model, NULL, &identifier, NULL);
    manip_identifier_free(identifier);
    return status;
}

START_TEST(set_up_fails_without_room_for_openblas_and_succeeds_with_it) {
    manip_status (*const make)(const manip_model *) = _i ? make_identifier : make_inverse;
    const bool openblas = dlsym(RTLD_DEFAULT, "openblas_get_config") != NULL;
    manip_model *model = NULL;
    assert_ok(manip_model_load(SOURCE_DIR "/examples/robots/arm7.urdf", NULL, &model, NULL));
    for (rlim_t room = 16; room <= 128; room += 16) {
        leave_room(room);
        ck_assert_int_eq(make(model), openblas ? MANIP_ERROR_MEMORY : MANIP_OK);
    }
    leave_room(160);
    assert_ok(make(model));
    leave_room(1 << 20);
    manip_model_free(model);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, set_up_fails_without_room_for_openblas_and_succeeds_with_it, 0, 2);
}
