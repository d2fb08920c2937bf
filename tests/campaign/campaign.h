/* The campaign: closed-loop runs that combine the controller's features at random, and what must
 * hold in each. See docs/development/campaign.md. */
#ifndef TEST_CAMPAIGN_CAMPAIGN_H
#define TEST_CAMPAIGN_CAMPAIGN_H

#include "controller/legged.h"

/* Each feature with its chance. A run without any is the project's arm on a fixed base, with
 * default options and one target for its tool. */
#define FEATURE_TABLE(ROW)                                                                         \
    ROW(RANDOM_TREE, 0.4)                                                                          \
    ROW(MAKERS_ARM, 0.6)                                                                           \
    ROW(MIMICS, 0.3)                                                                               \
    ROW(PASSIVE_JOINT, 0.1)                                                                        \
    ROW(PLANAR_BASE, 0.5)                                                                          \
    ROW(DIFFERENTIAL, 0.35)                                                                        \
    ROW(BASE_AXES, 0.4)                                                                            \
    ROW(FLOATING_BASE, 0.25)                                                                       \
    ROW(BASE_LIMITS, 0.8)                                                                          \
    ROW(OTHER_LAW, 0.6)                                                                            \
    ROW(SERVOED_JOINTS, 0.15)                                                                      \
    ROW(SLOW_LOOP, 0.75)                                                                           \
    ROW(BASE_LAG, 0.5)                                                                             \
    ROW(JOINT_LAG, 0.2)                                                                            \
    ROW(ACCELERATION_LIMITS, 0.3)                                                                  \
    ROW(LOWER_EFFORTS, 0.25)                                                                       \
    ROW(NARROW_RANGES, 0.25)                                                                       \
    ROW(PAYLOAD, 0.25)                                                                             \
    ROW(OVERLOAD, 0.04)                                                                            \
    ROW(SINGULAR_START, 0.1)                                                                       \
    ROW(OUTSIDE_START, 0.04)                                                                       \
    ROW(MOVING_START, 0.3)                                                                         \
    ROW(POSITION_ONLY, 0.5)                                                                        \
    ROW(MAX_SPEED, 0.3)                                                                            \
    ROW(IMPEDANCE, 0.1)                                                                            \
    ROW(SECOND_PRIORITY, 0.4)                                                                      \
    ROW(FORCE_ROW, 0.15)                                                                           \
    ROW(TABLE, 0.5)                                                                                \
    ROW(NO_SENSOR, 0.3)                                                                            \
    ROW(OBSTACLES, 0.3)                                                                            \
    ROW(TARGET_JUMPS, 0.5)                                                                         \
    ROW(UNREACHABLE, 0.25)                                                                         \
    ROW(SWITCHING, 0.25)                                                                           \
    ROW(POSITION_DRIVES, 0.3)                                                                      \
    ROW(DELAYS, 0.3)                                                                               \
    ROW(SLOW_ODOMETRY, 0.6)                                                                        \
    ROW(RATE_LIMITS, 0.3)                                                                          \
    ROW(OBSERVER, 0.3)                                                                             \
    ROW(MOVES, 0.25)                                                                               \
    ROW(SCENE, 0.5)                                                                                \
    ROW(CONTACT, 0.5)                                                                              \
    ROW(LEGGED, 0.05)                                                                              \
    ROW(BIPED, 0.4)                                                                                \
    ROW(LIFTED_FOOT, 0.5)

#define FEATURE_NAME(name, chance) name,
typedef enum { FEATURE_TABLE(FEATURE_NAME) FEATURE_COUNT } feature;

/* All that decides a run. Each feature draws from a stream of its own, so leaving one out changes
 * little else. */
typedef struct {
    uint64_t seed, features;
    int tree_joints;
} recipe;

enum { MAX_OBSTACLES = 3, MAX_SHAPES = 2 };

typedef struct {
    recipe recipe;
    rig rig;
    double lags[MAX_SIZE], delays[MAX_SIZE];
    double lower[MAX_SIZE], upper[MAX_SIZE], speed[MAX_SIZE], acceleration[MAX_SIZE];
    double effort[MAX_SIZE];
    double rise_time; /* s: in which a limited rate reaches the effort or acceleration limit */
    manip_state *measured;
    manip_scene *scene;
    double damping;       /* of the passive joint */
    int32_t root;         /* the base's frame */
    int32_t second;       /* the task of the lower priority, or -1 */
    int32_t second_frame; /* that it moves, or -1 for the joints */
    uint32_t motion_axes;
    double desired_wrench[6];
    int32_t shape_frames[MAX_SHAPES], shape_count, obstacle_count;
    double shape_radii[MAX_SHAPES], obstacles[MAX_OBSTACLES][7];
    const legged_robot *legs;  /* or NULL */
    double friction;           /* of the contacts */
    int32_t swing;             /* the task of the first foot */
    double feet[MAX_FEET][16]; /* where they stand, or the tool does */
} scenario;

static inline bool has(const scenario *s, feature which) {
    return s->recipe.features >> which & 1;
}

/* A seed for random_seed(). Its numbers are linear in the seed, so without these shifts the runs
 * would lie on a lattice, and miss whole combinations of features. */
static inline uint64_t mixed_seed(uint64_t seed, int stream) {
    uint64_t x = 1000 * seed + (uint64_t)stream;
    for (int i = 0; i < 3; i++) {
        x *= 0x9E3779B97F4A7C15U;
        x ^= x >> 29;
    }
    return x;
}

/* The streams that follow those of the features. The last three take a target's or event's number.
 */
enum {
    RECIPE_STREAM = 90,
    TREE_STREAM,
    LOAD_STREAM,
    TOOL_STREAMS = 100,
    SECOND_STREAMS = 200,
    EVENT_STREAMS = 300
};

/* Starts the stream of a feature, and tells whether the run has it. */
static inline bool draws(const scenario *s, feature which) {
    random_seed(mixed_seed(s->recipe.seed, (int)which));
    return has(s, which);
}

static inline bool is_driven_by(const scenario *s, int32_t i, int32_t drive) {
    return s->rig.drives[i] == drive;
}

/* The positions, with the indices of v. */
static inline double *positions_of(const scenario *s, double *q) {
    return q + manip_model_nq(s->rig.model) - s->rig.nv;
}

/* draw_robot.c */

recipe draw_recipe(uint64_t seed);

/* The model, drives, limits, start, controller and plant. Features that do not fit the others are
 * dropped from the scenario's recipe. */
void draw_robot(scenario *s, recipe from);

/* The present q, with the joints anywhere in their ranges. */
void draw_configuration(const scenario *s, double *q);

/* draw_tasks.c */

/* Tasks, their first targets, obstacles and a table. */
void draw_tasks(scenario *s);

/* Gives the tool's task, and the second one, their target number `index`. */
void draw_tool_target(scenario *s, int index);
void draw_second_target(scenario *s, int index);

/* Between the surfaces of any shape and any obstacle. Only with a scene does that come from the
 * library's geometry. */
double smallest_distance(const scenario *s);

/* draw_contacts.c */

/* The ground and the feet, or the tool's contact with its table. */
void draw_contacts(scenario *s);

/* The trunk's pose, near where it stands. */
void draw_trunk_pose(scenario *s, double *pose);

/* Sends the trunk so that the centre of mass comes over the feet but the first, and gives its
 * distance from there. */
double shift_weight(scenario *s);

/* In m: how far the tool has left its contact, along the axes that this holds. */
double tool_slip(scenario *s);

/* In N: by how much the last step's planned wrenches leave their true cones. */
double worst_cone_excess(scenario *s);

/* qualify.c; neither calls the controller */

/* For each drive, the largest force that holds the load anywhere in the ranges (nv). */
void find_holding_forces(const scenario *s, double *forces);

/* Whether the robot can brake from its start to rest within all limits. */
bool can_stop(const scenario *s);

/* run.c */

#define FAULT_TABLE(ROW)                                                                           \
    ROW(POSITION, "past a position limit, rad or m", 2e-3)                                         \
    ROW(SPEED, "past a speed limit, relative", 0.02)                                               \
    ROW(EFFORT, "past an effort limit, relative", 0)                                               \
    ROW(RATE, "steps past a limit on a command's rates", 0)                                        \
    ROW(CONE, "planned force outside its cone, N", 1e-9)                                           \
    ROW(SLIP, "slip of a contact, m", 0.01)                                                        \
    ROW(LOST, "steps that find the robot not following", 0)                                        \
    ROW(COLLISION, "depth in an obstacle, m", 0)                                                   \
    ROW(RESTLESS, "time to come to rest, s", 20)                                                   \
    ROW(CHATTER, "steps in a row that reverse a command", 10)                                      \
    ROW(SWING, "quick swings of a coordinate in a row", 20)                                        \
    ROW(DISTURBED, "motion of a resting higher task, m", 2e-3)                                     \
    ROW(UNFINISHED, "distance that the base could close, m", 0.01)                                 \
    ROW(SILENT, "steps past a limit without the flag", 0)                                          \
    ROW(BASE_DRIVEN, "travel of the base under an overload, m", 0.1)

#define FAULT_NAME(name, text, bound) name,
typedef enum { FAULT_TABLE(FAULT_NAME) FAULT_COUNT } fault;

typedef struct {
    recipe recipe; /* as it was run */
    bool qualifies;
    double worst[FAULT_COUNT];
} verdict;

/* With a `log`, each step writes a line of CSV. */
verdict run_recipe(recipe from, FILE *log);

#endif
