#include "support/reference.h"

#include "support/test.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_NV = 64, MAX_NUMBERS = MAX_NV * MAX_NV, MAX_FRAMES = 4 };

typedef struct {
    const char *root;
    char path[4096];
    manip_model *model;
    manip_state *state;
    int nv, frame_count, compared;
    int32_t frames[MAX_FRAMES];
    double q[MAX_NV], v[MAX_NV], a[MAX_NV], tau[MAX_NV];
} reference;

static const char *next_word(void) {
    return strtok(NULL, " \r\n");
}

/* One frame's part of a line, and its length; 0 if the line is not one per frame. */
static int compute_for_frame(reference *r, const char *name, int32_t frame, double *out) {
    manip_state *s = r->state;
    if (!strcmp(name, "pose"))
        return manip_frame_pose(s, frame, out) ? -1 : 16;
    if (!strcmp(name, "jacobian_world"))
        return manip_frame_jacobian(s, frame, MANIP_IN_WORLD, out) ? -1 : 6 * r->nv;
    if (!strcmp(name, "jacobian_local"))
        return manip_frame_jacobian(s, frame, MANIP_IN_FRAME, out) ? -1 : 6 * r->nv;
    if (!strcmp(name, "bias_acceleration"))
        return manip_frame_bias_acceleration(s, frame, MANIP_IN_WORLD, out) ? -1 : 6;
    if (!strcmp(name, "generalized_jacobian"))
        return manip_generalized_jacobian(s, frame, MANIP_IN_WORLD, out) ? -1 : 6 * (r->nv - 6);
    return 0;
}

static manip_status compute(reference *r, const char *name, double *out) {
    manip_state *s = r->state;
    if (!strcmp(name, "mass_matrix"))
        return manip_mass_matrix(s, out);
    if (!strcmp(name, "gravity_forces"))
        return manip_gravity_forces(s, out);
    if (!strcmp(name, "coriolis_matrix"))
        return manip_coriolis_matrix(s, out);
    if (!strcmp(name, "inverse_dynamics"))
        return manip_inverse_dynamics(s, r->a, out);
    if (!strcmp(name, "forward_dynamics"))
        return manip_forward_dynamics(s, r->tau, out);
    if (!strcmp(name, "opspace_inverse_inertia"))
        return manip_opspace_inverse_inertia(s, r->frames, r->frame_count, MANIP_IN_WORLD, out);
    if (!strcmp(name, "center_of_mass"))
        return manip_center_of_mass(s, out);
    if (!strcmp(name, "centroidal_momentum"))
        return manip_momentum(s, MANIP_ABOUT_CENTER_OF_MASS, out);
    for (int i = 0; i < r->frame_count; i++) {
        const int length = compute_for_frame(r, name, r->frames[i], out);
        if (length <= 0)
            return MANIP_ERROR_ARGUMENT;
        out += length;
    }
    return MANIP_OK;
}

static void take_numbers(reference *r, const char *name) {
    static double expected[MAX_NUMBERS], actual[MAX_NUMBERS];
    double *target = !strcmp(name, "q")     ? r->q
                     : !strcmp(name, "v")   ? r->v
                     : !strcmp(name, "a")   ? r->a
                     : !strcmp(name, "tau") ? r->tau
                                            : expected;
    const int count = (int)strtol(next_word(), NULL, 10);
    for (int i = 0; i < count; i++) {
        target[i] = strtod(next_word(), NULL);
        actual[i] = NAN;
    }
    if (target == r->v)
        assert_ok(manip_state_set(r->state, r->q, r->v));
    if (target != expected)
        return;
    const manip_status status = compute(r, name, actual);
    ck_assert_msg(status == MANIP_OK, "%s %s: %s", r->path, name, manip_status_string(status));
    const bool inverts = !strcmp(name, "forward_dynamics") ||
                         !strcmp(name, "opspace_inverse_inertia") ||
                         !strcmp(name, "generalized_jacobian");
    const double error = relative_error(actual, expected, count);
    ck_assert_msg(error <= (inverts ? 1e-8 : 1e-10), "%s %s: off by %g", r->path, name, error);
    r->compared++;
}

static void load(reference *r, const char *base) {
    manip_model_options options;
    manip_error error;
    manip_model_options_init(&options, sizeof options);
    options.base = !strcmp(base, "floating") ? MANIP_BASE_FLOATING
                   : !strcmp(base, "planar") ? MANIP_BASE_PLANAR
                                             : MANIP_BASE_FIXED;
    ck_assert_msg(manip_model_load(r->path, &options, &r->model, &error) == MANIP_OK, "%s",
                  error.message);
    assert_ok(manip_state_create(r->model, NULL, &r->state, NULL));
    r->nv = manip_model_nv(r->model);
    ck_assert_int_lt(r->nv, MAX_NV);
}

static void take_line(reference *r, const char *name) {
    if (!strcmp(name, "robot")) {
        (void)snprintf(r->path, sizeof r->path, "%s/%s", r->root, next_word());
    } else if (!strcmp(name, "base")) {
        load(r, next_word());
    } else if (!strcmp(name, "joints")) {
        for (int i = r->nv - (int)strtol(next_word(), NULL, 10); i < r->nv; i++) {
            const char *joint = next_word();
            ck_assert_str_eq(manip_model_coordinate_name(r->model, i), joint);
        }
    } else if (!strcmp(name, "frames")) {
        r->frame_count = (int)strtol(next_word(), NULL, 10);
        for (int i = 0; i < r->frame_count; i++)
            r->frames[i] = manip_model_find_frame(r->model, next_word());
    } else if (strcmp(name, "case") != 0) {
        take_numbers(r, name);
    }
}

void check_reference_files(const char *pattern, const char *root) {
    glob_t found;
    ck_assert_int_eq(glob(pattern, 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        reference r = {.root = root};
        char *line = NULL;
        size_t room = 0;
        FILE *file = fopen(found.gl_pathv[i], "r");
        ck_assert_ptr_nonnull(file);
        while (getline(&line, &room, file) > 1)
            take_line(&r, strtok(line, " \r\n"));
        ck_assert(feof(file) && r.compared >= 4);
        free(line);
        (void)fclose(file);
        manip_state_free(r.state);
        manip_model_free(r.model);
    }
    globfree(&found);
}
