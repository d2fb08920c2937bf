/* From a description to a model. */
#ifndef MNP_MODEL_COMPILE_H
#define MNP_MODEL_COMPILE_H

#include "model/builder.h"
#include "model/model.h"

/* Compiles `description`, which belongs to the model afterwards and is freed after a failure. */
manip_status mnp_compile(manip_builder *description, const manip_model_options *options,
                         manip_model **model, manip_error *error);

/* Narrows the coordinates' limits to those of their followers and to the command limits that apply,
 * and adds the model's warnings. `sources` gives the description's joint for each one of the tree.
 */
manip_status mnp_check_plausibility(manip_model *model, const int32_t *sources, manip_error *error);

#endif
