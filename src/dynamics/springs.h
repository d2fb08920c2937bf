/* Joint springs at any configuration, without the checks of the public call. */
#ifndef MNP_DYNAMICS_SPRINGS_H
#define MNP_DYNAMICS_SPRINGS_H

#include "model/model.h"

/* Adds `scale` times the forces that hold the springs at `q` (nq) to `forces` (nv). */
void mnp_add_spring_forces(const manip_model *model, const double *q, double scale, double *forces);

#endif
