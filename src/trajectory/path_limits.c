/* Turns limits of acceleration and effort into rows along a path. On q(s),
 *
 *     v = q′ √x,    a = q′ u + q″ x,    load = M q′ u + (M q″ + C(q′) q′) x + g. */
#include "trajectory/path_limits.h"

#include "base/ranges.h"
#include "dynamics/friction.h"
#include "dynamics/queries.h"

/* The acceleration of a pose lies in the plane of q′ and q″, where a polygon of twice this many
 * sides replaces the circle of its limit. */
enum { POLYGON_ROWS = 6 };

void mnp_path_limits_allocate(mnp_path_limits *limits, bool has_pose, mnp_arena *arena) {
    const int32_t count = limits->channel_count;
    limits->max_rows = count * (limits->model ? 3 : 1) + (has_pose ? 2 * POLYGON_ROWS : 0);
    limits->rows = mnp_arena_alloc(arena, limits->max_rows, sizeof *limits->rows);
    limits->lower = mnp_arena_numbers(arena, limits->max_rows);
    limits->upper = mnp_arena_numbers(arena, limits->max_rows);
    double **vectors[] = {&limits->efforts, &limits->jerks,     &limits->inverse_velocities,
                          &limits->q,       &limits->direction, &limits->friction};
    mnp_arena_vectors(arena, count, vectors, MNP_COUNT(vectors));
}

mnp_station mnp_station_allocate(const mnp_path_limits *limits, mnp_arena *arena) {
    const ptrdiff_t n = limits->channel_count, r = limits->max_rows;
    double *at = mnp_arena_numbers(arena, 7 * n + 4 * r);
    if (!at)
        return (mnp_station){0};
    double *rows = at + 7 * n;
    return (mnp_station){at,           at + n,     at + 2 * n, at + 3 * n, at + 4 * n,
                         at + 5 * n,   at + 6 * n, rows,       rows + r,   rows + 2 * r,
                         rows + 3 * r, 0,          0};
}

static void add_row(mnp_path_limits *limits, int32_t kind, int32_t channel, double limit,
                    double gain) {
    limits->lower[limits->row_count] = -1;
    limits->upper[limits->row_count] = 1;
    limits->rows[limits->row_count++] =
        (mnp_limit_row){.name = {kind, channel}, .scale = 1 / limit, .gain = gain};
}

/* A speed at which only dry friction acts. */
static const double creep = 1e-100;

static void find_friction(mnp_path_limits *limits, double speed) {
    for (int32_t j = 0; j < limits->channel_count; j++)
        limits->direction[j] = speed;
    mnp_friction_forces(limits->model, limits->direction, NULL, 0, limits->friction);
}

static bool has_coupled_friction(const manip_model *model) {
    for (int32_t joint = 0; joint < model->tree.count; joint++) {
        const mnp_friction *friction = &model->joint_info[joint].friction;
        if (model->map.starts[joint + 1] - model->map.starts[joint] > 1 &&
            (friction->coulomb != 0 || friction->viscous != 0))
            return true;
    }
    return false;
}

/* Reads each coordinate's friction off its forces at rest, creeping and at unit speed. */
static void list_friction(mnp_path_limits *limits) {
    mnp_limit_row *first = limits->rows + limits->acceleration_rows;
    const mnp_limit_row *end = limits->rows + limits->row_count;
    limits->directed = limits->coupled_friction = has_coupled_friction(limits->model);
    find_friction(limits, 0);
    for (mnp_limit_row *row = first; row < end; row++) {
        row->offset = row->scale * limits->friction[row->name.channel];
        limits->lower[row - limits->rows] -= row->offset;
        limits->upper[row - limits->rows] -= row->offset;
    }
    find_friction(limits, creep);
    for (mnp_limit_row *row = first; row < end; row++) {
        row->coulomb = row->scale * limits->friction[row->name.channel] - row->offset;
        limits->directed |= fabs(row->coulomb) > 1e-12 || row->name.kind == MNP_ROW_DRIVING_EFFORT;
    }
    find_friction(limits, 1);
    for (mnp_limit_row *row = first; row < end; row++)
        row->viscous =
            row->scale * limits->friction[row->name.channel] - row->offset - row->coulomb;
}

void mnp_path_limits_list(mnp_path_limits *limits, const mnp_spline *path, bool with_effort) {
    limits->row_count = 0;
    for (int32_t j = 0; j < path->channel_count; j++) {
        const bool of_pose = path->has_pose && j < MNP_POSE_CHANNELS;
        const double limit = path->channels[j].acceleration;
        for (int k = 0; k < (of_pose ? POLYGON_ROWS / 3 : isfinite(limit)); k++)
            add_row(limits, MNP_ROW_ACCELERATION, of_pose ? j / 3 * 3 : j, limit, 1);
        limits->inverse_velocities[j] = 1 / path->channels[j].velocity;
    }
    limits->acceleration_rows = limits->row_count;
    for (int32_t j = 0; with_effort && j < path->channel_count; j++) {
        if (isinf(limits->efforts[j]))
            continue;
        const double driving = 1 + mnp_drive_loss(limits->model, j, 1, 1, 0);
        const double driven = 1 + mnp_drive_loss(limits->model, j, 1, -1, 0);
        add_row(limits, MNP_ROW_EFFORT, j, limits->efforts[j], driven);
        if (driving != driven)
            add_row(limits, MNP_ROW_DRIVING_EFFORT, j, limits->efforts[j], driving);
    }
    limits->has_effort = limits->row_count > limits->acceleration_rows;
    limits->has_friction = limits->has_effort && mnp_has_friction(limits->model);
    limits->directed = limits->coupled_friction = false;
    if (limits->has_friction)
        list_friction(limits);
}

/* The polygon has a corner along q′, so a straight path loses nothing. */
static void add_polygon(const mnp_path_limits *limits, int32_t row, mnp_station *station) {
    /* The normals of its sides, at 15°, 45° and 75°, over cos 15°. */
    static const double normals[] = {1, 0.7320508075688772, 0.2679491924311227};
    const int32_t j = limits->rows[row].name.channel;
    const double *first = station->first + j, *second = station->second + j;
    const double length = sqrt(mnp_dot3(first, first)), scale = limits->rows[row].scale;
    const double along = length > 0 ? mnp_dot3(first, second) / length : 0;
    const double across = sqrt(mnp_greater(mnp_dot3(second, second) - along * along, 0));
    for (int k = 0; k < POLYGON_ROWS; k++) {
        const double cosine = normals[k % 3], sine = (k < 3 ? 1 : -1) * normals[2 - k % 3];
        station->a[row + k] = scale * cosine * length;
        station->b[row + k] = scale * (cosine * along + sine * across);
        station->d[row + k] = station->e[row + k] = 0;
    }
    mnp_set3(station->speeds + j, length * limits->inverse_velocities[j], 0, 0);
}

static void evaluate_pose(const mnp_path_limits *limits, const mnp_spline *path, int32_t piece,
                          double fraction, mnp_station *station) {
    mnp_spline_pose(path, piece, fraction, limits->q, station->first, station->second);
    add_polygon(limits, 0, station);
    add_polygon(limits, POLYGON_ROWS, station);
}

void mnp_station_kinematics(mnp_path_limits *limits, const mnp_spline *path, int32_t piece,
                            double fraction, mnp_station *station) {
    const double s = fraction;
    const mnp_piece *pieces = mnp_pieces(path, piece);
    const double rate = mnp_knot_rate(path->knots + piece);
    const int32_t count = path->channel_count;
    for (int32_t j = path->has_pose ? MNP_POSE_CHANNELS : 0; j < count; j++) {
        double value = 0, first = 0, second = 0;
        mnp_piece_evaluate(pieces + j, s, rate, &value, &first, &second);
        limits->q[j] = value;
        station->first[j] = first;
        station->second[j] = second;
        station->speeds[j] = fabs(first) * limits->inverse_velocities[j];
    }
    for (int32_t j = 0; limits->has_jerk && j < count; j++) {
        const double *c = pieces[j].c;
        station->third[j] = rate * rate * rate * (6 * c[3] + s * (24 * c[4] + s * 60 * c[5]));
    }
    if (path->has_pose)
        evaluate_pose(limits, path, piece, s, station);
    double top = 0;
    int32_t fastest = 0;
    for (int32_t j = 0; j < count; j++) {
        fastest = station->speeds[j] > top ? j : fastest;
        top = mnp_greater(top, station->speeds[j]);
    }
    station->top_speed = top;
    station->fastest = fastest;
    for (int32_t r = path->has_pose ? 2 * POLYGON_ROWS : 0; r < limits->acceleration_rows; r++) {
        const mnp_limit_row *row = limits->rows + r;
        station->a[r] = row->scale * station->first[row->name.channel];
        station->b[r] = row->scale * station->second[row->name.channel];
        station->d[r] = station->e[r] = 0;
    }
}

/* All three calls share the poses of one state. */
static void evaluate_dynamics(mnp_path_limits *limits, mnp_station *station) {
    const int32_t count = limits->channel_count;
    for (int32_t j = 0; j < count; j++)
        limits->direction[j] = station->first[j] + station->second[j];
    manip_state_set(limits->state, limits->q, station->first);
    mnp_inverse_dynamics(limits->state, station->second, station->c);
    mnp_inverse_dynamics(limits->state, limits->direction, station->m);
    mnp_gravity_forces(limits->state, station->g);
    for (int32_t j = 0; j < count; j++) {
        station->m[j] -= station->c[j];
        station->c[j] -= station->g[j];
    }
}

/* Friction at a vanishing speed along q′ + reach q″. */
static void find_dry_friction(mnp_path_limits *limits, const mnp_station *station, double reach) {
    for (int32_t j = 0; j < limits->channel_count; j++)
        limits->direction[j] = creep * (station->first[j] + reach * station->second[j]);
    mnp_friction_forces(limits->model, limits->direction, NULL, 0, limits->friction);
}

static void write_effort_rows(mnp_path_limits *limits, mnp_station *station) {
    double *viscous = limits->q;
    if (limits->coupled_friction) {
        find_dry_friction(limits, station, 0);
        mnp_friction_forces(limits->model, station->first, NULL, 0, viscous);
    }
    for (int32_t r = limits->acceleration_rows; r < limits->row_count; r++) {
        const mnp_limit_row *row = limits->rows + r;
        const int32_t j = row->name.channel;
        /* A drive that stands still loses nothing. */
        const bool still = station->first[j] == 0 && station->second[j] == 0;
        const double scale = still ? row->scale : row->scale * row->gain;
        station->a[r] = scale * station->m[j];
        station->b[r] = scale * station->c[j];
        station->d[r] = scale * station->g[j];
        station->e[r] = limits->coupled_friction ? row->scale * (viscous[j] - limits->friction[j])
                                                 : row->viscous * station->first[j];
    }
}

void mnp_station_evaluate(mnp_path_limits *limits, const mnp_spline *path, int32_t piece,
                          double fraction, mnp_station *station) {
    mnp_station_kinematics(limits, path, piece, fraction, station);
    if (!limits->has_effort)
        return;
    evaluate_dynamics(limits, station);
    write_effort_rows(limits, station);
}

static double sign(double x) {
    return (x > 0) - (x < 0);
}

/* For the directions from `least` to `most`, and the dry frictions from `low` to `high`. */
static inline void narrow(mnp_path_limits *limits, int32_t r, double least, double most, double low,
                          double high, bool first) {
    const bool driving = limits->rows[r].name.kind == MNP_ROW_DRIVING_EFFORT;
    const double lower = driving && least >= 0 ? -MNP_LARGEST : -1 - low;
    const double upper = driving && most <= 0 ? MNP_LARGEST : 1 - high;
    limits->lower[r] = first ? lower : mnp_greater(limits->lower[r], lower);
    limits->upper[r] = first ? upper : mnp_lesser(limits->upper[r], upper);
}

void mnp_path_limits_bound(mnp_path_limits *limits, const mnp_station *station, double before,
                           double after, bool first) {
    for (int32_t r = limits->acceleration_rows; !limits->coupled_friction && r < limits->row_count;
         r++) {
        const mnp_limit_row *row = limits->rows + r;
        const double rate = station->first[row->name.channel],
                     bend = station->second[row->name.channel];
        const double a = rate - before * bend, b = rate + after * bend;
        const double least = mnp_lesser(a, b), most = mnp_greater(a, b);
        narrow(limits, r, least, most, row->offset + row->coulomb * sign(least),
               row->offset + row->coulomb * sign(most), first);
    }
    for (int k = 0; limits->coupled_friction && k < 3; k++) {
        find_dry_friction(limits, station, k == 0 ? -before : (k - 1) * after);
        for (int32_t r = limits->acceleration_rows; r < limits->row_count; r++) {
            const int32_t j = limits->rows[r].name.channel;
            const double dry = limits->rows[r].scale * limits->friction[j];
            narrow(limits, r, limits->direction[j], limits->direction[j], dry, dry,
                   first && k == 0);
        }
    }
}

double mnp_static_load(mnp_path_limits *limits, const mnp_station *station, bool creeping,
                       int32_t *channel) {
    for (int32_t j = 0; j < limits->channel_count; j++)
        limits->direction[j] = creeping ? creep * station->first[j] : 0;
    mnp_friction_forces(limits->model, limits->direction, station->g, 0, limits->friction);
    double largest = 0;
    for (int32_t j = 0; j < limits->channel_count; j++) {
        const double load = fabs(station->g[j] + limits->friction[j]) / limits->efforts[j];
        *channel = load > largest ? j : *channel;
        largest = mnp_greater(largest, load);
    }
    return largest;
}
