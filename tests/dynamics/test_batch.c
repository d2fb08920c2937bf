/* Batches against the calls on a state. */
#include "dynamics/fixture.h"
#include "support/intercept.h"

enum { POSE, JACOBIAN, OWN_JACOBIAN, MASS, INVERSE, FORWARD, KINDS, MAX_ROWS = 1003 };

typedef struct {
    int kind, frame, count;
    double *q, *v, *input;
} rows;

static int row_size(const fixture *f, int kind) {
    return kind == POSE ? 16 : kind == MASS ? f->nv * f->nv : kind < MASS ? 6 * f->nv : f->nv;
}

static manip_status run_batch(manip_batch *b, const rows *r, double *out, manip_status *statuses) {
    switch (r->kind) {
    case POSE:
        return manip_batch_frame_pose(b, r->frame, r->q, r->count, out, statuses);
    case MASS:
        return manip_batch_mass_matrix(b, r->q, r->count, out, statuses);
    case INVERSE:
        return manip_batch_inverse_dynamics(b, r->q, r->v, r->input, r->count, out, statuses);
    case FORWARD:
        return manip_batch_forward_dynamics(b, r->q, r->v, r->input, r->count, out, statuses);
    default:
        return manip_batch_frame_jacobian(b, r->frame, r->kind - JACOBIAN, r->q, r->count, out,
                                          statuses);
    }
}

static manip_status run_single(fixture *f, const rows *r, int i, double *out) {
    const double *v = r->v && r->kind >= INVERSE ? &r->v[i * f->nv] : NULL;
    const manip_status status = manip_state_set(f->state, &r->q[i * f->t.nq], v);
    if (status < 0)
        return status;
    switch (r->kind) {
    case POSE:
        return manip_frame_pose(f->state, r->frame, out);
    case MASS:
        return manip_mass_matrix(f->state, out);
    case INVERSE:
        return manip_inverse_dynamics(f->state, &r->input[i * f->nv], out);
    case FORWARD:
        return manip_forward_dynamics(f->state, &r->input[i * f->nv], out);
    default:
        return manip_frame_jacobian(f->state, r->frame, r->kind - JACOBIAN, out);
    }
}

static rows random_rows(fixture *f, int count) {
    rows r = {.frame = f->tip, .count = count, .q = numbers(f, count * f->t.nq)};
    r.v = numbers(f, count * f->nv);
    r.input = numbers(f, count * f->nv);
    random_fill(r.q, count * f->t.nq, 1.5);
    random_fill(r.v, count * f->nv, 1);
    random_fill(r.input, count * f->nv, 2);
    return r;
}

/* Returns the number of failed rows. Their outputs must still hold the 7 that they started with. */
static int compare(fixture *f, manip_batch *batch, const rows *r) {
    static double expected[MAX_SQUARE];
    const int size = row_size(f, r->kind);
    double *out = numbers(f, r->count * size);
    manip_status statuses[MAX_ROWS];
    for (int i = 0; i < r->count * size; i++)
        out[i] = 7;
    const manip_status overall = run_batch(batch, r, out, statuses);
    int failed = 0;
    for (int i = 0; i < r->count; i++) {
        for (int j = 0; j < size; j++)
            expected[j] = 7;
        const manip_status status = run_single(f, r, i, expected);
        const double error = relative_error(&out[i * size], expected, size);
        if (status != statuses[i] || !(error <= (r->kind == FORWARD ? 1e-9 : 1e-12)))
            ck_abort_msg("kind %d, row %d: status %d, off by %g", r->kind, i, statuses[i], error);
        failed += status < 0;
    }
    ck_assert_int_eq(overall, failed ? MANIP_PARTIAL : MANIP_OK);
    return failed;
}

static manip_batch *batch_of(const fixture *f, int threads) {
    manip_batch_options options;
    manip_batch *batch = NULL;
    assert_ok(manip_batch_options_init(&options, sizeof options));
    options.threads = threads;
    assert_ok(manip_batch_create(f->t.model, &options, &batch, NULL));
    return batch;
}

TREE_TEST(any_count_agrees_with_single_calls, 127) {
    static int turn = 0;
    manip_batch *batch = batch_of(f, 1);
    rows r = random_rows(f, turn++ % 19);
    r.v = turn % 5 ? r.v : NULL;
    for (r.kind = 0; r.kind < KINDS; r.kind++)
        ck_assert_int_eq(compare(f, batch, &r), 0);
    for (int body = 0; body < 3 && body <= f->t.joints; body++) {
        r.frame = f->t.bodies[body].frame;
        for (r.kind = 0; r.kind < MASS; r.kind++)
            ck_assert_int_eq(compare(f, batch, &r), 0);
    }
    manip_batch_free(batch);
}

START_TEST(a_bad_row_corrupts_no_other_on_any_number_of_threads) {
    use_isa(_i);
    for (int threads = 0; threads < 4; threads++) {
        fixture f;
        fixture_start(&f, tree_create(5, 9, TREE_BUSH, MANIP_BASE_FLOATING, TREE_MIMICS));
        manip_batch *batch = batch_of(&f, threads);
        rows r = random_rows(&f, MAX_ROWS);
        r.q[3 * f.t.nq + 8] = NAN;
        r.q[(MAX_ROWS - 1) * f.t.nq] = 1e300;
        memset(&r.q[100 * f.t.nq + 3], 0, 4 * sizeof(double));
        r.v[4 * f.nv] = INFINITY;
        r.input[9 * f.nv + 1] = NAN;
        for (r.kind = 0; r.kind < KINDS; r.kind++)
            ck_assert_int_eq(compare(&f, batch, &r), r.kind >= INVERSE ? 5 : 3);
        manip_batch_free(batch);
        fixture_free(&f);
    }
}
END_TEST

static manip_status create_and_free(void *model) {
    const manip_batch_options options = {.size = sizeof options, .threads = 3};
    manip_batch *batch = NULL;
    const manip_status status = manip_batch_create(model, &options, &batch, NULL);
    manip_batch_free(batch);
    return status;
}

START_TEST(one_thread_never_allocates_and_bad_arguments_are_refused) {
    fixture f;
    fixture_start(&f, tree_create(1, 7, TREE_CHAIN, MANIP_BASE_PLANAR, 0));
    ck_assert_int_gt(fail_each_allocation(create_and_free, f.t.model), 1);
    manip_batch *batch = batch_of(&f, 1);
    rows r = random_rows(&f, 100);
    double *out = numbers(&f, 100 * 100);
    manip_status all = MANIP_OK;
    intercept_start();
    for (r.kind = 0; r.kind < KINDS; r.kind++)
        all |= run_batch(batch, &r, out, NULL);
    assert_real_time(intercept_stop());
    assert_ok(all);
    for (r.kind = 0; r.kind < KINDS; r.kind++) {
        const rows negative = {r.kind, f.tip, -1, r.q, r.v, r.input};
        const rows missing = {r.kind, 999, 1, r.kind == MASS ? NULL : r.q, r.v, NULL};
        const rows empty = {.kind = r.kind};
        ck_assert_int_eq(run_batch(NULL, &r, out, NULL), MANIP_ERROR_ARGUMENT);
        ck_assert_int_eq(run_batch(batch, &r, NULL, NULL), MANIP_ERROR_ARGUMENT);
        ck_assert_int_eq(run_batch(batch, &negative, out, NULL), MANIP_ERROR_ARGUMENT);
        ck_assert_int_eq(run_batch(batch, &missing, out, NULL), MANIP_ERROR_ARGUMENT);
        assert_ok(run_batch(batch, &empty, NULL, NULL));
    }
    manip_batch_free(batch);
    fixture_free(&f);
}
END_TEST

void add_tests(TCase *tests) {
    add_tree_test(tests, any_count_agrees_with_single_calls);
    add_tree_test(tests, a_bad_row_corrupts_no_other_on_any_number_of_threads);
    tcase_add_test(tests, one_thread_never_allocates_and_bad_arguments_are_refused);
}
