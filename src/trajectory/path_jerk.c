/* The fastest smooth law within limits of jerk, by an interior-point method on a band matrix.
 *
 * The jerk is √x L, with L = q‴ x + 3 q″ u + q′ du/ds linear in three neighbouring z. The tangent
 * of the convex 1 / √x at an expected x̄ lies below it, so the linear rows
 *
 *     ± √x̄ L / J + x / (2 x̄) ≤ 3 / 2
 *
 * are safe for any x, and exact at x̄. The unknowns are y = z / z̄, and the time is Σ w / √y. */
#include "base/ranges.h"
#include "math/dense.h"
#include "trajectory/band.h"
#include "trajectory/path_timing.h"

enum { WIDTH = 3, MAX_ITERATIONS = 120 };

/* The duality gap, as a fraction of the time, and the residual of a row at which to stop. */
static const double gap_tolerance = 1e-4, row_tolerance = 1e-6;

/* Unknown i is at i + 1, so that the first and last have neighbours. */
void mnp_jerk_allocate(mnp_path_timer *timer, mnp_arena *arena) {
    mnp_jerk_workspace *work = &timer->jerk;
    const ptrdiff_t count = (ptrdiff_t)timer->cache_capacity + 2;
    const ptrdiff_t rows = 2 * timer->limits.max_rows + 4 * timer->limits.channel_count + 3;
    work->rows = mnp_arena_alloc(arena, count * rows, sizeof *work->rows);
    work->ends = mnp_arena_alloc(arena, count, sizeof *work->ends);
    work->band = mnp_arena_numbers(arena, count * WIDTH);
    double **vectors[] = {&work->scales, &work->weights, &work->y, &work->step};
    mnp_arena_vectors(arena, count, vectors, MNP_COUNT(vectors));
}

static bool is_given(const mnp_path_timer *timer, int32_t i) {
    return i <= 0 || mnp_is_at_rest(timer, i);
}

/* Adds sign · g · (zᵢ₋₁, zᵢ, zᵢ₊₁) ≤ bound, unless no z up to the reachable ones could break it. */
static void add_row(mnp_path_timer *timer, int32_t i, double sign, const double *g, double bound) {
    mnp_jerk_workspace *work = &timer->jerk;
    mnp_jerk_row row = {.bound = bound};
    double most = 0, size = 0;
    for (int k = 0; k < WIDTH; k++) {
        const double term = sign * g[k] * work->scales[i + k];
        if (is_given(timer, i + k - 1)) {
            row.bound -= term;
        } else {
            row.g[k] = term;
            most += mnp_greater(sign * g[k], 0) * 4 * timer->grid[i + k - 1].high;
            size += fabs(term);
        }
    }
    if (size > 0 && most >= row.bound)
        work->rows[work->ends[i]++] = row;
}

static void add_jerk_rows(mnp_path_timer *timer, int32_t i) {
    const mnp_law_node *node = timer->law->nodes + i;
    const mnp_interval *interval = &node->interval;
    double x[2][WIDTH] = {{0}}, u[2][WIDTH] = {{0}};
    mnp_node_weights(timer, i, x[0], u[0]);
    mnp_node_weights(timer, i + 1, x[1] + 1, u[1] + 1);
    const double rate = 1 / ((interval->kind == MNP_MOVING ? 1 : 3) * interval->length);
    const double margin = timer->grid[i].margin * (1 - MNP_BACK_OFF);
    for (int end = 0; end < 2; end++) {
        const double expected = node[end].x;
        if (expected <= 0)
            continue;
        /* q‴ jumps at a knot, so the node's own terms would not do. */
        const int32_t piece =
            end ? mnp_last_piece(timer->path, interval, &node[1].interval) : interval->piece;
        mnp_station *at = timer->samples;
        mnp_station_kinematics(
            &timer->limits, timer->path, piece,
            mnp_piece_fraction(timer->path->knots + piece, interval, end * interval->length), at);
        for (int32_t j = 0; j < timer->limits.channel_count; j++) {
            const double scale = sqrt(expected) / (margin * timer->limits.jerks[j]);
            for (int sign = -1; sign <= 1 && scale > 0; sign += 2) {
                double g[WIDTH];
                for (int k = 0; k < WIDTH; k++)
                    g[k] = sign * scale *
                               (at->third[j] * x[end][k] + 3 * at->second[j] * u[end][k] +
                                at->first[j] * rate * (u[1][k] - u[0][k])) +
                           x[end][k] / (2 * expected);
                add_row(timer, i, 1, g, 1.5);
            }
        }
    }
}

static void write_rows(mnp_path_timer *timer) {
    mnp_jerk_workspace *work = &timer->jerk;
    const mnp_stage *stage = &timer->stage;
    for (int32_t i = 0; i < timer->count; i++) {
        work->ends[i] = i > 0 ? work->ends[i - 1] : 0;
        if (timer->grid[i].interval.kind == MNP_PAUSING)
            continue;
        if (!is_given(timer, i)) {
            work->rows[work->ends[i]++] = (mnp_jerk_row){.g = {0, -1, 0}};
            add_row(timer, i, 1, (double[]){0, 1 / timer->grid[i].high, 0}, 3.9);
        }
        mnp_build_stage(timer, i);
        for (int32_t r = 0; r < stage->count; r++) {
            const double g[WIDTH] = {0, stage->own[r], stage->next[r]};
            add_row(timer, i, 1, g, stage->upper[r]);
            if (r + 1 < stage->count)
                add_row(timer, i, -1, g, -stage->lower[r]);
        }
        add_jerk_rows(timer, i);
    }
}

/* An interval next to a stop lasts 3 Δ / √x, with x a share of its neighbour's z. */
static void weigh_unknowns(mnp_path_timer *timer) {
    mnp_jerk_workspace *work = &timer->jerk;
    const mnp_law_node *nodes = timer->law->nodes;
    const double mean = nodes[timer->count].time / timer->count;
    for (int32_t i = -1; i <= timer->count; i++) {
        work->scales[i + 1] = i < 0 ? 0 : timer->grid[i].z;
        work->y[i + 1] = 1;
        work->weights[i + 1] = 0;
        if (is_given(timer, i))
            continue;
        const int32_t first = i - (nodes[i - 1].interval.kind == MNP_LEAVING);
        const int32_t end = i + 1 + (nodes[i + 1].interval.kind == MNP_ARRIVING);
        work->weights[i + 1] = mnp_greater((nodes[end].time - nodes[first].time) / mean, 1e-3);
    }
}

/* The Newton system of Mehrotra's predictor and corrector. With the residual r = G y + s − h and
 * the aim τ for each s λ,
 *
 *     (f″ + Gᵀ (λ / s) G) Δy = −f′ − Gᵀ (τ + λ r) / s,   Δs = −r − G Δy,   Δλ = (τ − λ Δs) / s − λ.
 *
 * A row's slack_step holds r, and its dual_step τ, until the step is known. */
static void factor_system(mnp_jerk_workspace *work, int32_t count) {
    for (int32_t i = 0; i < count + 2; i++) {
        const double y = work->y[i], w = work->weights[i];
        mnp_set3(work->band + (ptrdiff_t)WIDTH * i, w > 0 ? 0.75 * w / (y * y * sqrt(y)) : 1, 0, 0);
    }
    const mnp_jerk_row *row = work->rows;
    for (int32_t i = 0; i < count; i++) {
        double sums[6] = {0}, *band = work->band + (ptrdiff_t)WIDTH * i;
        for (; row < work->rows + work->ends[i]; row++) {
            const double *g = row->g, weight = row->dual / row->slack;
            sums[0] += weight * g[0] * g[0];
            sums[1] += weight * g[1] * g[1];
            sums[2] += weight * g[1] * g[0];
            sums[3] += weight * g[2] * g[2];
            sums[4] += weight * g[2] * g[1];
            sums[5] += weight * g[2] * g[0];
        }
        band[0] += sums[0];
        mnp_add_scaled(1, sums + 1, 2, band + WIDTH);
        mnp_add_scaled(1, sums + 3, 3, band + WIDTH + WIDTH);
    }
    mnp_band_factor(work->band, count + 2, WIDTH);
}

/* The longest steps that keep all slacks, and all duals, above zero. */
typedef struct {
    double primal, dual;
} step_lengths;

static step_lengths find_step(mnp_jerk_workspace *work, int32_t count, double aim,
                              double correction) {
    for (int32_t i = 0; i < count + 2; i++)
        work->step[i] = 0.5 * work->weights[i] / (work->y[i] * sqrt(work->y[i]));
    mnp_jerk_row *row = work->rows;
    for (int32_t i = 0; i < count; i++) {
        double sum[WIDTH] = {0};
        for (; row < work->rows + work->ends[i]; row++) {
            row->dual_step = aim - correction * row->slack_step * row->dual_step;
            row->slack_step = mnp_dot3(row->g, work->y + i) + row->slack - row->bound;
            mnp_add3(sum, (row->dual_step + row->dual * row->slack_step) / row->slack, row->g, sum);
        }
        mnp_add_scaled(-1, sum, WIDTH, work->step + i);
    }
    mnp_band_solve(work->band, count + 2, WIDTH, work->step, 1);
    double primal = 1e-9, dual = 1e-9;
    row = work->rows;
    for (int32_t i = 0; i < count; i++)
        for (; row < work->rows + work->ends[i]; row++) {
            const double inverse = 1 / row->slack;
            row->slack_step = -row->slack_step - mnp_dot3(row->g, work->step + i);
            row->dual_step = (row->dual_step - row->dual * row->slack_step) * inverse - row->dual;
            primal = mnp_greater(primal, -row->slack_step * inverse);
            if (-row->dual_step > dual * row->dual)
                dual = -row->dual_step / row->dual;
        }
    return (step_lengths){1 / primal, 1 / dual};
}

/* Returns the mean of s λ after the step, which is only taken if asked. */
static double try_step(mnp_jerk_workspace *work, int32_t count, step_lengths length, bool take) {
    double sum = 0;
    for (mnp_jerk_row *row = work->rows; row < work->rows + work->ends[count - 1]; row++) {
        const double slack = row->slack + length.primal * row->slack_step;
        const double dual = row->dual + length.dual * row->dual_step;
        sum += slack * dual;
        if (take) {
            row->slack = slack;
            row->dual = dual;
        }
    }
    if (take)
        mnp_add_scaled(length.primal, work->step, count + 2, work->y);
    return sum / work->ends[count - 1];
}

static step_lengths shorten(step_lengths length, double fraction) {
    return (step_lengths){mnp_lesser(1, fraction * length.primal),
                          mnp_lesser(1, fraction * length.dual)};
}

/* Returns the largest residual. */
static double start_inside(mnp_jerk_workspace *work, int32_t count, double product) {
    double residual = 0;
    mnp_jerk_row *row = work->rows;
    for (int32_t i = 0; i < count; i++)
        for (; row < work->rows + work->ends[i]; row++) {
            const double room = row->bound - mnp_dot3(row->g, work->y + i);
            row->slack = mnp_greater(fabs(room), 0.3);
            row->dual = product / row->slack;
            residual = mnp_greater(residual, row->slack - room);
        }
    return residual;
}

static bool minimise_time(mnp_jerk_workspace *work, int32_t count) {
    double product = 0.1, residual = start_inside(work, count, product);
    for (int iteration = 0; iteration < MAX_ITERATIONS && product < 1e12; iteration++) {
        factor_system(work, count);
        const step_lengths trial = shorten(find_step(work, count, 0, 0), 1);
        const double ratio = mnp_lesser(try_step(work, count, trial, false) / product, 1);
        const double enough = gap_tolerance * count / work->ends[count - 1];
        const double aim = mnp_greater(product * ratio * ratio * ratio, enough / 4);
        const step_lengths length = shorten(find_step(work, count, aim, trial.primal), 0.99);
        double change = 0;
        for (int32_t i = 0; i < count + 2; i++)
            change = mnp_greater(change, fabs(work->step[i]) / work->y[i]);
        if (!mnp_is_sane(change))
            return false;
        product = try_step(work, count, length, true);
        residual *= 1 - length.primal;
        if (product < enough && residual < row_tolerance && change < 0.01)
            return true;
    }
    return residual < row_tolerance;
}

bool mnp_limit_jerk(mnp_path_timer *timer) {
    weigh_unknowns(timer);
    write_rows(timer);
    if (timer->jerk.ends[timer->count - 1] == 0)
        return true;
    const bool found = minimise_time(&timer->jerk, timer->count);
    for (int32_t i = 0; i < timer->count; i++)
        timer->grid[i].z *= mnp_greater(timer->jerk.y[i + 1], 1e-9);
    return found;
}
