/* The three feedback laws: PID, the velocity observer and the sliding-mode term. */
#include "joint_control/joint_feedback.h"

#include "base/ranges.h"
#include "dynamics/friction.h"

static manip_status check_gains(const manip_joint_controller_options *options, int32_t nv,
                                manip_error *error) {
    bool sliding = options->feedback == MANIP_FEEDBACK_SLIDING;
    const struct {
        const char *name;
        const double *values;
        int32_t count;
        bool needed;
    } gains[] = {
        {"derivative_gains", options->derivative_gains, nv, true},
        {"proportional_gains", options->proportional_gains, nv,
         options->feedback == MANIP_FEEDBACK_PID},
        {"integral_gains", options->integral_gains, nv, false},
        {"friction_bounds", options->friction_bounds, 2 * nv, sliding},
        {"boundary_layers", options->boundary_layers, 2 * nv, sliding},
        {"friction_integral_gains", options->friction_integral_gains, 2 * nv, false},
    };
    for (ptrdiff_t i = 0; i < MNP_COUNT(gains); i++) {
        if (gains[i].needed && !gains[i].values && nv > 0)
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "this feedback needs %s", gains[i].name);
        MNP_TRY(mnp_check_entries(gains[i].name, gains[i].values, gains[i].count, 0, MNP_LARGEST,
                                  error));
    }
    for (int32_t i = 0; sliding && i < 2 * nv; i++)
        if (options->friction_bounds[i] > 0 && options->boundary_layers[i] == 0)
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "boundary_layers[%d] must be above 0", i);
    return MANIP_OK;
}

manip_status mnp_feedback_check(const manip_joint_controller_options *options, int32_t nv,
                                manip_error *error) {
    /* Forward Euler puts the observer's poles at 1 − period · rate. */
    bool observes = options->feedback != MANIP_FEEDBACK_PID;
    double slowest = observes ? MNP_SMALLEST : 0,
           fastest = observes ? 1.999 / options->period : MNP_LARGEST;
    MNP_TRY(MNP_CHECK_CHOICE("feedback", options->feedback, error, MANIP_FEEDBACK_PID,
                             MANIP_FEEDBACK_OBSERVER, MANIP_FEEDBACK_SLIDING));
    const mnp_range ranges[] = {
        {"derivative_filter", options->derivative_filter, 0, MNP_LARGEST},
        {"tracking_rate", options->tracking_rate, 0, MNP_LARGEST},
        {"estimation_rate", options->estimation_rate, slowest, fastest},
        {"observer_rate", options->observer_rate, slowest, fastest},
    };
    MNP_TRY(mnp_check_ranges(ranges, MNP_COUNT(ranges), error));
    return check_gains(options, nv, error);
}

static double entry(const double *values, int32_t index) {
    return values ? values[index] : 0;
}

mnp_feedback_gains mnp_feedback_gains_of(const manip_joint_controller_options *options, int32_t nv,
                                         int32_t coordinate) {
    mnp_feedback_gains gains = {.derivative = options->derivative_gains[coordinate]};
    if (options->feedback == MANIP_FEEDBACK_PID) {
        gains.proportional = options->proportional_gains[coordinate];
        gains.integral = entry(options->integral_gains, coordinate);
    }
    for (int32_t k = 0; options->feedback == MANIP_FEEDBACK_SLIDING && k < 2; k++) {
        int32_t i = k * nv + coordinate;
        gains.sliding[k] =
            (mnp_sliding_gains){options->friction_bounds[i], options->boundary_layers[i],
                                entry(options->friction_integral_gains, i)};
    }
    return gains;
}

/* u = −KP e − KI ∫e − KD ė, with ė from a low-passed backward difference. */
double mnp_feedback_pid(const manip_joint_controller_options *options,
                        const mnp_feedback_gains *gains, double e, mnp_feedback_memory *memory) {
    double h = options->period, lag = options->derivative_filter;
    memory->rate = (lag * memory->rate + e - memory->position) / (lag + h);
    memory->position = e;
    memory->integral[0] -= h * gains->integral * e;
    return memory->integral[0] - gains->proportional * e - gains->derivative * memory->rate;
}

/* With x = q̂ − qd, w = z − q̇d and ê = e − x:
 *
 *     ẋ = w + (lD + Λ₂) ê      ẇ = lD Λ₂ ê      s = ẋ − Λ₂ ê + Λ₁ e
 *
 * The desired motion drops out, so Euler's error is a fraction of e and not of the whole motion. */
double mnp_feedback_observe(const manip_joint_controller_options *options, double e,
                            mnp_feedback_memory *memory) {
    double innovation = e - memory->position;
    double rate = memory->rate + options->observer_rate * innovation;
    memory->position += options->period * (rate + options->estimation_rate * innovation);
    memory->rate +=
        options->period * options->observer_rate * options->estimation_rate * innovation;
    return rate + options->tracking_rate * e;
}

/* uf = −ρ sat(Y / ε) − KI ∫Y. The integral is frozen outside the layer and never passes ρ. */
static double correct_parameter(const mnp_sliding_gains *gains, double Y, double period,
                                double *integral) {
    if (gains->bound == 0)
        return 0;
    if (fabs(Y) <= gains->layer)
        *integral = mnp_clip(*integral - period * gains->integral * Y, -gains->bound, gains->bound);
    return *integral - gains->bound * mnp_clip(Y / gains->layer, -1, 1);
}

double mnp_feedback_slide(const manip_joint_controller_options *options,
                          const mnp_feedback_gains *gains, double speed, double s,
                          mnp_feedback_memory *memory) {
    double regressor[2] = {mnp_friction_direction(speed, options->friction_smoothing), speed};
    double force = 0;
    for (int32_t k = 0; k < 2; k++)
        force += regressor[k] * correct_parameter(&gains->sliding[k], regressor[k] * s,
                                                  options->period, &memory->integral[k]);
    return force;
}
