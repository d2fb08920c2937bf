"""MJCF against MuJoCo: poses, mass matrix, bias, springs, ranges and loops at random states.

The robots are the fuzzer's seeds, random ones with meshes, and the main files of MuJoCo Menagerie
that `mjcf/census.json` of MANIP_OUTSIDE_DATA lists.
"""

import json
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import manip
import mujoco
import numpy as np
from numpy.typing import NDArray
from random_mjcf import write_robot

Array = NDArray[np.float64]
Errors = dict[str, float]

ROOT = Path(__file__).resolve().parents[2]
# MuJoCo keeps meshes in single precision.
TOLERANCES = {"poses": 1e-10, "M": 1e-6, "bias": 1e-6, "springs": 1e-10, "loops": 1e-10}
TOLERANCES |= {"ranges": 1e-12}
RANDOM_ROBOTS = 300
FREE, BALL = mujoco.mjtJoint.mjJNT_FREE, mujoco.mjtJoint.mjJNT_BALL
rng = np.random.default_rng(5)


def joint_names(peer: mujoco.MjModel) -> list[str]:
    names: list[str] = []
    for joint in range(peer.njnt):
        stem = body_name(peer, peer.jnt_bodyid[joint]) + "_joint"
        count = sum(name.startswith(stem) for name in names)
        names.append(peer.joint(joint).name or (f"{stem}_{count + 1}" if count else stem))
    return names


def body_name(peer: mujoco.MjModel, body: int) -> str:
    return str(peer.body(body).name) or f"body{body}"


def solve_couplings(peer: mujoco.MjModel, unknown: list[int], qpos: Array, G: Array) -> None:
    """Fills in the joints that have no coordinate, from the equalities A q = b."""
    rows = [
        i
        for i in range(peer.neq)
        if peer.eq_type[i] == mujoco.mjtEq.mjEQ_JOINT and peer.eq_active0[i]
    ]
    A, b = np.zeros((len(rows), peer.njnt)), peer.eq_data[rows, 0]
    for row, i in enumerate(rows):
        A[row, peer.eq_obj1id[i]] = 1
        if peer.eq_obj2id[i] >= 0:
            A[row, peer.eq_obj2id[i]] = -peer.eq_data[i, 1]
    if len(rows) != len(unknown):
        raise RuntimeError(f"{len(unknown)} joints lack a coordinate, with {len(rows)} equalities")
    residual = b - A @ (qpos - peer.qpos0)[peer.jnt_qposadr]
    qpos[peer.jnt_qposadr[unknown]] += np.linalg.solve(A[:, unknown], residual)
    G[peer.jnt_dofadr[unknown]] = np.linalg.solve(A[:, unknown], -A @ G[peer.jnt_dofadr])


def to_peer(model: manip.Model, peer: mujoco.MjModel, q: Array) -> tuple[Array, Array]:
    """MuJoCo's configuration, and the G that gives its velocity from libmanip's."""
    names, shift = list(model.coordinate_names), model.nq - model.nv
    qpos, G, unknown = peer.qpos0.copy(), np.zeros((peer.nv, model.nv)), []
    for joint, name in enumerate(joint_names(peer)):
        at, dof = peer.jnt_qposadr[joint], peer.jnt_dofadr[joint]
        if peer.jnt_type[joint] == FREE:
            qpos[at : at + 7] = q[[0, 1, 2, 6, 3, 4, 5]]
            R = np.zeros(9)
            mujoco.mju_quat2Mat(R, qpos[at + 3 : at + 7])
            G[dof : dof + 3, :3], G[dof + 3 : dof + 6, 3:6] = R.reshape(3, 3), np.eye(3)
        elif peer.jnt_type[joint] == BALL:
            first = names.index(name + "_rx")
            angles = q[first + shift : first + shift + 3]
            mujoco.mju_euler2Quat(qpos[at : at + 4], angles, "xyz")
            (_, cy, cz), (_, sy, sz) = np.cos(angles), np.sin(angles)
            G[dof : dof + 3, first : first + 3] = [[cy * cz, sz, 0], [-cy * sz, cz, 0], [sy, 0, 1]]
        elif name in names:
            qpos[at], G[dof, names.index(name)] = q[names.index(name) + shift], 1
        else:
            unknown.append(joint)
    solve_couplings(peer, unknown, qpos, G)
    return qpos, G


def relative_error(actual: Array, expected: Array, floor: float = 1) -> float:
    return float(np.abs(actual - expected).max(initial=0) / np.abs(expected).max(initial=floor))


def pose_errors(state: manip.State, peer: mujoco.MjModel, data: mujoco.MjData) -> Iterator[float]:
    bodies = [body_name(peer, body) for body in range(peer.nbody)]
    sites = [peer.site(site).name for site in range(peer.nsite)]
    names = bodies + [name + "_site" if name in bodies else name for name in sites]
    rotations = np.vstack([data.xmat, data.site_xmat]).reshape(-1, 3, 3)
    for name, R, p in zip(names, rotations, np.vstack([data.xpos, data.site_xpos]), strict=True):
        if name:
            yield relative_error(state.frame_pose(name)[:3], np.column_stack([R, p]))


def loop_error(
    model: manip.Model, state: manip.State, peer: mujoco.MjModel, data: mujoco.MjData
) -> float:
    """Compares how far each loop is from closed, which does not depend on the axes of its rows."""
    loops = manip.ConstraintSet(model)
    loops.add_loops()
    ours, worst = loops.constraint_evaluate(state)[0], 0.0
    for i in np.flatnonzero(peer.eq_type <= int(mujoco.mjtEq.mjEQ_WELD)):
        theirs = data.efc_pos[(data.efc_type == 0) & (data.efc_id == i)]
        own, ours = np.split(ours, [6 if peer.eq_type[i] == mujoco.mjtEq.mjEQ_WELD else 3])
        if len(theirs) == 0:  # MuJoCo leaves out a loop whose bodies are fixed to each other
            continue
        offset = np.linalg.norm(own[:3]) - np.linalg.norm(theirs[:3])
        turn = np.sin(np.linalg.norm(own[3:]) / 2) - np.linalg.norm(theirs[3:])
        worst = max(worst, abs(offset), abs(turn))
    return np.inf if len(ours) else worst


def range_error(model: manip.Model, peer: mujoco.MjModel) -> float:
    """Of the joints that no other follows."""
    names, (lower, upper, _, _) = list(model.coordinate_names), model.limits()
    G, worst = to_peer(model, peer, model.configuration_neutral())[1], 0.0
    for joint, name in enumerate(joint_names(peer)):
        if name in names and np.count_nonzero(G[:, (i := names.index(name))]) == 1:
            expected = peer.jnt_range[joint] if peer.jnt_limited[joint] else [-np.inf, np.inf]
            gaps = np.arctan([lower[i], upper[i]]) - np.arctan(expected)
            worst = max(worst, *np.abs(gaps))
    return worst


def errors_at_random(model: manip.Model, peer: mujoco.MjModel) -> Errors:
    x, v = rng.uniform(-1, 1, (2, model.nv))
    q = model.configuration_integrate(model.configuration_neutral(), x, 1)
    state, data = manip.State(model), mujoco.MjData(peer)
    state.set(q, v)
    data.qpos[:], G = to_peer(model, peer, q)
    data.qvel[:] = G @ v
    mujoco.mj_fwdPosition(peer, data)
    mujoco.mj_fwdVelocity(peer, data)
    errors = {"poses": max(pose_errors(state, peer, data)), "ranges": range_error(model, peer)}
    if model.nv == 0:
        return errors
    M, step = np.zeros((peer.nv, peer.nv)), 1e-5
    mujoco.mj_fullM(peer, data, M)
    ahead, behind = (
        to_peer(model, peer, model.configuration_integrate(q, v, t))[1] for t in (step, -step)
    )
    bias = G.T @ (data.qfrc_bias + M @ (ahead - behind) @ v / (2 * step))
    return errors | {
        "M": relative_error(state.mass_matrix(), G.T @ M @ G, 0),
        "bias": relative_error(state.inverse_dynamics(np.zeros(model.nv)), bias, np.abs(M).max()),
        "springs": relative_error(state.spring_forces(), -G.T @ data.qfrc_spring),
        "loops": loop_error(model, state, peer, data),
    }


def compare(path: Path, peer: mujoco.MjModel) -> Errors:
    peer.opt.disableflags |= mujoco.mjtDisableBit.mjDSBL_CONTACT
    peer.tendon_stiffness[:] = 0
    model = manip.Model.load(path)
    samples = [errors_at_random(model, peer) for _ in range(3)]
    return {key: float(np.max([sample[key] for sample in samples])) for key in samples[0]}


def moving_mass_needs_mesh(spec: mujoco.MjSpec) -> bool:
    low, high = spec.compiler.inertiagrouprange
    for geom in spec.geoms:
        body = above = geom.parent
        while above is not None and not above.joints:
            above = above.parent
        uses_geoms = [False, True, not body.explicitinertial][spec.compiler.inertiafromgeom]
        amount = geom.density if np.isnan(geom.mass) else geom.mass
        if geom.meshname and above and uses_geoms and amount > 0 and low <= geom.group <= high:
            return True
    return False


def without_meshes(spec: mujoco.MjSpec) -> mujoco.MjModel:
    spec.compiler.fusestatic = False
    for geom in [geom for geom in spec.geoms if geom.meshname]:
        spec.delete(geom)
    for element in [*spec.geoms, *spec.sites]:
        element.material = ""
    for element in [*spec.pairs, *spec.meshes, *spec.materials, *spec.textures]:
        spec.delete(element)
    for element in [*spec.sensors, *spec.keys, *spec.actuators, *spec.plugins]:
        spec.delete(element)
    return spec.compile()


def report(title: str, results: dict[str, Errors]) -> int:
    """Gives the number of robots that disagree."""
    failures = 0
    for name, errors in results.items():
        if wrong := {k: f"{e:.1e}" for k, e in errors.items() if not e <= TOLERANCES[k]}:
            print(f"{name} differs: {wrong}")
            failures += 1
    worst = (f"{k} {max(e.get(k, 0) for e in results.values()):.0e}" for k in TOLERANCES)
    print(f"{title}: {len(results) - failures} of {len(results)} agree; worst {', '.join(worst)}")
    return failures


def check_own() -> int:
    with tempfile.TemporaryDirectory() as folder:
        paths = sorted((ROOT / "tests/formats/mjcf-corpus").glob("*.xml"))
        paths += [write_robot(Path(folder), seed) for seed in range(RANDOM_ROBOTS)]
        results = {p.name: compare(p, mujoco.MjModel.from_xml_path(str(p))) for p in paths}
    return report("own robots", results)


def check_menagerie(folder: Path) -> int:
    results, refused, failures, times = {}, 0, 0, []
    for name, file in json.loads((folder / "census.json").read_text())["files"].items():
        spec = mujoco.MjSpec.from_file(str(folder / file))
        needs_mesh = moving_mass_needs_mesh(spec)
        try:
            start = time.perf_counter()
            manip.Model.load(folder / file)
            times.append(time.perf_counter() - start)
            results[name] = compare(folder / file, without_meshes(spec))
        except manip.Error as error:
            refused += 1
            if not needs_mesh or "needs the mesh" not in str(error):
                print(f"{name} is refused: {error}")
                failures += 1
    print(f"{refused} refused for want of a mesh; a load takes {1e3 * np.median(times):.1f} ms")
    return failures + report("Menagerie", results)


def main() -> int:
    mujoco.set_mju_user_warning(lambda _: None)  # or it writes a log file here
    failures = check_own()
    if outside := os.environ.get("MANIP_OUTSIDE_DATA"):
        failures += check_menagerie(Path(outside) / "mjcf")
    else:
        print("Menagerie is left out without MANIP_OUTSIDE_DATA")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
