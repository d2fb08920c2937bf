/* The sensors of position and velocity: noise, quantisation, differencing and slow readings. */
#include "base/options.h"
#include "base/random.h"
#include "base/ranges.h"
#include "math/pose.h"
#include "sim/simulator.h"

static const manip_simulator_sensor_options defaults = {.size = sizeof defaults,
                                                        .reading_steps = 1};
static const mnp_struct_type options_type = {"manip_simulator_sensor_options", &defaults,
                                             "i2 d3 i2"};

manip_status manip_simulator_sensor_options_init(manip_simulator_sensor_options *options,
                                                 uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static void forget(mnp_sensor *sensor) {
    sensor->latest.step = sensor->previous.step = -1;
}

void mnp_sensors_init(manip_simulator *self) {
    for (int32_t i = 0; i < self->model->nv; i++)
        self->sensors[i].options = defaults;
}

void mnp_sensors_reset(manip_simulator *self) {
    for (int32_t i = 0; i < self->model->nv; i++)
        forget(&self->sensors[i]);
}

static manip_status check_sensor(const manip_simulator_sensor_options *sensor, manip_error *error) {
    const mnp_range ranges[] = {
        {"reading_steps", sensor->reading_steps, 1, INT32_MAX},
        {"resolution", sensor->resolution, 0, MNP_LARGEST},
        {"position_noise", sensor->position_noise, 0, MNP_LARGEST},
        {"velocity_noise", sensor->velocity_noise, 0, MNP_LARGEST},
        {"reserved", sensor->reserved, 0, 0},
    };
    MNP_TRY(mnp_check_ranges(ranges, MNP_COUNT(ranges), error));
    return MNP_CHECK_CHOICE("velocity", sensor->velocity, error, MANIP_SENSOR_VELOCITY_TRUE,
                            MANIP_SENSOR_VELOCITY_DIFFERENCE, MANIP_SENSOR_VELOCITY_NONE);
}

manip_status manip_simulator_set_sensor(manip_simulator *simulator, int32_t first, int32_t count,
                                        const manip_simulator_sensor_options *options,
                                        manip_error *error) {
    if (!simulator)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "manip_simulator_set_sensor: no simulator");
    manip_simulator_sensor_options sensor;
    MNP_TRY(mnp_options_read(&options_type, options, &sensor, error));
    MNP_TRY(check_sensor(&sensor, error));
    MNP_TRY(mnp_check_span(simulator, "sensors", first, count, error));
    if (count > 0 && mnp_is_floating_coordinate(simulator->model, first))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "%s cannot have a sensor, as a floating base is read exactly",
                        simulator->model->coordinates[first].name);
    for (int32_t i = first; i < first + count; i++) {
        simulator->sensors[i].options = sensor;
        forget(&simulator->sensors[i]);
    }
    return MANIP_OK;
}

/* Box and Muller: √(−2 ln u) cos θ */
static double gaussian(uint64_t *stream) {
    double radius = sqrt(-2 * log1p(-mnp_random_uniform(stream, 0, 1)));
    return radius * cos(mnp_random_uniform(stream, -MNP_PI, MNP_PI));
}

/* The noise depends on the seed, the step and the coordinate alone, so it needs no memory. */
static uint64_t noise_stream(const manip_simulator *self, int32_t i) {
    uint64_t key = (uint64_t)self->options.seed << 32 | (uint32_t)i;
    key = mnp_random_bits(&key) + (uint64_t)self->steps;
    return mnp_random_bits(&key);
}

static mnp_reading take_reading(const manip_simulator *self, const manip_state *plant, int32_t i,
                                const mnp_reading *previous) {
    const manip_simulator_sensor_options *sensor = &self->sensors[i].options;
    mnp_reading now = {self->steps, mnp_position_of(self, plant, i), mnp_state_v(plant)[i]};
    uint64_t stream = noise_stream(self, i);
    if (sensor->position_noise > 0)
        now.position += sensor->position_noise * gaussian(&stream);
    if (sensor->resolution > 0)
        now.position -= remainder(now.position, sensor->resolution);
    if (sensor->velocity == MANIP_SENSOR_VELOCITY_DIFFERENCE && previous->step >= 0)
        now.velocity = (now.position - previous->position) /
                       ((double)(now.step - previous->step) * self->options.period);
    if (sensor->velocity == MANIP_SENSOR_VELOCITY_NONE)
        now.velocity = 0;
    else if (sensor->velocity_noise > 0)
        now.velocity += sensor->velocity_noise * gaussian(&stream);
    return now;
}

/* A reading of this very step is taken again, as the plant may have been moved by hand. */
static mnp_sensor refresh(const manip_simulator *self, const manip_state *plant, int32_t i) {
    mnp_sensor sensor = self->sensors[i];
    int32_t every = sensor.options.reading_steps;
    bool due = sensor.latest.step < 0 || sensor.latest.step / every != self->steps / every;
    if (due)
        sensor.previous = sensor.latest;
    if (due || sensor.latest.step == self->steps)
        sensor.latest = take_reading(self, plant, i, &sensor.previous);
    return sensor;
}

manip_status manip_simulator_measure(manip_simulator *simulator, const manip_state *plant,
                                     manip_state *measured) {
    if (!simulator || !measured)
        return MANIP_ERROR_ARGUMENT;
    const manip_model *model = simulator->model;
    MNP_TRY(mnp_state_check(plant, model));
    if (measured == plant)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_check_same_coordinates(model, mnp_state_model(measured), "measured", NULL));
    double *q = simulator->readings, *v = q + model->nq;
    mnp_sensor *refreshed = simulator->next_sensors;
    mnp_copy(mnp_state_q(plant), model->nq, q);
    for (int32_t i = 0; i < model->nv; i++) {
        refreshed[i] = refresh(simulator, plant, i);
        q[i + model->nq - model->nv] = refreshed[i].latest.position;
        v[i] = refreshed[i].latest.velocity;
    }
    MNP_TRY(mnp_check_array(q, model->nq + model->nv));
    MNP_TRY(manip_state_set(measured, q, v));
    simulator->next_sensors = simulator->sensors;
    simulator->sensors = refreshed;
    return MANIP_OK;
}
