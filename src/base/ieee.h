/* Refuses flags that break IEEE arithmetic, on which the kernels' rounding and every check for NaN
 * rely. CMakeLists.txt overrides them; this catches other builds, and flags that come later. */
#ifndef MNP_BASE_IEEE_H
#define MNP_BASE_IEEE_H

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || __FINITE_MATH_ONLY__
#error "libmanip needs IEEE arithmetic: put -fno-fast-math after the other flags"
#endif

#endif
