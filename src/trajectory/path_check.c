/* Measures a time law between its nodes, and tightens the intervals where it passes a limit.
 *
 * An interval is cut into panels, each within one piece of the path and short enough that a
 * parabola through three samples follows every load. */
#include "base/ranges.h"
#include "math/dense.h"
#include "trajectory/path_timing.h"

enum { MAX_PANELS = 256 };

/* The most that q′ turns in a panel and, for efforts, that q moves: radians. */
static const double panel_turn = 0.1, panel_length = 0.08;

/* A small excess is a bulge between the nodes, which a margin on the rows removes. Beyond this
 * factor the rows have missed a bend, and x itself is capped. */
static const double missed_bend = 1.02;

typedef struct {
    double excess; /* beyond a limit, as a fraction of it */
    double factor; /* by which x and u have to shrink */
    mnp_limit_name name;
} finding;

/* The loads are those of the rows, then the speeds, and then the jerks:
 * q‴ ṡ³ + 3 q″ ṡ u + q′ u̇. */
static void find_loads(const mnp_path_timer *timer, const mnp_station *station,
                       mnp_path_motion motion, double *restrict loads) {
    const mnp_path_limits *limits = &timer->limits;
    const double speed = motion.speed, x = speed * speed, u = motion.u;
    const int32_t rows = limits->row_count, count = limits->channel_count;
    for (int32_t r = 0; r < rows; r++)
        loads[r] = station->a[r] * u + station->b[r] * x + station->e[r] * speed + station->d[r];
    for (int32_t r = 0; timer->path->has_pose && r < rows; r++) {
        const int32_t j = limits->rows[r].name.channel;
        if (j >= MNP_POSE_CHANNELS)
            break;
        double a[3];
        for (int k = 0; k < 3; k++)
            a[k] = station->first[j + k] * u + station->second[j + k] * x;
        loads[r] = r > 0 && limits->rows[r - 1].name.channel == j
                       ? 0
                       : limits->rows[r].scale * sqrt(mnp_dot3(a, a));
    }
    for (int32_t j = 0; j < count; j++)
        loads[rows + j] = station->speeds[j] * speed;
    for (int32_t j = 0; limits->has_jerk && j < count; j++)
        loads[rows + count + j] = (speed * (station->third[j] * x + 3 * station->second[j] * u) +
                                   station->first[j] * motion.jerk) /
                                  limits->jerks[j];
}

/* The top of the parabola through three even samples. A tenth of its bulge allows for its error. */
static double peak(double start, double middle, double end) {
    const double bulge = middle - (start + end) / 2, rise = end - start;
    const double top =
        fabs(rise) < 4 * bulge ? middle + rise * rise / (16 * bulge) : mnp_greater(start, end);
    return top + 0.1 * mnp_clip(4 * fabs(bulge) - fabs(rise) / 2, 0, fabs(bulge));
}

static void note(finding *worst, double excess, double factor, mnp_limit_name name) {
    worst->factor = mnp_greater(worst->factor, factor);
    if (excess > worst->excess) {
        worst->excess = excess;
        worst->name = name;
    }
}

/* Loads below `floor` of their limit are of no interest. */
static void judge_panel(mnp_path_timer *timer, const mnp_station *const *stations,
                        double *const *loads, double length, double floor, finding *worst) {
    mnp_path_limits *limits = &timer->limits;
    const int32_t rows = limits->row_count, count = limits->channel_count;
    /* Dry friction takes every direction that q′ has at a sample or may reach from there. */
    for (int k = 0; limits->directed && k < 3; k++)
        mnp_path_limits_bound(limits, stations[k], k > 0 ? length / 2 : 0, k < 2 ? length / 2 : 0,
                              k == 0);
    for (int32_t r = 0; r < rows + count * (1 + limits->has_jerk); r++) {
        const double a = loads[0][r], b = loads[1][r], c = loads[2][r];
        const double lower = r < rows ? limits->lower[r] : -1;
        const double upper = r < rows ? limits->upper[r] : 1;
        const double spread = 1.2 * (fabs(a - b) + fabs(c - b)) + 1 - floor;
        if (b + spread < upper && b - spread > lower)
            continue;
        const double above = peak(a, b, c) - upper, below = peak(-a, -b, -c) + lower;
        const double excess = mnp_greater(above, below), load = 1 + excess;
        if (r < rows) {
            const double room = fabs((above > below ? upper : lower) - stations[1]->d[r]);
            note(worst, excess, 1 + excess / mnp_greater(room, 1e-3), limits->rows[r].name);
        } else if (r < rows + count) {
            note(worst, excess, load * load, (mnp_limit_name){MNP_ROW_VELOCITY, r - rows});
        } else {
            note(worst, excess, load, (mnp_limit_name){MNP_ROW_JERK, r - rows - count});
        }
    }
}

static bool is_quintic(const mnp_spline *path, int32_t piece) {
    const mnp_piece *pieces = mnp_pieces(path, piece);
    for (int32_t j = 0; j < path->channel_count; j++)
        if (pieces[j].c[4] != 0 || pieces[j].c[5] != 0)
            return true;
    return false;
}

static int count_panels(const mnp_path_timer *timer, int32_t piece, double length, double phases) {
    const mnp_knot *knot = timer->path->knots + piece;
    const double share = length / knot->duration;
    double panels = share * knot->length / panel_turn;
    if (timer->limits.has_effort)
        panels = mnp_greater(panels, length / panel_length);
    if (timer->smooth)
        panels = mnp_greater(panels, 2.9 * phases);
    /* q″ of a quintic swings to both sides, however little the piece turns. */
    if (is_quintic(timer->path, piece))
        panels = mnp_greater(panels, (timer->path->has_pose ? 3.9 : 11.9) * share);
    return 1 + (int)mnp_clip(panels, 0, MAX_PANELS);
}

/* Viscous friction goes with √x, which is no parabola where the speed changes much. Samples at the
 * fractions f − warp f (1 − f) of the distance are even in speed. */
static double speed_warp(const mnp_path_timer *timer, const mnp_law_node *node, double from,
                         double to) {
    if (!timer->limits.has_friction || node->interval.kind != MNP_MOVING)
        return 0;
    const double start = node->x + from * (node[1].x - node->x);
    const double end = node->x + to * (node[1].x - node->x);
    if (fabs(end - start) <= 0.2 * (end + start))
        return 0;
    return (sqrt(fabs(end)) - sqrt(fabs(start))) / (sqrt(fabs(end)) + sqrt(fabs(start)));
}

/* The part of interval i in one piece, between two phases. */
static void check_stretch(mnp_path_timer *timer, int32_t i, int32_t piece, double from, double to,
                          double floor, finding *worst) {
    const mnp_law_node *node = timer->law->nodes + i;
    const mnp_knot *knot = timer->path->knots + piece;
    const double length = mnp_lesser(node->interval.length, knot->duration);
    const double warp = speed_warp(timer, node, from, to);
    const int panels = count_panels(timer, piece, length, to - from) + (warp != 0 ? 2 : 0);
    const bool whole = panels == 1 && from == 0 && to == 1;
    const mnp_station *stations[3];
    double *loads[3] = {timer->loads[0], timer->loads[1], timer->loads[2]}, start = 0;
    for (int k = 0; k <= 2 * panels; k++) {
        const int slot = k == 0 ? 0 : 2 - k % 2;
        const double part = 0.5 * k / panels;
        const double phase = to - (to - from) * (1 - part) * (1 + warp * part);
        const mnp_path_motion motion = mnp_law_at_phase(node, phase);
        /* The ends of neighbouring panels take turns in two stations. */
        mnp_station *station = timer->samples + (k % 2 ? 1 : k % 4);
        stations[slot] = station;
        const double fraction = mnp_piece_fraction(knot, &node->interval, motion.distance);
        if (whole && slot != 1)
            stations[slot] = mnp_end_station(timer, i, slot / 2);
        else
            mnp_station_evaluate(&timer->limits, timer->path, piece, fraction, station);
        find_loads(timer, stations[slot], motion, loads[slot]);
        if (slot == 2) {
            judge_panel(timer, stations, loads, motion.distance - start, floor, worst);
            double *spare = loads[0];
            loads[0] = loads[2];
            loads[2] = spare;
            stations[0] = stations[2];
        }
        start = slot == 1 ? start : motion.distance;
    }
}

/* Most intervals of a plain law on a fine grid need no samples. Carried on to the node before, the
 * law gives each load a third value, and so its second derivative. If no load bulges by more than
 * the rows back off, the nodes' rows cover the interval. */
static bool is_flat(const mnp_path_timer *timer, int32_t i) {
    const mnp_law_node *node = timer->law->nodes + i;
    const int32_t piece = node->interval.piece;
    if (timer->smooth || i == 0 || node[-1].interval.piece != piece ||
        node[1].interval.piece != piece || timer->speed_bound > 1 - MNP_BACK_OFF)
        return false;
    const double l = node[-1].interval.length, r = node->interval.length;
    const double x[3] = {node->x - 2 * node->u * l, node->x, node[1].x};
    if (x[0] < 0.7 * x[2] || x[2] < 0.7 * x[0] || count_panels(timer, piece, l + r, 0) > 1)
        return false;
    /* The bulge is r² / 8 times the second derivative. */
    const double k = r / (4 * l * (l + r));
    const double w[3] = {k * r, -k * (l + r), k * l};
    const double wx[3] = {w[0] * x[0], w[1] * x[1], w[2] * x[2]};
    const double wv[3] = {w[0] * sqrt(x[0]), w[1] * sqrt(x[1]), w[2] * sqrt(x[2])};
    const mnp_station *at = timer->cache + i - 1;
    double bulge = 0;
    for (int32_t j = 0; j < timer->limits.row_count; j++) {
        double sum = 0;
        for (int n = 0; n < 3; n++)
            sum += w[n] * (at[n].a[j] * node->u + at[n].d[j]) + wx[n] * at[n].b[j] +
                   wv[n] * at[n].e[j];
        bulge = mnp_greater(bulge, fabs(sum));
    }
    for (int32_t j = 0; j < timer->limits.channel_count; j++)
        bulge = mnp_greater(
            bulge, -(wv[0] * at[0].speeds[j] + wv[1] * at[1].speeds[j] + wv[2] * at[2].speeds[j]));
    return bulge < 0.7 * MNP_BACK_OFF;
}

static finding check_interval(mnp_path_timer *timer, int32_t i, double floor) {
    const mnp_law_node *node = timer->law->nodes + i;
    const int32_t last = mnp_last_piece(timer->path, &node->interval, &node[1].interval);
    finding worst = {.excess = -1};
    if (is_flat(timer, i))
        return worst;
    double from = 0;
    for (int32_t piece = node->interval.piece; piece <= last; piece++) {
        const double end = timer->path->knots[piece + 1].time - node->interval.s;
        const double to = piece == last ? 1 : mnp_law_phase(node, end);
        check_stretch(timer, i, piece, from, to, floor, &worst);
        from = to;
    }
    return worst;
}

static void tighten(mnp_path_timer *timer, int32_t i, double factor, int round) {
    mnp_grid_node *node = timer->grid + i;
    const mnp_law_node *law = timer->law->nodes + i;
    const bool again = node->margin < 1;
    factor *= 1 + mnp_lesser(ldexp(MNP_BACK_OFF, round / 2), 0.1);
    /* A moving start cannot slow down at once. */
    const bool free = timer->start_x == 0 || round > 3 || factor > 1.5;
    if (free && (again || factor > missed_bend)) {
        const double x = mnp_greater(law->x, law[1].x);
        node->cap = (float)mnp_greater(mnp_lesser(node->cap, x) / factor, 1e-36);
    }
    node->margin = (float)(node->margin / mnp_lesser(factor, 2));
    node->stale = node->moved = true;
    node[i > 0 ? -1 : 0].stale = true;
}

int32_t mnp_check_law(mnp_path_timer *timer, double allowed, int round) {
    int32_t count = 0;
    double largest = allowed;
    for (int32_t i = 0; i < timer->count; i++) {
        mnp_grid_node *node = timer->grid + i;
        if (!node->moved || node->interval.kind == MNP_PAUSING)
            continue;
        const finding worst = check_interval(timer, i, timer->cached ? 1 : 0.5);
        node->moved = false;
        node->scale = (float)sqrt(mnp_greater(worst.factor, 0.5));
        if (worst.excess > largest) {
            largest = worst.excess;
            timer->obstacle = (mnp_obstacle){worst.name, i, 0};
        }
        if (worst.excess > allowed) {
            tighten(timer, i, worst.factor, round);
            count++;
        }
    }
    return count;
}
