/* What an identifier keeps of a log. */
#ifndef MNP_IDENTIFICATION_IDENTIFIER_H
#define MNP_IDENTIFICATION_IDENTIFIER_H

#include "identification/angle_units.h"
#include "identification/differentiator.h"
#include "identification/regressor.h"
#include "math/incremental_qr.h"

#include <manip/identification.h>

/* The equations of one coordinate. They are kept apart from the others', because their weight is
 * known only when the log has been fitted. */
typedef struct {
    bool measured;
    double noise;              /* as given, or 0 */
    int32_t count;             /* parameters that act on it */
    int32_t *columns;          /* count: which ones */
    mnp_incremental_qr factor; /* of those columns, and last the torque */
    double *sum;               /* count + 1: of the equations that are being averaged */
    int32_t summed;
    int64_t samples, rows; /* that the factor stands for, before and after averaging */
    double speed_noise;    /* the variances of its filtered speeds, summed */
} mnp_equations;

struct manip_identifier {
    manip_identifier_options options; /* without its arrays */
    manip_regressor *regressor;
    manip_state *state;
    mnp_differentiator differentiator;
    mnp_equations *equations;   /* nv */
    int32_t block, in_block;    /* samples in an average: in all, and so far */
    int32_t given;              /* how many of v and a this record has */
    bool in_record;             /* the next sample follows the last */
    mnp_angle_evidence *angles; /* nv */
    int64_t received, used;
    double *Y, *load;
    void *memory;
};

/* Row `index` of the flushed factor, spread over all np parameters, with the torque at row[np]. */
void mnp_equations_row(const mnp_equations *equations, int32_t index, int32_t np, double *row);

#endif
