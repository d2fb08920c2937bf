/* Products with the weight and with a basis. The default weight is diagonal, and needs no matrix.
 */
#include "controller/weight.h"

static void multiply_entries(const double *a, const double *b, int32_t count,
                             double *restrict product) {
    for (int32_t i = 0; i < count; i++)
        product[i] = a[i] * b[i];
}

void mnp_weigh(const mnp_kernels *k, const mnp_weight *weight, const double *motion,
               double *momentum) {
    if (weight->all.diagonal)
        multiply_entries(weight->diagonal, motion, weight->W.rows, momentum);
    else
        mnp_apply_transposed(k, &weight->W, motion, momentum);
}

void mnp_basis_take(const mnp_kernels *k, const mnp_basis *basis, const double *momentum,
                    double *z) {
    if (basis->diagonal)
        multiply_entries(basis->diagonal, momentum, basis->Z.rows, z);
    else
        mnp_apply_transposed(k, &basis->Z, momentum, z);
}

void mnp_basis_move(const mnp_kernels *k, const mnp_basis *basis, const double *z, double *spare,
                    double *restrict u) {
    if (basis->diagonal) {
        for (int32_t i = 0; i < basis->Z.rows; i++)
            u[i] += basis->diagonal[i] * z[i];
        return;
    }
    mnp_apply_transposed(k, &basis->Zt, z, spare);
    mnp_add_scaled(1, spare, basis->Z.rows, u);
}

void mnp_basis_restrict(const mnp_kernels *k, const mnp_basis *basis, const mnp_matrix *J,
                        mnp_matrix *A) {
    if (basis->diagonal)
        mnp_scale_columns(k, J, basis->diagonal, A);
    else
        mnp_multiply(k, J, &basis->Z, A);
}
