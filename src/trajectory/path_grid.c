/* Lays the grid of a time law. A long piece of the path is divided, and short ones are joined, so
 * that intervals last about equally long and none turns far. */
#include "base/ranges.h"
#include "trajectory/path_timing.h"

/* Between two stops: to leave, to turn the acceleration round, and to arrive. */
enum { MIN_SECTION_INTERVALS = 3 };

/* The change of q′ in one interval, in radians, while the capacity allows. */
static const double max_turn = 0.2;

/* With limits of jerk, the ratio of two neighbouring nodes' distances from a stop. */
static const double stop_grading = 1.25;

typedef struct {
    mnp_path_timer *timer;
    double per_time, per_turn; /* intervals */
    bool writing;
    int64_t count;
    const mnp_law_node *node; /* follows along the old law */
} layout;

/* Notes in each knot's workspace how long its piece lasts (`speed`) and how far it turns
 * (`length`), and returns the whole time. */
static double weigh_pieces(const mnp_path_timer *timer) {
    const mnp_spline *path = timer->path;
    const mnp_law_node *node = timer->law->nodes;
    double total = 0, start = 0;
    for (int32_t i = 0; i + 1 < path->count; i++) {
        mnp_knot *knot = path->knots + i;
        double squares[3] = {0}, end = start + knot->duration;
        for (int32_t j = 0; j < path->channel_count; j++) {
            /* q″ at the ends, and how far it strays from a line between them. */
            const double *c = mnp_pieces(path, i)[j].c;
            const double terms[] = {2 * c[2], 2 * c[2] + 6 * c[3] + 12 * c[4] + 20 * c[5],
                                    fabs(3 * c[4] + 7.5 * c[5]) + fabs(c[5])};
            for (int k = 0; k < 3; k++)
                squares[k] += terms[k] * terms[k];
        }
        const double turn = (sqrt(squares[0]) + sqrt(squares[1])) / 2 + sqrt(squares[2]);
        knot->length = knot->duration > 0 ? turn / knot->duration : 0;
        if (timer->law->count > 0) {
            while (!node[1].interval.stop && (knot[1].stop || node[1].interval.s <= knot[1].time))
                node++;
            end = knot[1].stop
                      ? (++node)->time
                      : node->time + mnp_law_time_to(node, knot[1].time - node->interval.s);
        }
        knot->best_duration = start;
        knot->speed = mnp_greater(end - start, 0);
        total = start = end;
    }
    return total;
}

static double weight(const layout *self, const mnp_knot *knot) {
    return mnp_greater(self->per_time * knot->speed, self->per_turn * knot->length);
}

static void add_node(layout *self, int32_t piece, double s, double expected, bool stop) {
    if (self->writing)
        self->timer->grid[self->count] = (mnp_grid_node){
            .interval = {.s = s, .piece = piece, .stop = stop}, .expected = expected};
    self->count++;
}

/* Where the old law is at a fraction of a piece's time, and its x there. */
static double old_place(layout *self, const mnp_knot *knot, double fraction, double *x) {
    const mnp_time_law *law = self->timer->law;
    *x = -1;
    if (law->count == 0)
        return fraction * knot->duration;
    const double time = knot->best_duration + fraction * knot->speed;
    while (self->node < law->nodes + law->count - 1 && self->node[1].time <= time)
        self->node++;
    const mnp_law_node *node = self->node;
    const double t = time - node->time, speed = sqrt(node->x) + node->u * t;
    *x = speed * speed;
    return node->interval.s - knot->time + t * (sqrt(node->x) + speed) / 2;
}

/* A share of even spacing keeps the nodes apart where the old law's times have no digits left. */
static void divide_piece(layout *self, int32_t piece, int64_t parts) {
    const mnp_knot *knot = self->timer->path->knots + piece;
    if (!self->writing) {
        self->count += parts;
        return;
    }
    double offset = 0, x = 0;
    for (int64_t k = 0; k < parts; k++) {
        const double fraction = (double)k / (double)parts;
        const double place = old_place(self, knot, fraction, &x);
        offset = k > 0 ? mnp_clip(place, offset, knot->duration) : 0;
        add_node(self, piece, knot->time + 0.999 * offset + 0.001 * fraction * knot->duration, x,
                 k == 0 && knot->stop);
    }
}

/* Divides the pieces from `first` to `end` evenly by distance. */
static void divide_evenly(layout *self, int32_t first, int32_t end, int64_t parts) {
    const mnp_knot *knots = self->timer->path->knots;
    const double length = knots[end - 1].time + knots[end - 1].duration;
    for (int64_t k = 0; k < parts; k++) {
        const double s = length * (double)k / (double)parts;
        while (first + 1 < end && knots[first + 1].time <= s)
            first++;
        add_node(self, first, s, -1, k == 0);
    }
}

/* The pieces from one stop to the next. */
static void divide_section(layout *self, int32_t first, int32_t end) {
    const mnp_knot *knots = self->timer->path->knots;
    const double length = knots[end - 1].time + knots[end - 1].duration;
    if (length == 0) {
        add_node(self, first, 0, -1, true);
        return;
    }
    const int64_t before = self->count;
    double gathered = INFINITY, last = -INFINITY;
    for (int32_t i = first; i < end; i++) {
        const double own = weight(self, knots + i), s = knots[i].time;
        /* The places s have too few digits for an interval that is shorter still. */
        const bool apart = mnp_lesser(s - last, length - s) > 1e-11 * s;
        if (apart && (gathered + own / 2 >= 1 || own >= 1)) {
            const double most = s > 0 ? knots[i].duration / (1e-11 * s) : INFINITY;
            const double least = end - first == 1 ? MIN_SECTION_INTERVALS : 1;
            const int64_t parts = (int64_t)mnp_greater(mnp_lesser(own + 0.5, most), least);
            divide_piece(self, i, parts);
            gathered = own >= 1 ? INFINITY : 0;
            last = s;
        }
        gathered += own;
    }
    if (self->count - before < MIN_SECTION_INTERVALS) {
        self->count = before;
        divide_evenly(self, first, end, MIN_SECTION_INTERVALS);
    }
}

static int64_t divide_path(layout *self) {
    const mnp_spline *path = self->timer->path;
    self->count = 0;
    for (int32_t first = 0, end = 1; end < path->count; end++)
        if (path->knots[end].stop) {
            divide_section(self, first, end);
            first = end;
        }
    add_node(self, path->count - 1, 0, -1, true);
    return self->count - 1;
}

static void describe_intervals(mnp_path_timer *timer) {
    for (int32_t i = 0; i <= timer->count; i++) {
        mnp_grid_node *node = timer->grid + i;
        mnp_interval *interval = &node->interval;
        node->margin = 1;
        node->cap = INFINITY;
        node->stale = node->moved = true;
        interval->kind = MNP_PAUSING;
        if (i == timer->count)
            break;
        const mnp_interval *next = &node[1].interval;
        const mnp_knot *last = timer->path->knots + next->piece - next->stop;
        interval->length = (next->stop ? last->time + last->duration : next->s) - interval->s;
        if (interval->length == 0)
            continue;
        const bool leaves = interval->stop && (i > 0 || timer->start_x == 0);
        interval->kind = MNP_MOVING;
        if (timer->smooth && (leaves || next->stop))
            interval->kind = leaves ? MNP_LEAVING : MNP_ARRIVING;
    }
}

/* The distance from an interval to the nearer stop, negative if that lies ahead. */
static double stop_distance(const mnp_path_timer *timer, int32_t i, int32_t section_start,
                            double ahead) {
    const double behind =
        section_start == 0 && timer->start_x > 0 ? INFINITY : timer->grid[i].interval.s;
    return behind < ahead ? behind : -ahead;
}

/* Splits each interval into parts whose distances from the nearer stop differ by at most `ratio`.
 * Returns the new count; the nodes are only written if that is given as `total`. */
static int32_t split_near_stops(mnp_path_timer *timer, double ratio, int32_t total) {
    int32_t count = 0, start = timer->count;
    double ahead = 0;
    if (total > 0)
        timer->grid[total] = timer->grid[timer->count];
    for (int32_t i = timer->count - 1; i >= 0; i--) {
        while (start > i || (start > 0 && !timer->grid[start].interval.stop))
            start--;
        mnp_grid_node node = timer->grid[i];
        const mnp_interval old = node.interval;
        const double distance = stop_distance(timer, i, start, ahead);
        const double growth = distance != 0 ? log1p(old.length / fabs(distance)) : 0;
        const int32_t parts =
            fabs(distance) < 1e-9 * old.s ? 1 : 1 + (int32_t)(growth / log(ratio));
        for (int32_t k = 0; k < parts && total > 0; k++) {
            const double part = expm1(growth * (distance > 0 ? k : parts - k) / parts);
            if (k > 0)
                node.interval.s = old.s + distance * part + (distance > 0 ? 0 : old.length);
            node.interval.stop &= k == 0;
            for (const mnp_knot *next = timer->path->knots + node.interval.piece + 1;
                 k > 0 && !next->stop && next->time <= node.interval.s; next++)
                node.interval.piece++;
            timer->grid[total - count - parts + k] = node;
        }
        count += parts;
        ahead = old.stop ? 0 : ahead + old.length;
    }
    return count;
}

/* Under a constant jerk from rest x grows as s^(4/3), which a parabola follows only over a small
 * part of the distance from the stop. */
static void grade_near_stops(mnp_path_timer *timer, int32_t capacity) {
    for (int k = 0; k < 3; k++) {
        const double ratio = pow(stop_grading, 1 << k);
        const int32_t total = split_near_stops(timer, ratio, 0);
        if (total <= capacity) {
            timer->count = split_near_stops(timer, ratio, total);
            describe_intervals(timer);
            return;
        }
    }
}

bool mnp_lay_grid(mnp_path_timer *timer, double intervals, int32_t capacity) {
    const double total = weigh_pieces(timer);
    layout self = {
        timer, total > 0 ? intervals / total : 0, 1 / max_turn, false, 0, timer->law->nodes};
    if (!mnp_is_sane(total))
        return false;
    for (int round = 0; divide_path(&self) > capacity; round++) {
        const double factor = round < 20 ? 0.95 * capacity / (double)self.count : 0;
        if (round > 20)
            return false;
        self.per_time *= factor;
        self.per_turn *= factor;
    }
    self.writing = true;
    timer->count = (int32_t)divide_path(&self);
    describe_intervals(timer);
    if (timer->smooth && timer->limits.has_jerk)
        grade_near_stops(timer, capacity);
    return true;
}
