/* An inertia μ that the model lacks shows as the disturbance −μ a. Recursive least squares fits the
 * changes of the two, which leaves out a constant load:
 *
 *     μ −= ḋ ȧ h / Σ ȧ² h
 *
 * A blow or a reversal of friction accelerates the joint along the force, and so errs toward too
 * little inertia, which is the safe side. A slow push errs the other way, so a small ȧ hardly
 * counts. */
#include "controller/missing_inertia.h"

double mnp_missing_inertia_learn(mnp_inertia_fit *fit, const mnp_control_context *context,
                                 int32_t i, const mnp_inertia_sample *sample) {
    double h = context->elapsed;
    double filtered = sample->input;
    for (int pole = 0; pole < MNP_OBSERVER_POLES; pole++)
        filtered = fit->inputs[pole] = filtered + sample->pole * (fit->inputs[pole] - filtered);
    double change = filtered + sample->offset - fit->acceleration;
    fit->acceleration += change;
    if (fabs(change) < MNP_NEGLIGIBLE_JERK * h * context->scales[i] &&
        fit->evidence <= MNP_LASTING_INERTIA_EVIDENCE)
        return 0;
    double jerk = change / h;
    double square = pow(jerk / context->scales[i], 2);
    double weight = square / (square + MNP_MIN_TELLING_JERK * MNP_MIN_TELLING_JERK);
    double *added = &context->added_inertias[i];
    double old = *added;
    double unexplained = sample->force_change + (fit->inertia - old) * change;
    double forgotten =
        mnp_greater(fit->evidence - MNP_LASTING_INERTIA_EVIDENCE, 0) / MNP_INERTIA_MEMORY;
    double evidence = mnp_greater(fit->evidence + h * (weight * square - forgotten), 0);
    double step = -weight * unexplained * jerk / pow(context->scales[i], 2) /
                  (MNP_PRIOR_INERTIA_EVIDENCE + evidence + MNP_INERTIA_LEARNING_TIME * square);
    double own = mnp_row(mnp_mass_matrix(context->state), i)[i];
    double most =
        context->limits[MANIP_LIMIT_EFFORT][i] / (MNP_MIN_ROTOR_ACCELERATION * context->scales[i]);
    step = mnp_lesser(step, (own + fit->inertia) * h / MNP_INERTIA_GROWTH_TIME);
    fit->evidence = evidence;
    fit->inertia = mnp_clip(fit->inertia + step, 0, most);
    *added = mnp_greater(fit->inertia - MNP_HARMLESS_INERTIA * own, 0);
    return (*added - old) * fit->acceleration;
}
