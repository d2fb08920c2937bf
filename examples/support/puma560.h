/* A PUMA 560 with a polishing tool, on a holonomic base. */
#ifndef EXAMPLES_SUPPORT_PUMA560_H
#define EXAMPLES_SUPPORT_PUMA560_H

#include "support/example.h"

/* Masses, inertias and friction are `scale` times the published ones. The shoulder is at height 0,
 * and the frame "tool" is the middle of the pad, with its z pointing out of it. */
manip_model *build_puma(double scale);

#endif
