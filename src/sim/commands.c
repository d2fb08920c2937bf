/* The way of a command to its drive: it is held for `command_steps`, clipped, and delayed. */
#include "base/ranges.h"
#include "sim/simulator.h"

/* A delay that is a whole number of periods but for rounding must not blend two commands. */
static const double whole_tolerance = 1e-9;

void mnp_commands_allocate(manip_simulator *self, mnp_arena *arena) {
    const double *delays = self->options.delays;
    self->delays = mnp_arena_alloc(arena, self->model->nv, sizeof *self->delays);
    for (int32_t i = 0; i < self->model->nv; i++) {
        double periods = delays ? delays[i] / self->options.period : 0;
        mnp_delay_line line = {.steps = (int32_t)(periods + whole_tolerance)};
        line.fraction = periods - line.steps > whole_tolerance ? periods - line.steps : 0;
        if (mnp_is_delayed(&line))
            line.ring = mnp_arena_numbers(arena, line.steps + 2);
        if (self->delays)
            self->delays[i] = line;
    }
}

manip_status mnp_commands_start(manip_simulator *self, manip_state *state) {
    MNP_TRY(mnp_starting_torques(self, state, self->initial));
    mnp_actuator_callbacks_start(self, self->initial);
    for (int32_t i = 0; i < self->model->nv; i++) {
        if (mnp_takes_position(&self->drives[i]))
            self->initial[i] = mnp_position_of(self, state, i);
        else if (self->drives[i].servoed)
            self->initial[i] = mnp_along_drive(self, state, mnp_state_v(state), i);
        else if (!self->drives[i].actuated)
            self->initial[i] = 0;
        self->last.held[i] = self->last.sent[i] = self->last.command[i] = self->initial[i];
    }
    return MANIP_OK;
}

void mnp_commands_restart(manip_simulator *self, int32_t i, double command) {
    const mnp_delay_line *line = &self->delays[i];
    self->initial[i] = self->drives[i].actuated ? command : 0;
    self->last.held[i] = self->last.sent[i] = self->last.command[i] = self->initial[i];
    for (int32_t k = 0; mnp_is_delayed(line) && k < line->steps + 2; k++)
        line->ring[k] = self->initial[i];
}

static double hold(const manip_simulator *self, const double *command, int32_t i) {
    if (!mnp_accepts_command(self, i) || !self->drives[i].actuated)
        return self->last.held[i];
    if (command)
        return command[i];
    return mnp_takes_position(&self->drives[i]) ? self->last.held[i] : 0;
}

/* A position is approached at a constant speed, so as to arrive when the next one is taken. */
static double clip(const manip_simulator *self, double held, int32_t i) {
    const manip_simulator_servo_options *servo = &self->servos[i].options;
    if (!mnp_takes_position(&self->drives[i]))
        return mnp_clip(held, -servo->velocity_limit, servo->velocity_limit);
    double steps_left = (double)(servo->command_steps - self->steps % servo->command_steps);
    double from = self->last.sent[i], reach = servo->velocity_limit * self->options.period;
    return from + mnp_clip((held - from) / steps_left, -reach, reach);
}

static double sent_at(const manip_simulator *self, int32_t i, int64_t step) {
    const mnp_delay_line *line = &self->delays[i];
    return step < 0 ? self->initial[i] : line->ring[step % (line->steps + 2)];
}

/* For a delay of n + f periods, step k gets (1 − f) c[k − n] + f c[k − n − 1]. That is the mean of
 * a delayed force or velocity, and the end of a delayed position's ramp. The ring overwrites only
 * c[k − n − 2], so a step that fails loses nothing. */
static double delay(manip_simulator *self, double sent, int32_t i) {
    const mnp_delay_line *line = &self->delays[i];
    if (!mnp_is_delayed(line))
        return sent;
    line->ring[self->steps % (line->steps + 2)] = sent;
    double newer = sent_at(self, i, self->steps - line->steps);
    return newer + line->fraction * (sent_at(self, i, self->steps - line->steps - 1) - newer);
}

void mnp_commands_pass_on(manip_simulator *self, const double *command) {
    const mnp_simulator_memory *next = &self->next;
    for (int32_t i = 0; i < self->model->nv; i++) {
        next->held[i] = hold(self, command, i);
        bool repeats = !mnp_accepts_command(self, i) && !mnp_takes_position(&self->drives[i]);
        next->sent[i] = repeats ? self->last.sent[i] : clip(self, next->held[i], i);
        next->command[i] = delay(self, next->sent[i], i);
    }
}
