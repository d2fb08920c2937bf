"""Compares the QP solver with daqp on 10,000 random problems, most of them degenerate.

The solver is internal, so this links an entry point to the static library beside the shared one.
Where daqp finds no answer, quadprog is asked.
"""

import ctypes
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import daqp
import numpy as np
import quadprog

ROOT = Path(__file__).resolve().parents[2]
FAMILIES = ("plain", "one vertex", "dependent", "integers", "scaled", "contradictory")
PROBLEMS = 10_000
TOLERANCE = 1e-8
INFEASIBLE = -17

ENTRY = """
#include "math/qp_solve.h"

#include <stdlib.h>

/* `lower` and `upper` hold the n bounds on x, then the limits of the m rows of A. */
manip_status solve_qp(int32_t n, int32_t m, const double *H, const double *g, const double *A,
                      const double *lower, const double *upper, double *x) {
    const mnp_kernels *k = mnp_kernels_choose();
    mnp_arena arena = {0};
    mnp_qp qp;
    mnp_matrix hessian, rows, U, B;
    for (int pass = 0; pass < 2; pass++) {
        if (pass == 1 && !mnp_arena_commit(&arena))
            return MANIP_ERROR_MEMORY;
        qp = mnp_qp_allocate(&arena, k, n, m);
        hessian = mnp_arena_matrix(&arena, n, n);
        U = mnp_arena_matrix(&arena, n, n);
        B = mnp_arena_matrix(&arena, n, n);
        rows = mnp_arena_matrix(&arena, m, n);
    }
    mnp_matrix_read(k, H, n, n, &hessian);
    mnp_matrix_read(k, A, m, n, &rows);
    const mnp_qp_constraints constraints = {n, lower, upper, rows, lower + n, upper + n};
    manip_status status = qp_solve(&qp, &hessian, g, &constraints, U, B, x);
    free(arena.base);
    return status;
}
"""


def load_solver(library, folder):
    build = ["cmake", "--build", library.parents[1], "--target", "manip_static"]
    subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
    entry = Path(folder) / "qp_entry.so"
    entry.with_suffix(".c").write_text(ENTRY)
    sources = [entry.with_suffix(".c"), library.with_name("libmanip.a")]
    includes = [f"-I{ROOT / name}" for name in ("include", "src", "tests")]
    subprocess.run(["cc", "-shared", "-fPIC", *includes, *sources, "-lm", "-o", entry], check=True)
    solve = ctypes.CDLL(str(entry)).solve_qp
    solve.argtypes = [ctypes.c_int32] * 2 + [np.ctypeslib.ndpointer(float, flags="C")] * 6
    return solve


def draw(random, family):
    """A problem whose limits cover x itself and then the rows of A."""
    n, m = random.integers(1, 21), random.integers(3, 41)
    root = random.normal(size=(n, n))
    hessian, gradient = root @ root.T + 0.1 * np.eye(n), 10 * random.normal(size=n)
    rows, point = np.vstack([np.eye(n), random.normal(size=(m, n))]), random.normal(size=n)
    gaps = random.random((2, n + m))
    if family == "integers":
        hessian = np.eye(n)
        gradient, rows, point, gaps = (np.round(x) for x in (gradient, rows, point, gaps))
    if family == "dependent":
        for i in range(n, n + m, 2):
            terms = random.integers(i, size=random.integers(1, 4))
            rows[i] = random.choice([-1.0, 0.5, 1.0], len(terms)) @ rows[terms]
    gaps[random.random(gaps.shape) < {"plain": 0, "one vertex": 0.5}.get(family, 0.2)] = 0
    gaps[random.random(gaps.shape) < 0.25] = np.inf
    lower, upper = rows @ point - gaps[0], rows @ point + gaps[1]
    if family == "contradictory":
        rows[-1] = rows[-2] + rows[-3]
        lower[-3:-1] = rows[-3:-1] @ point
        lower[-1], upper[-1] = -np.inf, rows[-1] @ point - 10 ** random.uniform(-4, 0)
    return hessian, gradient, rows, lower, upper


def ask_daqp(hessian, gradient, rows, lower, upper):
    n = len(gradient)
    limits = np.clip(upper, -1e30, 1e30), np.clip(lower, -1e30, 1e30)
    sense = np.zeros(len(lower), dtype=np.int32)
    x, _, flag, _ = daqp.solve(hessian, gradient, rows[n:].copy(), *limits, sense, primal_tol=1e-11)
    return x if flag > 0 else None


def ask_quadprog(hessian, gradient, rows, lower, upper):
    """It has no tolerance of its own, so its limits are widened by a rounding error."""
    normals, limits = np.vstack([rows, -rows]), np.concatenate([lower, -upper]) - 1e-12
    finite = np.isfinite(limits)
    try:
        return quadprog.solve_qp(hessian, -gradient, normals[finite].T, limits[finite])[0]
    except ValueError:
        return None


def ask_libmanip(solve, problem, scales):
    hessian, gradient, rows, lower, upper = problem
    n = len(gradient)
    x = np.zeros(n)
    scaled = (rows * scales[:, None])[n:]
    status = solve(n, len(scaled), hessian, gradient, scaled, lower * scales, upper * scales, x)
    if status < 0 and status != INFEASIBLE:
        sys.exit(f"the solver failed with status {status}")
    return x if status >= 0 else None


def distance(ours, theirs):
    if ours is None or theirs is None:
        return 0.0 if ours is theirs else np.inf
    return np.abs(ours - theirs).max() / max(1.0, np.abs(theirs).max())


def main():
    with tempfile.TemporaryDirectory() as folder:
        solve = load_solver(Path(sys.argv[1]).resolve(), folder)
    random = np.random.default_rng(1)
    counts, worst = Counter(), dict.fromkeys(FAMILIES, 0.0)
    for index in range(PROBLEMS):
        family = FAMILIES[index % len(FAMILIES)]
        problem = draw(random, family)
        # Scaling a row changes nothing, so the peers get the problem without it.
        scales, n = np.ones(len(problem[2])), len(problem[1])
        if family == "scaled":
            scales[n:] = 10 ** random.uniform(-8, 8, len(scales) - n)
        theirs = ask_daqp(*problem)
        if theirs is None and family != "contradictory":
            theirs = ask_quadprog(*problem)
            counts[family, "quadprog"] += 1
        error = distance(ask_libmanip(solve, problem, scales), theirs)
        counts[family, "disagree"] += not error <= TOLERANCE
        worst[family] = max(worst[family], error)
    for family in FAMILIES:
        print(
            f"{family:14} worst difference {worst[family]:.1e}, {counts[family, 'disagree']}"
            f" disagree, {counts[family, 'quadprog']} left to quadprog"
        )
    return int(any(counts[family, "disagree"] for family in FAMILIES))


if __name__ == "__main__":
    sys.exit(main())
