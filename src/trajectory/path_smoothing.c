/* The path within a tolerance: a cubic B-spline fitted to the polyline by least squares, whose
 * spans are halved until it is near enough. Noise averages out in long spans, and corners are
 * rounded in short ones.
 *
 * A point holds the channels, with twice the quaternion in place of the rotation vector, so that
 * distances are angles. The quaternion's last number comes last. */
#include "base/ranges.h"
#include "math/dense.h"
#include "math/pose.h"
#include "trajectory/band.h"
#include "trajectory/path.h"

enum { ORDER = 4, MAX_ROUNDS = 48, SAMPLES_PER_SPAN = 8, MAX_CORRECTIONS = 2 };

/* The waypoints from one stop to the next, and their B-spline. */
typedef struct {
    mnp_smoother *work;
    mnp_spline *waypoints;
    int32_t first, last, spans, max_spans;
    mnp_departure departure;
    bool timed; /* the parameter is time: the ends are at rest, and only the waypoints count */
} section;

/* A corner next to a short segment takes several spans for each halving. */
int32_t mnp_smoother_capacity(int32_t waypoints) {
    return 128 + 2 * waypoints + 32 * (waypoints < 512 ? waypoints : 512);
}

void mnp_smoother_allocate(mnp_smoother *smoother, const mnp_spline *spline, int32_t capacity,
                           mnp_arena *arena) {
    const ptrdiff_t size = smoother->size = spline->channel_count + spline->has_pose;
    const ptrdiff_t controls = (ptrdiff_t)capacity + ORDER;
    smoother->capacity = capacity;
    smoother->breaks = mnp_arena_numbers(arena, controls);
    smoother->errors = mnp_arena_numbers(arena, controls);
    smoother->band = mnp_arena_numbers(arena, controls * ORDER);
    smoother->controls = mnp_arena_numbers(arena, controls * size);
    smoother->fitted = mnp_arena_numbers(arena, 3 * size);
    double **points[] = {&smoother->target, &smoother->lower, &smoother->upper};
    mnp_arena_vectors(arena, size, points, MNP_COUNT(points));
}

static double place(const section *self, int32_t waypoint) {
    const mnp_knot *knot = self->waypoints->knots + waypoint;
    return waypoint == self->first ? 0 : knot[-1].time + knot[-1].duration;
}

/* The polyline at a fraction of the way from a waypoint to the next. */
static const double *polyline(const section *self, int32_t waypoint, double fraction) {
    const mnp_piece *pieces = mnp_pieces(self->waypoints, waypoint);
    double *point = self->work->target, quaternion[4];
    for (int32_t j = 0; j < self->waypoints->channel_count; j++)
        point[j] = pieces[j].c[0] + fraction * pieces[j].step;
    if (self->waypoints->has_pose) {
        double *turn = point + MNP_ROTATION_CHANNEL;
        mnp_knot_orientation(self->waypoints->knots + waypoint, turn, quaternion);
        mnp_set3(turn, 2 * quaternion[0], 2 * quaternion[1], 2 * quaternion[2]);
        point[self->work->size - 1] = 2 * quaternion[3];
    }
    return point;
}

static double break_at(const section *self, int32_t index) {
    return self->work->breaks[index < 0 ? 0 : index > self->spans ? self->spans : index];
}

/* A derivative of the four B-splines that reach into a span, by the recursion of Cox and de Boor.
 */
static void basis(const section *self, int32_t span, double s, int derivative, double *values) {
    values[0] = 1;
    for (int degree = 1; degree < ORDER; degree++) {
        const bool differentiate = degree >= ORDER - derivative;
        double carried = 0;
        for (int k = 0; k < degree; k++) {
            const double low = break_at(self, span + k + 1 - degree);
            const double high = break_at(self, span + k + 1), part = values[k] / (high - low);
            values[k] = carried + part * (differentiate ? -degree : high - s);
            carried = part * (differentiate ? degree : s - low);
        }
        values[degree] = carried;
    }
}

static double *control(const section *self, int32_t index) {
    return self->work->controls + (ptrdiff_t)index * self->work->size;
}

/* Sums differences of control points, so that a joint that stands still does so exactly. */
static const double *evaluate(const section *self, int32_t span, double s, int derivative) {
    const int32_t size = self->work->size;
    double weights[ORDER], *point = self->work->fitted + (ptrdiff_t)derivative * size;
    const double *c = control(self, span);
    basis(self, span, s, derivative, weights);
    for (int32_t j = 0; j < size; j++) {
        double sum = 0;
        for (int k = 1; k < ORDER; k++)
            sum += weights[k] * (c[k * size + j] - c[j]);
        point[j] = derivative ? sum : c[j] + sum;
    }
    return point;
}

/* Calls `visit` for each stretch that lies within one span and one segment of the polyline. */
typedef void visitor(section *self, int32_t span, int32_t waypoint, double from, double to);

static void for_each_stretch(section *self, visitor *visit) {
    double from = 0;
    for (int32_t span = 0, i = self->first; span < self->spans && i < self->last;) {
        const double span_end = break_at(self, span + 1), segment_end = place(self, i + 1);
        const double to = mnp_lesser(span_end, segment_end);
        if (to > from)
            visit(self, span, i, from, to);
        from = to;
        span += span_end == to;
        i += segment_end == to;
    }
}

static const double *polyline_at(const section *self, int32_t waypoint, double s) {
    const double start = place(self, waypoint);
    return polyline(self, waypoint, (s - start) / (place(self, waypoint + 1) - start));
}

/* The normal equations, by Gauss's rule of four points, which is exact for them. */
static void integrate(section *self, int32_t span, int32_t waypoint, double from, double to) {
    static const double places[] = {0.0694318442029737, 0.3300094782075719, 0.6699905217924281,
                                    0.9305681557970263};
    static const double weights[] = {0.1739274225687269, 0.3260725774312731, 0.3260725774312731,
                                     0.1739274225687269};
    for (int g = 0; g < MNP_COUNT(places); g++) {
        double s = from + places[g] * (to - from), values[ORDER];
        const double *point = polyline_at(self, waypoint, s);
        basis(self, span, s, 0, values);
        for (int k = 0; k < ORDER; k++) {
            const double weight = weights[g] * (to - from) * values[k];
            mnp_add_scaled(weight, point, self->work->size, control(self, span + k));
            for (int m = 0; m <= k; m++)
                self->work->band[(ptrdiff_t)(span + k) * ORDER + m] += weight * values[k - m];
        }
    }
}

/* Replaces the equation of a control point by its value, and takes it out of the others. */
static void hold(section *self, int32_t index, const double *point) {
    double *row = self->work->band + (ptrdiff_t)index * ORDER;
    for (int k = 1 - ORDER; k < ORDER; k++) {
        if (k == 0 || index + k < 0 || index + k >= self->spans + ORDER - 1)
            continue;
        double *entry = k < 0 ? row - k : row + (ptrdiff_t)k * (ORDER + 1);
        mnp_add_scaled(-*entry, point, self->work->size, control(self, index + k));
        *entry = 0;
    }
    row[0] = 1;
    mnp_copy(point, self->work->size, control(self, index));
}

/* Two control points fix q′ at an end, and three q″. Returns how many are held at the start. */
static int32_t hold_ends(section *self) {
    const double *tangent = self->departure.tangent;
    const int32_t held = self->timed ? 3 : tangent ? 2 + (self->departure.bend != NULL) : 1;
    for (int32_t k = 0; k < held; k++) {
        polyline(self, self->first, 0);
        if (tangent)
            mnp_add_scaled((break_at(self, k - 1) + break_at(self, k)) / 3, tangent,
                           self->work->size, self->work->target);
        if (tangent && k == 2)
            mnp_add_scaled(break_at(self, 1) * break_at(self, 2) / 6, self->departure.bend,
                           self->work->size, self->work->target);
        hold(self, k, self->work->target);
    }
    for (int32_t k = 0; k < (self->timed ? 3 : 1); k++)
        hold(self, self->spans + 2 - k, polyline(self, self->last, 0));
    return held;
}

/* The position limits, widened to the waypoints; a joint that does not move gets no room. */
static void find_range(section *self) {
    for (int32_t j = 0; j < self->work->size; j++) {
        self->work->lower[j] = -INFINITY;
        self->work->upper[j] = INFINITY;
    }
    const mnp_spline *spline = self->waypoints;
    for (int32_t j = spline->has_pose ? MNP_POSE_CHANNELS : 0; j < spline->channel_count; j++) {
        double low = INFINITY, high = -INFINITY;
        for (int32_t i = self->first; i <= self->last; i++) {
            low = mnp_lesser(low, mnp_pieces(spline, i)[j].c[0]);
            high = mnp_greater(high, mnp_pieces(spline, i)[j].c[0]);
        }
        const double *tangent = self->departure.tangent, *bend = self->departure.bend;
        const bool moves = low < high || (tangent && (tangent[j] != 0 || (bend && bend[j] != 0)));
        self->work->lower[j] = moves ? fmin(low, spline->channels[j].lower) : low;
        self->work->upper[j] = moves ? fmax(high, spline->channels[j].upper) : high;
    }
}

/* A B-spline stays between its control points, so clipping those keeps the position limits. If
 * that moves one of the departure, the first span is too long. */
static void solve(section *self) {
    mnp_smoother *work = self->work;
    const int32_t count = self->spans + ORDER - 1;
    mnp_zero(work->band, (ptrdiff_t)count * ORDER);
    mnp_zero(work->controls, (ptrdiff_t)count * work->size);
    mnp_zero(work->errors, self->spans);
    for_each_stretch(self, integrate);
    const int32_t held = hold_ends(self);
    mnp_band_factor(work->band, count, ORDER);
    mnp_band_solve(work->band, count, ORDER, work->controls, work->size);
    for (int32_t i = 0; i < count; i++)
        for (int32_t j = 0; j < work->size; j++) {
            double *c = control(self, i) + j;
            if (i < held && !mnp_is_within(*c, work->lower[j], work->upper[j]))
                work->errors[i > 1 && self->spans > 1] = work->errors[0] = INFINITY;
            *c = mnp_clip(*c, work->lower[j], work->upper[j]);
        }
}

static double distance(const double *a, const double *b, int32_t size) {
    double square = 0;
    for (int32_t j = 0; j < size; j++)
        square += (a[j] - b[j]) * (a[j] - b[j]);
    return sqrt(square);
}

/* Samples up to `to`; the stretch before has sampled `from`. */
static void find_error(section *self, int32_t span, int32_t waypoint, double from, double to) {
    if (self->timed && to < place(self, waypoint + 1))
        return;
    const double length = break_at(self, span + 1) - break_at(self, span);
    const int samples = self->timed ? 1 : (int)ceil(SAMPLES_PER_SPAN * (to - from) / length);
    const bool starts_span = !self->timed && from == break_at(self, span);
    for (int k = 0; k < samples + starts_span; k++) {
        const double s = to - (to - from) * k / samples;
        const double error =
            distance(evaluate(self, span, s, 0), polyline_at(self, waypoint, s), self->work->size);
        self->work->errors[span] = mnp_greater(self->work->errors[span], error);
    }
}

/* Between samples h apart the error grows by at most h² |q″| / 8. What only keeps a quaternion on
 * its sphere does not count. */
static double error_between_samples(const section *self, int32_t span) {
    const double h = (break_at(self, span + 1) - break_at(self, span)) / SAMPLES_PER_SPAN;
    double square = 0;
    for (int32_t end = span; end <= span + 1; end++) {
        const double *second = evaluate(self, span, break_at(self, end), 2);
        double radial = 0;
        if (self->waypoints->has_pose) {
            const double *point = evaluate(self, span, break_at(self, end), 0);
            const int32_t w = self->work->size - 1, j = MNP_ROTATION_CHANNEL;
            radial = (mnp_dot3(point + j, second + j) + point[w] * second[w]) / 2;
        }
        square = mnp_greater(square, mnp_dot(second, second, self->work->size) - radial * radial);
    }
    return h * h * sqrt(square) / 8;
}

static int32_t count_poor_spans(section *self) {
    int32_t count = 0;
    for_each_stretch(self, find_error);
    for (int32_t span = 0; span < self->spans; span++) {
        self->work->errors[span] += self->timed ? 0 : error_between_samples(self, span);
        count += self->work->errors[span] > self->work->tolerance;
    }
    return count;
}

/* False if a span is too short to halve. */
static bool halve_poor_spans(section *self, int32_t count) {
    double *breaks = self->work->breaks;
    int32_t span = self->spans - 1;
    for (self->spans += count; count > 0; span--) {
        const double low = breaks[span], high = breaks[span + 1];
        breaks[span + 1 + count] = high;
        if (self->work->errors[span] <= self->work->tolerance)
            continue;
        if (high - low < 1e-12 * high)
            return false;
        breaks[span + count--] = (low + high) / 2;
    }
    return true;
}

/* Breaks at a corner and at the distance d to either side round it within d |Δq′| / 6, and leave
 * the segments straight. Halving would take dozens of spans to get there. */
static void break_at_corners(section *self) {
    const mnp_spline *spline = self->waypoints;
    for (int32_t i = self->first + 1; i < self->last && self->spans + 4 <= self->max_spans; i++) {
        const double l = spline->knots[i - 1].duration, r = spline->knots[i].duration;
        double square = 0;
        for (int32_t j = 0; l > 0 && r > 0 && j < spline->channel_count; j++) {
            const double turn =
                mnp_pieces(spline, i)[j].step / r - mnp_pieces(spline, i - 1)[j].step / l;
            square += turn * turn;
        }
        const double d = 5.5 * self->work->tolerance / sqrt(square);
        for (int k = -1; k <= 1 && d < 0.4 * mnp_lesser(l, r) && d > 1e-12 * place(self, i); k++)
            self->work->breaks[++self->spans] = place(self, i) + k * d;
    }
}

static bool fit(section *self) {
    mnp_knot *knots = self->waypoints->knots;
    for (int32_t i = self->first; i < self->last; i++)
        knots[i].time = place(self, i);
    self->work->breaks[self->spans = 0] = 0;
    /* Each end at rest holds three control points. */
    for (int k = 1; self->timed && k < 3; k++)
        self->work->breaks[++self->spans] = place(self, self->last) * k / 3;
    if (!self->timed)
        break_at_corners(self);
    self->work->breaks[++self->spans] = place(self, self->last);
    find_range(self);
    for (int round = 0; round < MAX_ROUNDS && self->spans <= self->max_spans; round++) {
        solve(self);
        const int32_t poor = count_poor_spans(self);
        if (poor == 0)
            return true;
        if (self->spans + poor > self->max_spans || !halve_poor_spans(self, poor))
            break;
    }
    return false;
}

static int32_t advance(const section *self, int32_t span, double s) {
    while (span + 1 < self->spans && break_at(self, span + 1) <= s)
        span++;
    return span;
}

/* Noise lengthens the chords unevenly, which short spans would have to follow. The chords of the
 * fitted curve are free of it. Leaves them in `length`, and tells whether they are shorter. */
static bool measure_fitted_chords(section *self) {
    double total = 0, *last = self->work->target;
    polyline(self, self->first, 0);
    for (int32_t i = self->first, span = 0; i < self->last; i++) {
        mnp_knot *knot = self->waypoints->knots + i;
        span = advance(self, span, place(self, i + 1));
        const double *point = evaluate(self, span, place(self, i + 1), 0);
        knot->length = 0.999 * distance(point, last, self->work->size) + 0.001 * knot->duration;
        total += knot->length;
        mnp_copy(point, self->work->size, last);
    }
    return total < 0.99 * place(self, self->last);
}

static bool fit_path(section *self) {
    bool fitted = fit(self);
    for (int k = 0; k < MAX_CORRECTIONS && fitted && self->last - self->first > self->spans &&
                    measure_fitted_chords(self);
         k++) {
        for (int32_t i = self->first; i < self->last; i++)
            self->waypoints->knots[i].duration = self->waypoints->knots[i].length;
        fitted = fit(self);
    }
    return fitted;
}

static void write_knot(const double *point, mnp_spline *spline, int32_t knot) {
    for (int32_t j = 0; j < spline->channel_count; j++)
        mnp_pieces(spline, knot)[j] = (mnp_piece){.c = {point[j]}};
    if (!spline->has_pose)
        return;
    const double *p = point + MNP_ROTATION_CHANNEL;
    mnp_quaternion_read((double[]){p[0], p[1], p[2], point[spline->channel_count]},
                        spline->knots[knot].quaternion);
    for (int j = 0; j < 3; j++)
        mnp_pieces(spline, knot)[MNP_ROTATION_CHANNEL + j].c[0] = 0;
}

/* For a quaternion p of any length, ω = 2 p′ p̄ / |p|² and ω′ = (2 p″ p̄ − 2 ω p · p′) / |p|². */
static void angular_rates(const section *self, int32_t span, double s, mnp_rates *rates) {
    double p[3][4], products[3][3];
    for (int d = 0; d < 3; d++) {
        const double *point = evaluate(self, span, s, d);
        mnp_copy(point + MNP_ROTATION_CHANNEL, 3, p[d]);
        p[d][3] = point[self->work->size - 1];
        for (int j = 0; j < 3; j++)
            products[d][j] = p[0][3] * p[d][j] - p[d][3] * p[0][j];
        mnp_add_cross(p[0], p[d], products[d]);
    }
    const double scale = 2 / mnp_dot(p[0], p[0], 4);
    for (int j = 0; j < 3; j++) {
        rates[j].v = scale * products[1][j];
        rates[j].a = scale * (products[2][j] - rates[j].v * mnp_dot(p[0], p[1], 4));
    }
}

/* Appends a knot at `point` and the straight piece of length h that leads there. */
static mnp_piece *append(mnp_spline *path, const double *point, double h, bool stop) {
    mnp_knot *knot = path->knots + path->count;
    write_knot(point, path, path->count);
    mnp_spline_find_steps(path, path->count - 1);
    knot[-1].duration = h;
    knot->duration = 1;
    knot->stop = stop;
    knot->time = stop ? 0 : knot[-1].time + h;
    return mnp_pieces(path, path->count++ - 1);
}

static void append_span(const section *self, int32_t span, mnp_spline *path) {
    const double from = break_at(self, span), to = break_at(self, span + 1), h = to - from;
    const bool last = span + 1 == self->spans;
    mnp_piece *pieces =
        append(path, last ? polyline(self, self->last, 0) : evaluate(self, span, to, 0), h, last);
    const double *first = evaluate(self, span, from, 1), *second = evaluate(self, span, from, 2);
    for (int32_t j = 0; j < path->channel_count; j++)
        mnp_set3(pieces[j].c + 1, h * first[j], h * h * second[j] / 2, 0);
    second = evaluate(self, span, to, 2);
    for (int32_t j = 0; j < path->channel_count; j++)
        pieces[j].c[3] = h * h * second[j] / 6 - pieces[j].c[2] / 3;
    if (path->has_pose) {
        mnp_rates start[3], end[3];
        angular_rates(self, span, from, start);
        angular_rates(self, span, to, end);
        mnp_rotation_shape(pieces + MNP_ROTATION_CHANNEL, h, start, end);
    }
}

static bool is_long(const mnp_spline *spline, int32_t knot, double tolerance) {
    double square = 0;
    for (int32_t j = 0; knot >= 0 && j < spline->channel_count; j++)
        square += mnp_pieces(spline, knot)[j].step * mnp_pieces(spline, knot)[j].step;
    return square > 4 * tolerance * tolerance;
}

/* A recording repeats its values where it moves by less than its resolution. Two points that each
 * are off by the tolerance may be twice that apart. */
static void drop_stops_in_noise(mnp_spline *spline, double tolerance) {
    for (int32_t first = 0, last = 0; first + 1 < spline->count; first = ++last) {
        while (last + 1 < spline->count && mnp_spline_repeats(spline, last))
            last++;
        if (is_long(spline, first - 1, tolerance) || is_long(spline, last, tolerance))
            continue;
        for (int32_t i = first; i <= last; i++)
            spline->knots[i].stop = i == 0 || i + 1 == spline->count;
    }
}

static bool next_section(section *self) {
    self->first = self->last;
    if (self->first + 1 == self->waypoints->count)
        return false;
    do
        self->last++;
    while (!self->waypoints->knots[self->last].stop);
    return true;
}

bool mnp_path_smooth(mnp_smoother *smoother, mnp_spline *waypoints, mnp_departure departure,
                     mnp_spline *path) {
    drop_stops_in_noise(waypoints, smoother->tolerance);
    mnp_path_measure(waypoints);
    section self = {.work = smoother, .waypoints = waypoints, .departure = departure};
    path->count = 1;
    path->knots[0] = (mnp_knot){.stop = true};
    write_knot(polyline(&self, 0, 0), path, 0);
    for (; next_section(&self); self.departure.tangent = NULL) {
        self.max_spans = smoother->capacity - path->count;
        const bool pause = place(&self, self.last) == 0;
        if (self.max_spans < 1 || (!pause && !fit_path(&self)))
            return false;
        if (pause)
            append(path, polyline(&self, self.last, 0), 0, true);
        for (int32_t span = 0; !pause && span < self.spans; span++)
            append_span(&self, span, path);
    }
    return true;
}

void mnp_smooth_in_time(mnp_smoother *smoother, mnp_spline *waypoints) {
    drop_stops_in_noise(waypoints, smoother->tolerance);
    section self = {
        .work = smoother, .waypoints = waypoints, .max_spans = smoother->capacity, .timed = true};
    while (next_section(&self)) {
        if (self.last - self.first < 2 || !fit(&self))
            continue;
        for (int32_t i = self.first + 1, span = 0; i < self.last; i++) {
            span = advance(&self, span, place(&self, i));
            write_knot(evaluate(&self, span, place(&self, i), 0), waypoints, i);
        }
    }
    for (int32_t i = 0; i + 1 < waypoints->count; i++)
        mnp_spline_find_steps(waypoints, i);
}
