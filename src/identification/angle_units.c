/* Two signs of degrees: angles far outside the limits, and angles that disagree with their speeds
 * by 180 / π. Size alone is none, as a joint without limits may turn any number of times. */
#include "identification/angle_units.h"

#include "base/status.h"
#include "math/pose.h"

/* So many steps, so well correlated, do not give the ratio by chance. */
enum { MIN_STEPS = 50 };
static const double min_correlation = 0.9, ratio_tolerance = 0.1;

static const double degrees_per_radian = 180 / MNP_PI;

static bool is_revolute(const manip_model *model, int32_t coordinate) {
    return model->coordinates[coordinate].joint >= 0 && !mnp_coordinate_slides(model, coordinate);
}

bool mnp_is_like_degrees(const manip_model *model, int32_t coordinate, double position,
                         manip_error *error) {
    const mnp_coordinate *own = &model->coordinates[coordinate];
    /* Exporters write equal limits where they know none. */
    if (!is_revolute(model, coordinate) || own->lower >= own->upper ||
        fmax(own->lower - position, position - own->upper) <= 2 * MNP_PI)
        return false;
    mnp_describe(error,
                 "the angles seem to be in degrees, not radians: '%s' reaches %.4g, more than a "
                 "turn outside its limits of %.4g to %.4g",
                 own->name, position, own->lower, own->upper);
    return true;
}

static void add_step(mnp_angle_evidence *self, double taken, double predicted) {
    /* Such a jump is an angle that wraps at 360. */
    if (fabs(taken) > 180)
        return;
    self->taken_taken += taken * taken;
    self->taken_predicted += taken * predicted;
    self->predicted_predicted += predicted * predicted;
    self->steps += taken != 0;
}

void mnp_add_angle_evidence(const manip_model *model, const double *q, const double *v,
                            double period, mnp_angle_evidence *evidence) {
    for (int32_t i = 0; i < model->nv; i++) {
        mnp_angle_evidence *self = &evidence[i];
        double position = q[i + model->nq - model->nv];
        self->least = self->samples > 0 ? fmin(self->least, position) : position;
        self->greatest = self->samples > 0 ? fmax(self->greatest, position) : position;
        if (v && period > 0)
            add_step(self, position - self->last_q, period * (v[i] + self->last_v) / 2);
        self->last_q = position;
        self->last_v = v ? v[i] : 0;
        self->samples++;
    }
}

static bool speeds_disagree(const mnp_angle_evidence *self, const char *name, manip_error *error) {
    if (self->steps < MIN_STEPS ||
        self->taken_predicted <=
            min_correlation * sqrt(self->taken_taken * self->predicted_predicted))
        return false;
    double ratio = self->taken_predicted / self->predicted_predicted;
    double factor = fmax(ratio, 1 / ratio);
    if (fabs(factor / degrees_per_radian - 1) > ratio_tolerance)
        return false;
    mnp_describe(error,
                 "the %s seem to be in degrees, not radians: the angle of '%s' changes %.3g times "
                 "%s than its speed says",
                 ratio > 1 ? "angles" : "speeds", name, factor, ratio > 1 ? "faster" : "slower");
    return true;
}

bool mnp_shows_degrees(const manip_model *model, const mnp_angle_evidence *evidence,
                       manip_error *error) {
    for (int32_t i = 0; i < model->nv; i++)
        if (evidence[i].samples > 0 && is_revolute(model, i) &&
            (mnp_is_like_degrees(model, i, evidence[i].greatest, error) ||
             mnp_is_like_degrees(model, i, evidence[i].least, error) ||
             speeds_disagree(&evidence[i], model->coordinates[i].name, error)))
            return true;
    return false;
}
