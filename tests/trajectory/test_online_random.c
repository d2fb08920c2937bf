/* Online trajectories on random problems. ONLINE_RUNS and ONLINE_FIRST choose the seeds. */
#include "trajectory/online_audit.h"

#include <stdio.h>
#include <stdlib.h>

enum { MAX_PRINTED = 5 };

typedef struct {
    long runs, failures;
    verdict worst;
} tally;

static long setting(const char *name, long otherwise) {
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : otherwise;
}

static void print_problem(const problem *move) {
    printf("  any_position %d, straight %d\n", move->any_position, move->straight);
    for (int j = 0; j < move->count; j++)
        printf("  limits %.17g %.17g %.17g in %.17g %.17g\n"
               "    from %.17g %.17g %.17g to %.17g %.17g %.17g\n",
               move->V[j], move->A[j], move->J[j], move->lower[j], move->upper[j], move->start.p[j],
               move->start.v[j], move->start.a[j], move->target.p[j], move->target.v[j],
               move->target.a[j]);
}

static void expect(tally *sum, bool holds, const char *what, long seed, const problem *move) {
    if (holds || sum->failures++ >= MAX_PRINTED)
        return;
    printf("seed %ld: %s\n", seed, what);
    print_problem(move);
}

/* Whether an acceleration of the target carries on past the speed limit. */
static bool overruns(const problem *move) {
    for (int j = 0; j < move->count; j++) {
        double a = move->target.a[j];
        if (fabs(move->target.v[j] + a * fabs(a) / (2 * move->J[j])) > move->V[j])
            return true;
    }
    return false;
}

/* A joint that does not wait for the others would show its overrun before the end. */
static void bound_positions(problem *move) {
    draw_position_limits(move);
    for (int j = 0; j < move->count && move->any_position; j++)
        move->target.a[j] = 0;
}

static manip_status plan_and_audit(manip_online_trajectory *trajectory, const problem *move,
                                   long seed, tally *sum) {
    manip_status status = plan(trajectory, move);
    expect(sum, status >= 0, "the plan fails", seed, move);
    if (status < 0 || duration_of(trajectory) > 1e14) /* no sample may be later than 1e15 s */
        return status;
    double after = overruns(move) || seed % 4 ? 0 : 3 * duration_of(trajectory);
    verdict found = audit_plan(trajectory, move, status, after);
    char text[100] = "";
    if (!is_good(found))
        snprintf(text, sizeof text, "status %d, duration %g, excess %g, miss %g", status,
                 duration_of(trajectory), found.excess, found.miss);
    expect(sum, is_good(found), text, seed, move);
    raise_to(&sum->worst.excess, found.excess);
    raise_to(&sum->worst.miss, found.miss);
    return status;
}

static void within_limits(long seed, tally *sum) {
    problem move = draw_problem();
    manip_online_trajectory *trajectory = create_for(&move);
    manip_status status = plan_and_audit(trajectory, &move, seed, sum);
    expect(sum, status == MANIP_OK || (status == MANIP_OUTSIDE_LIMIT && overruns(&move)),
           "a flag without a cause", seed, &move);
    manip_online_trajectory_free(trajectory);
}

static void beyond_limits(long seed, tally *sum) {
    problem move = draw_problem();
    start_beyond_limits(&move);
    if (chance(0.3))
        bound_positions(&move);
    manip_online_trajectory *trajectory = create_for(&move);
    plan_and_audit(trajectory, &move, seed, sum);
    manip_online_trajectory_free(trajectory);
}

/* From rest between the position limits, no sequence of targets may lead past them. */
static void between_position_limits(long seed, tally *sum) {
    problem move = draw_problem();
    bound_positions(&move);
    manip_online_trajectory *trajectory = create_for(&move);
    plan_and_audit(trajectory, &move, seed, sum);
    for (int j = 0; j < move.count; j++)
        move.start.v[j] = move.start.a[j] = 0;
    for (int i = 0; i < 4; i++) {
        bool moving = chance(0.5);
        move.any_position = chance(0.3);
        for (int j = 0; j < move.count; j++) {
            double width = move.upper[j] - move.lower[j];
            if (isfinite(width))
                move.target.p[j] = move.lower[j] + width / 2 + awkward(width / 2);
            draw_rates(&move, j, -1, &move.target);
            if (!moving)
                move.target.v[j] = 0;
            if (!moving || overruns(&move))
                move.target.a[j] = 0;
        }
        manip_status status = plan_and_audit(trajectory, &move, seed, sum);
        expect(sum, !(status & MANIP_OUTSIDE_LIMIT), "led past a limit", seed, &move);
        move.start = sample_at(trajectory, random_between(0, 1.2) * duration_of(trajectory));
    }
    manip_online_trajectory_free(trajectory);
}

/* The rest of a plan is a way to the target, so no new plan from it may take longer. */
static void planned_in_every_tick(long seed, tally *sum) {
    problem move = draw_problem();
    move.straight = false;
    manip_online_trajectory *trajectory = create_for(&move);
    manip_status status = plan(trajectory, &move);
    double first = duration_of(trajectory), left = first;
    double period = first / random_between(2, 200);
    while (status >= 0 && left > period) {
        /* Toward the end the ticks get shorter, as the last pieces may be. */
        double step = left < 2 *period &&period > 1e-9 *first ? period /= 2 : period;
        move.start = sample_at(trajectory, step);
        status = chance(0.02) && left > 0.02 * first ? plan_and_audit(trajectory, &move, seed, sum)
                                                     : plan(trajectory, &move);
        double delay = duration_of(trajectory) - (left - step);
        expect(sum, status >= 0 && delay <= 1e-6 * first, "a new plan takes longer", seed, &move);
        left = delay <= 1e-6 * first ? duration_of(trajectory) : 0;
    }
    manip_online_trajectory_free(trajectory);
}

/* A detour may take longer than what was left, but the target must be reached. */
static void planned_in_every_tick_between_limits(long seed, tally *sum) {
    problem move = draw_problem();
    bound_positions(&move);
    manip_online_trajectory *trajectory = create_for(&move);
    manip_status status = plan(trajectory, &move), first = status;
    double period = duration_of(trajectory) / random_between(2, 100);
    int ticks = 0;
    for (; status >= 0 && duration_of(trajectory) > period && ticks < 1000; ticks++) {
        period = fmax(period, duration_of(trajectory) / 100);
        move.start = sample_at(trajectory, period);
        status = plan(trajectory, &move);
        expect(sum, !(status & ~first & MANIP_OUTSIDE_LIMIT), "led past a limit", seed, &move);
    }
    expect(sum, status >= 0 && ticks < 1000, "never arrives", seed, &move);
    manip_online_trajectory_free(trajectory);
}

/* The distance from the line through the start and the target, beside each joint's displacement. */
static double distance_from_line(const problem *move, const motion *x) {
    double least = INFINITY, greatest = -INFINITY;
    for (int j = 0; j < move->count; j++) {
        double distance = move->target.p[j] - move->start.p[j];
        if (fabs(distance) <= 1e-4 * fabs(move->start.p[j]))
            continue;
        least = fmin(least, (x->p[j] - move->start.p[j]) / distance);
        greatest = fmax(greatest, (x->p[j] - move->start.p[j]) / distance);
    }
    return greatest - least;
}

/* With equal limits a line costs no time. */
static void straight_in_every_tick(long seed, tally *sum) {
    problem move = draw_move();
    move.straight = chance(0.5);
    for (int j = 1; j < move.count && !move.straight; j++) {
        move.V[j] = move.V[0];
        move.A[j] = move.A[0];
        move.J[j] = move.J[0];
    }
    manip_online_trajectory *trajectory = create_for(&move);
    problem rest = move;
    manip_status status = plan(trajectory, &move);
    double period = duration_of(trajectory) / random_between(2, 200), worst = 0;
    int ticks = 0;
    for (; status == MANIP_OK && duration_of(trajectory) > period && ticks < 210; ticks++) {
        rest.start = sample_at(trajectory, period);
        raise_to(&worst, distance_from_line(&move, &rest.start));
        status = plan(trajectory, &rest);
    }
    expect(sum, status == MANIP_OK && ticks < 210, "never arrives", seed, &rest);
    expect(sum, worst <= 1e-8, "leaves the line", seed, &move);
    manip_online_trajectory_free(trajectory);
}

static double extreme(double least_exponent) {
    double draw = random_between(0, 1);
    if (draw < 0.3)
        return draw < 0.1 ? 1e15 : draw < 0.2 ? 1 : pow(10, least_exponent);
    return pow(10, random_between(draw < 0.4 ? least_exponent : -15, 15));
}

/* Precision is lost here, but any numbers that the interface takes must give a finite plan. */
static void extreme_numbers(long seed, tally *sum) {
    problem move = {.count = (int)random_between(1, 4), .any_position = chance(0.2)};
    for (int j = 0; j < move.count; j++) {
        double *numbers[] = {move.start.p,  move.start.v,  move.start.a, move.target.p,
                             move.target.v, move.target.a, move.lower,   move.upper};
        for (int i = 0; i < COUNT(numbers); i++)
            numbers[i][j] = chance(0.3) ? 0 : either_sign(extreme(-320));
        if (move.lower[j] > move.upper[j] || chance(0.3)) {
            move.lower[j] = -INFINITY;
            move.upper[j] = INFINITY;
        }
        move.V[j] = fmax(extreme(-15), 1e-15);
        move.A[j] = fmax(extreme(-15), 1e-15);
        move.J[j] = fmax(extreme(-15), 1e-15);
    }
    if (chance(0.3))
        drop_limits(&move);
    manip_online_trajectory *trajectory = create_for(&move);
    manip_status status = plan(trajectory, &move);
    expect(sum, status >= 0, "the plan fails", seed, &move);
    for (int i = 0; i < 5 && status >= 0; i++) {
        motion x = sample_at(trajectory, fmin(duration_of(trajectory) * 0.3 * i, 1e15));
        for (int j = 0; j < move.count; j++)
            expect(sum, isfinite(x.p[j] + x.v[j] + x.a[j]), "not finite", seed, &move);
    }
    manip_online_trajectory_free(trajectory);
}

static const struct {
    const char *name;
    void (*run)(long seed, tally *sum);
    long one_in; /* of ONLINE_RUNS */
} kinds[] = {
    {"within the limits", within_limits, 1},
    {"from beyond the limits", beyond_limits, 10},
    {"between position limits", between_position_limits, 20},
    {"planned in every tick", planned_in_every_tick, 20},
    {"the same between position limits", planned_in_every_tick_between_limits, 20},
    {"the same on a line", straight_in_every_tick, 20},
    {"extreme numbers", extreme_numbers, 1},
};

START_TEST(random_problems_are_solved) {
    long first = setting("ONLINE_FIRST", 1), runs = setting("ONLINE_RUNS", 10000);
    tally sum = {0};
    for (; sum.runs * kinds[_i].one_in < runs; sum.runs++) {
        random_seed((uint64_t)((first + sum.runs) * COUNT(kinds) + _i));
        kinds[_i].run(first + sum.runs, &sum);
    }
    printf("%s: %ld runs, %ld failures", kinds[_i].name, sum.runs, sum.failures);
    printf(sum.worst.miss > 0 ? "; worst excess %.2g, worst miss %.2g\n" : "\n", sum.worst.excess,
           sum.worst.miss);
    fflush(stdout);
    ck_assert_int_eq(sum.failures, 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, random_problems_are_solved, 0, COUNT(kinds));
}
