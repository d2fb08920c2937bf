/* Limits: each type turns its part of the robot's limits into inequalities on the motion u. The
 * table of types is in limit.c. See docs/theory/limits.md. */
#ifndef MNP_CONTROLLER_LIMITS_LIMIT_H
#define MNP_CONTROLLER_LIMITS_LIMIT_H

#include "controller/context.h"
#include "controller/distances.h"
#include "controller/torque_map.h"
#include "hqp/problem.h"

/* The order of firmness. A coordinate's limits of position, speed and acceleration make one row, in
 * which they yield in that order. A servo's acceleration never does: its drive clips the command.
 */
enum {
    MNP_MIN_FORCE_FIRMNESS, /* of a contact */
    MNP_DISTANCE_FIRMNESS,
    MNP_JOINT_FIRMNESS, /* of the coordinates that forces move */
    MNP_SERVO_FIRMNESS,
    MNP_EFFORT_BESIDE_CONES_FIRMNESS
};

/* Efforts never yield, unless they contradict the cones. The drives then clip them. */
static inline int32_t mnp_effort_firmness(const mnp_torque_map *map) {
    return mnp_has_contacts(map->contacts) ? MNP_EFFORT_BESIDE_CONES_FIRMNESS : MNP_NEVER_YIELDS;
}

/* What the functions of one type are given. */
typedef struct {
    const mnp_control_context *context;
    const mnp_distances *distances;
    mnp_torque_map *torque_map;
    int32_t kind; /* for its rows' sources */
    void *memory; /* its own, from allocate() */
} mnp_limit;

typedef struct {
    /* The bits 1 << MANIP_LIMIT_* of the values that it keeps for each coordinate, their defaults,
     * and which values a user may set. 0 and NULL if it keeps none; NULL accepts all above zero. */
    uint32_t values;
    void (*set_defaults)(const mnp_control_context *context);
    bool (*accepts)(const mnp_control_context *context, int32_t limit, int32_t coordinate,
                    double value);

    /* Its own memory, of zeros, or NULL while the arena measures. May be NULL. */
    void *(*allocate)(mnp_arena *arena, int32_t nv);

    /* The maximum number of rows that it appends. Nothing checks that it keeps to this. */
    int64_t (*max_rows)(const mnp_limit *self);

    /* Appends its rows. Returns MANIP_OUTSIDE_LIMIT if the robot is already past the limit. */
    manip_status (*append)(const mnp_limit *self, mnp_pass pass, mnp_hqp_inequalities *rows);

    /* Appends rows on a displacement from here, which zero keeps. May be NULL. */
    void (*append_room)(const mnp_limit *self, mnp_hqp_inequalities *rows);

    /* For rows that are costly to form, or NULL: whether `motion` keeps them. They are then formed
     * only in a pass that needs the QP. The torque map has the torques of `solution`, which is
     * itself the first `motion` that is asked about. */
    bool (*holds)(const mnp_limit *self, mnp_pass pass, const double *solution,
                  const double *motion);

    /* The MANIP_LIMIT_* that gave `bound`, on the lower (-1) or upper (1) side of a row whose
     * source has `coordinate` as its index. NULL if its rows are no coordinate's. */
    int32_t (*identify)(const mnp_limit *self, mnp_pass pass, int32_t coordinate, int side,
                        double bound);

    /* After a step that has succeeded with `motion` (nv), or NULL. What it remembers from there is
     * void while the context is not `started`. */
    void (*commit)(const mnp_limit *self, const double *motion);
} mnp_limit_type;

typedef struct {
    mnp_limit *each;     /* one for each type */
    int32_t active_rows; /* that are no coordinate's: the maximum over this step's passes */
} mnp_limits;

/* Also gives the context its arrays of values. */
void mnp_limits_allocate(mnp_limits *limits, mnp_control_context *context, mnp_arena *arena);

/* Sets the default values. The three must stay in place. */
void mnp_limits_set_up(mnp_limits *limits, const mnp_control_context *context,
                       const mnp_distances *distances, mnp_torque_map *torque_map);

/* Whether `limit` is a MANIP_LIMIT_*, and `coordinate` exists. */
bool mnp_limit_exists(const mnp_control_context *context, int32_t limit, int32_t coordinate);

/* For a limit that exists. */
manip_status mnp_limit_set(const mnp_control_context *context, int32_t limit, int32_t coordinate,
                           double value);

int64_t mnp_limits_max_rows(const mnp_limits *limits);

/* Starts `rows` anew, with all but the costly ones. Returns flags. */
manip_status mnp_limits_write_rows(mnp_limits *limits, mnp_pass pass, mnp_hqp_inequalities *rows);

/* Starts `rows` anew, for a displacement. */
void mnp_limits_write_room(mnp_limits *limits, mnp_hqp_inequalities *rows);

/* Whether `motion` keeps the costly rows, and then those rows themselves. */
bool mnp_limits_costly_rows_hold(mnp_limits *limits, mnp_pass pass, const double *solution,
                                 const double *motion);
manip_status mnp_limits_append_costly_rows(mnp_limits *limits, mnp_pass pass,
                                           mnp_hqp_inequalities *rows);

/* Adds the rows that hold the problem's solution to the context's `active_limits`, or counts them.
 */
void mnp_limits_mark_active(mnp_limits *limits, mnp_pass pass, const mnp_hqp_problem *problem);

void mnp_limits_commit(mnp_limits *limits, const double *motion);

#endif
