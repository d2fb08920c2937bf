/* A closed loop in which the plant has a state of its own, which the controller sees through
 * sensors. */
#ifndef TEST_CONTROLLER_REAL_ROBOT_H
#define TEST_CONTROLLER_REAL_ROBOT_H

#include "controller/closed_loop.h"

/* The rig's `state`, q and v are the plant's. */
typedef struct {
    rig rig;
    manip_state *measured;
    double delays[MAX_SIZE], lags[MAX_SIZE];
} real_robot;

/* The project's arm with one kind of drive, on a base by velocity if it has one. */
static inline rig *real_load(real_robot *self, int32_t base, int32_t joints) {
    memset(self, 0, sizeof *self);
    rig_load(&self->rig, &arm7, base);
    rig_drive(&self->rig, MANIP_DRIVE_VELOCITY, joints);
    return &self->rig;
}

static inline void real_delay(real_robot *self, int32_t first, int32_t end, double delay,
                              double lag) {
    for (int32_t i = first; i < end; i++) {
        self->delays[i] = delay;
        self->lags[i] = lag;
    }
    self->rig.options.delays = self->delays;
    self->rig.options.lags = self->lags;
}

static inline void real_make_controller(real_robot *self) {
    rig *r = &self->rig;
    manip_error error = {""};
    ck_assert_msg(manip_controller_create(r->model, &r->options, &r->controller, &error) == 0, "%s",
                  error.message);
    assert_ok(manip_state_create(r->model, NULL, &self->measured, NULL));
}

/* It checks the commands against the limits that the controller has now. */
static inline void real_make_plant(real_robot *self) {
    rig *r = &self->rig;
    assert_ok(manip_simulator_create_for_controller(r->controller, r->model, &r->plant,
                                                    &r->simulator, NULL));
}

static inline void real_start(real_robot *self) {
    real_make_controller(self);
    real_make_plant(self);
}

static inline manip_status real_step(real_robot *self) {
    rig *r = &self->rig;
    must(manip_simulator_measure(r->simulator, r->state, self->measured));
    manip_status status = must(manip_controller_step(r->controller, self->measured, r->command));
    r->flags |= status;
    return status;
}

static inline void real_advance(real_robot *self) {
    rig *r = &self->rig;
    must(manip_simulator_step(r->simulator, r->state, r->command));
    must(manip_state_get(r->state, r->q, r->v));
    r->time += r->options.period;
}

static inline manip_status real_tick(real_robot *self) {
    manip_status status = real_step(self);
    real_advance(self);
    return status;
}

static inline void real_run(real_robot *self, double seconds) {
    for (long i = lround(seconds / self->rig.options.period); i > 0; i--)
        real_tick(self);
}

/* Task 0 follows the circle until `end`. Gives the tool's largest error from the time `from`. */
static inline double real_follow(real_robot *self, const circle *c, double from, double end) {
    rig *r = &self->rig;
    double largest = 0;
    while (r->time < end) {
        double pose[16];
        double twist[6];
        double acceleration[6];
        circle_at(c, r->time, pose, twist, acceleration);
        must(manip_controller_set_target(r->controller, 0, pose, twist, acceleration));
        if (r->time >= from)
            largest = fmax(largest, rig_miss(r, r->tool, pose, 0));
        real_tick(self);
    }
    return largest;
}

/* The largest of the commands' checked values over its limit. */
static inline double real_worst_ratio(const real_robot *self) {
    manip_simulator_report report = {.size = sizeof report};
    assert_ok(manip_simulator_describe(self->rig.simulator, &report));
    return report.worst_ratio;
}

static inline void real_free(real_robot *self) {
    manip_state_free(self->measured);
    rig_free(&self->rig);
}

#endif
