/* The simulator's state, and what its files call in each other. */
#ifndef MNP_SIM_SIMULATOR_H
#define MNP_SIM_SIMULATOR_H

#include "dynamics/queries.h"
#include "model/drive_traits.h"

#include <manip/simulator.h>

typedef struct {
    manip_simulator_servo_options options;
    double start_gain, slope_gain; /* a lagging servo's acceleration per error, over a substep */
} mnp_servo;

enum { MNP_ACTUATOR_STATES_PER_COORDINATE = 32 };

typedef struct {
    manip_actuator_callback callback;
    void *user;
    int32_t first, count;        /* its coordinates */
    int32_t first_state, states; /* among those of all actuators */
} mnp_actuator;

typedef struct {
    int32_t steps;   /* whole periods */
    double fraction; /* of one more */
    double *ring;    /* the last steps + 2 commands; NULL without a delay */
} mnp_delay_line;

typedef struct {
    double effort, effort_rate, velocity, acceleration, jerk;
} mnp_command_limits;

typedef struct {
    int64_t step; /* at which it was taken; −1 for none */
    double position, velocity;
} mnp_reading;

typedef struct {
    manip_simulator_sensor_options options;
    mnp_reading latest, previous;
} mnp_sensor;

typedef struct {
    int32_t frame;
    double position[3], radius;
} mnp_contact_point;

typedef struct {
    int32_t shape;
    mnp_pose pose;
    double radius, stiffness, damping, friction;
} mnp_surface;

typedef struct {
    bool active;
    int32_t in;
    double wrench[6];
} mnp_applied_wrench;

/* Of a free object, in the world. */
typedef struct {
    double center[3], velocity[3]; /* of mass */
    double quaternion[4];          /* of the obstacle's frame */
    double momentum[3];            /* angular, about the centre of mass */
} mnp_object_motion;

typedef struct {
    int32_t obstacle;
    uint64_t serial;                       /* of that obstacle */
    double mass, center[3];                /* in the obstacle's frame */
    double inertia[9], inverse_inertia[9]; /* about that centre, in that frame */
} mnp_object;

/* A point at which two shapes touch in a scene. The first is on the robot or is an object. */
typedef struct {
    uint64_t keys[2];     /* of the colliders */
    int32_t frame;        /* of the robot, that carries the first; −1 for an object */
    double anchor[3];     /* the first's centre, in that frame */
    double lever[3];      /* from that centre to the point; this and the rest in the world */
    double force[3];      /* on the first, over the substep */
    double stretch[3];    /* of the friction spring */
    double stretch_limit; /* what friction could hold in the substep */
} mnp_scene_contact;

typedef struct mnp_contact_workspace mnp_contact_workspace;

/* All that a step changes. The simulator has two: a step works on a copy and swaps on success. */
typedef struct {
    double *y;        /* what RK4 integrates: q, v, actuators' x, each contact's stretch (3) */
    double *held;     /* nv: the last command that each drive has accepted */
    double *sent;     /* nv: that, clipped and for a position interpolated */
    double *command;  /* nv: that, delayed; a position holds for the step's end */
    double *integral; /* nv: of a PI servo, as a force; NaN until it has run */
    double *a, *tau;  /* nv: means over the last step */
    mnp_object_motion *objects;
    mnp_scene_contact *contacts; /* of the last substep */
    int32_t contact_count;
} mnp_simulator_memory;

struct manip_simulator {
    manip_model *model;
    manip_simulator_options options;
    manip_constraint_set *constraints;
    void *block;
    double substep; /* seconds */
    int64_t steps;
    mnp_simulator_memory last, next;

    int32_t *drive_kinds; /* nv */
    mnp_drive_traits *drives;
    mnp_servo *servos;
    int32_t *prescribed;    /* nv booleans: the acceleration is known, and not the force */
    int32_t *hybrid_drives; /* the same, as manip_hybrid_dynamics() takes it */
    int32_t prescribed_count;

    mnp_actuator *actuators; /* room for nv */
    int32_t actuator_count, actuator_states;
    double *initial_states, *initial_commands; /* the latter by coordinate */
    double *actuator_command;                  /* nv: what a callback is given */

    mnp_delay_line *delays; /* nv */
    bool turns_commands;    /* they come in the world's axes, and the servos are in the base's */
    double *turned;         /* nv: such a command along the drives' axes */
    double *initial;        /* nv: the command that counts as given before the first */
    manip_state *nominal;   /* of the option nominal_model, or NULL */
    double *gravity, *added_gravity; /* nv: along the coordinates; along the torque drives */

    mnp_command_limits *limits;                      /* nv */
    double *command_velocity, *command_acceleration; /* nv: of each servo's last commands */
    manip_simulator_report report;

    mnp_sensor *sensors, *next_sensors; /* nv each: a measurement swaps them on success */
    double *readings;                   /* q and v */

    mnp_applied_wrench *wrenches; /* one for each frame */
    int32_t wrench_count, point_count, surface_count;
    mnp_contact_point *points;
    mnp_surface *surfaces;

    manip_scene *scene; /* NULL without one, and then so are the pointers below */
    mnp_object *objects;
    int32_t object_count; /* of slots that have been used */
    mnp_contact_workspace *touching;

    /* During a substep a drive gives start + slope s, for s from 0 to 1, in its own frame: an
     * acceleration where that is prescribed, and else a force. */
    double *start, *slope;
    double *stage, *rate, *sum;                        /* as long as y */
    double *tau, *loads, *friction, *given, *required; /* nv */
    double *multipliers;
};

/* The classical Runge-Kutta method: each stage's time within the substep, and its weight. */
enum { MNP_RK4_STAGES = 4 };
static const double mnp_rk4_times[MNP_RK4_STAGES] = {0, 0.5, 0.5, 1};
static const double mnp_rk4_weights[MNP_RK4_STAGES] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};

/* The numbers in y that the stretches take. */
static inline int32_t mnp_stretch_count(const manip_simulator *self) {
    return 3 * self->point_count * self->options.surfaces;
}

/* Where they start in y, after the actuators' states. */
static inline int32_t mnp_first_stretch(const manip_simulator *self) {
    return self->model->nq + self->model->nv + self->actuator_states;
}

static inline int32_t mnp_y_length(const manip_simulator *self) {
    return mnp_first_stretch(self) + mnp_stretch_count(self);
}

static inline bool mnp_is_delayed(const mnp_delay_line *line) {
    return line->steps > 0 || line->fraction > 0;
}

static inline bool mnp_accepts_command(const manip_simulator *self, int32_t i) {
    return self->steps % self->servos[i].options.command_steps == 0;
}

/* The entry of q that goes with entry i of v. */
static inline double mnp_position_of(const manip_simulator *self, const manip_state *state,
                                     int32_t i) {
    return mnp_state_q(state)[i + self->model->nq - self->model->nv];
}

/* Projects `x` onto the tangent plane and shortens it to `limit`. */
static inline void mnp_clip_tangential(const double *normal, double limit, double *x) {
    mnp_add3(x, -mnp_dot3(x, normal), normal, x);
    double length = sqrt(mnp_dot3(x, x));
    double scale = length > limit ? limit / length : 1;
    mnp_set3(x, scale * x[0], scale * x[1], scale * x[2]);
}

/* simulator.c */

/* Fills in the defaults, and checks the options that do not depend on each other. */
manip_status mnp_simulator_options_read(const manip_model *model,
                                        const manip_simulator_options *given,
                                        manip_simulator_options *options, manip_error *error);

/* MANIP_ERROR_OTHER_MODEL unless `other`, which the message calls `name`, has the same q and v. */
manip_status mnp_check_same_coordinates(const manip_model *model, const manip_model *other,
                                        const char *name, manip_error *error);

/* Refuses coordinates that the model lacks. The message counts `things`. */
manip_status mnp_check_span(const manip_simulator *self, const char *things, int32_t first,
                            int32_t count, manip_error *error);

/* commands.c */

void mnp_commands_allocate(manip_simulator *self, mnp_arena *arena);

/* Before the first step: takes the commands that keep `state` as it is for the last ones. */
manip_status mnp_commands_start(manip_simulator *self, manip_state *state);

/* Takes `command` for all that the force drive i has been given so far. */
void mnp_commands_restart(manip_simulator *self, int32_t i, double command);

/* Hands the drives the command of a step. */
void mnp_commands_pass_on(manip_simulator *self, const double *command);

/* nominal_gravity.c */

manip_status mnp_update_added_gravity(manip_simulator *self, manip_state *state);

/* After that call: the commands (nv) with which torque drives hold the robot. Zeros if no delay or
 * check will read them. */
manip_status mnp_starting_torques(manip_simulator *self, manip_state *state, double *torques);

/* command_checks.c */

void mnp_checks_init(manip_simulator *self);
void mnp_checks_reset(manip_simulator *self);

/* Before the first step. */
void mnp_checks_start(manip_simulator *self, const manip_state *state);

/* Checks the commands of a step that has succeeded, and returns its flag. */
manip_status mnp_checks_commit(manip_simulator *self);

/* sensors.c */

void mnp_sensors_init(manip_simulator *self);
void mnp_sensors_reset(manip_simulator *self);

/* actuators.c */

void mnp_actuators_init(manip_simulator *self);

/* Entry i of a vector over the coordinates, along the drive's own axes. */
double mnp_along_drive(const manip_simulator *self, const manip_state *state, const double *x,
                       int32_t i);

/* Sets `start` and `slope` for substep number `index` of a step. */
void mnp_actuators_plan(manip_simulator *self, manip_state *state, int32_t index);

/* The drives' accelerations or forces along the coordinates, at the fraction `s` of a substep, and
 * the rate of the actuators' states `x`. */
manip_status mnp_actuators_output(manip_simulator *self, manip_state *state, double s,
                                  const double *x, double *x_rate, double *output);

/* actuator_callbacks.c */

/* Gives the actuators' coordinates their initial commands, in `commands` (nv). */
void mnp_actuator_callbacks_start(const manip_simulator *self, double *commands);

/* Turns those coordinates' entries of `output` (nv) from commands into forces. */
manip_status mnp_actuator_callbacks_run(manip_simulator *self, manip_state *state, const double *x,
                                        double *x_rate, double *output);

/* soft_contact.c */

/* Lets go of the stretch that friction cannot hold at `state`. */
void mnp_contacts_slip(const manip_simulator *self, manip_state *state, double *stretch);

/* Adds the contacts' joint forces to `loads`, and writes the rate of `stretch`. */
void mnp_contacts_apply(const manip_simulator *self, manip_state *state, const double *stretch,
                        double *stretch_rate, double *loads);

/* scene_contact.c */

void mnp_scene_contact_allocate(manip_simulator *self, mnp_arena *arena);

/* Copies the contacts and the objects' motion from self->last to self->next. */
void mnp_scene_contact_begin(manip_simulator *self);

/* Finds the contact forces that hold over the coming substep, and moves the objects through it. */
manip_status mnp_scene_substep(manip_simulator *self, manip_state *state);

/* equations_of_motion.c */

/* Writes the `rate` of `y`, to which `state` is set, and the drives' forces into self->tau. */
manip_status mnp_equations_of_motion(manip_simulator *self, manip_state *state, double s,
                                     const double *y, double *rate);

/* After that call, which gave the acceleration `a`: row i of `response` (nv x nv) becomes what a
 * unit load on coordinate i adds to it. That is M⁻¹, but for servos and constraints. */
manip_status mnp_load_response(manip_simulator *self, manip_state *state, const double *a,
                               double *response);

#endif
