/* The ring of inputs. */
#include "controller/drives/history.h"

void mnp_history_allocate(mnp_history *history, const mnp_control_context *context,
                          mnp_arena *arena) {
    const manip_controller_options *options = &context->options;
    double longest = 0;
    for (int32_t i = 0; options->delays && i < context->nv; i++)
        longest = fmax(longest, options->delays[i]);
    history->nv = context->nv;
    history->length = (int32_t)ceil(longest / options->period) + 2;
    history->inputs = mnp_arena_numbers(arena, (ptrdiff_t)history->length * context->nv);
}

void mnp_history_fill(mnp_history *history) {
    for (ptrdiff_t row = 0; row < history->length; row++)
        mnp_copy(mnp_history_newest(history), history->nv, history->inputs + row * history->nv);
}

double *mnp_history_push(mnp_history *history) {
    for (int32_t tick = 0; tick <= history->skipped; tick++) {
        const double *last = mnp_history_newest(history);
        history->newest = (history->newest + 1) % history->length;
        mnp_copy(last, history->nv, mnp_history_newest(history));
    }
    history->skipped = 0;
    return mnp_history_newest(history);
}
