/* Lays the grid of a time law. A long piece of the path is divided, and short ones are joined, so
 * that intervals last about equally long and none turns far. */
#include "base/ranges.h"
#include "trajectory/path_timing.h"

/* Between two stops: to leave, to turn the acceleration round, and to arrive. */
enum { MIN_SECTION_INTERVALS = 3 };

/* The change of q′ in one interval, in radians, while the capacity allows. */
static const double max_turn = 0.2;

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
            end = knot[1].stop ? (++node)->time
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

bool mnp_lay_grid(mnp_path_timer *timer, double intervals, int32_t capacity) {
    const double total = weigh_pieces(timer);
    layout self = {timer, total > 0 ? intervals / total : 0, 1 / max_turn, false, 0,
                   timer->law->nodes};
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
    return true;
}
