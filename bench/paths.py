"""Times time-optimal plans beside toppra's, on random paths of the Panda with limits of torque.

Both sides go from waypoints to a timing on 1,000 intervals. toppra has Pinocchio's dynamics and its
fastest solver, and is spared building its trajectory.
"""

import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import manip
import numpy as np
import pinocchio as pin
import toppra
from toppra import algorithm, constraint

URDF = "cmeel.prefix/share/example-robot-data/robots/panda_description/urdf/panda.urdf"
PATHS, ROUNDS, INTERVALS = 40, 5, 1000
ACCELERATIONS = np.array([15, 7.5, 10, 12.5, 15, 20, 20])


def toppra_plan(poses: Any, limits: list[Any]) -> float:
    places = np.r_[0, np.cumsum(np.linalg.norm(np.diff(poses, axis=0), axis=1))]
    path = toppra.SplineInterpolator(places, poses, bc_type="natural")
    grid = np.linspace(0, path.duration, INTERVALS + 1)
    solver = algorithm.TOPPRA(limits, path, gridpoints=grid, solver_wrapper="seidel")
    speeds = solver.compute_parameterization(0, 0)[1]
    return float(np.sum(2 * np.diff(grid) / (speeds[1:] + speeds[:-1])))


def our_plan(poses: Any, trajectory: Any) -> float:
    trajectory.plan_time_optimal(poses)
    return float(trajectory.duration())


def least_seconds(jobs: list[Callable[[], Any]]) -> list[float]:
    """The jobs take turns, so that a change in the machine's speed meets all."""
    best = [np.inf] * len(jobs)
    for _ in range(ROUNDS):
        for k, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[k] = min(best[k], time.perf_counter() - start)
    return best


def resident_mebibytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 2**20


def print_growth(robot: Any) -> None:
    """With the number of waypoints on one curve."""
    counts = (1000, 10_000, 100_000)
    print(f"\n{'Waypoints':32}", *(f"{count:8}" for count in counts))
    lower, upper, *_ = robot.limits()
    kinds: dict[str, dict[str, Any]] = {
        "smooth": {},
        "with a tolerance": {"tolerance": 1e-3},
        "time-optimal": {"intervals": 2000},
    }
    for name, options in kinds.items():
        times, sizes = [], []
        for count in counts:
            waves = np.sin(np.linspace(0, 2, count)[:, None] * np.arange(1, 8) + np.arange(7))
            points = (lower + upper) / 2 + 0.6 * waves
            before = resident_mebibytes()
            trajectory = manip.Trajectory(robot, waypoints=count, **options)
            plan = trajectory.plan_time_optimal if "intervals" in options else trajectory.plan
            times += least_seconds([partial(plan, points)])
            sizes.append(resident_mebibytes() - before)
            del trajectory, plan
        print(f"{name + ', ms':32}", *(f"{1e3 * seconds:8.1f}" for seconds in times))
        print(f"{name + ', MiB':32}", *(f"{size:8.0f}" for size in sizes))


def main() -> None:
    path = str(distribution("example-robot-data").locate_file(URDF))
    builder = manip.Builder.load(path)
    builder.lock("panda_finger_joint1", 0)
    robot = builder.compile()
    whole = pin.buildModelFromUrdf(path)
    model = pin.buildReducedModel(whole, [8, 9], pin.neutral(whole))
    data = model.createData()
    lower, upper, speeds, efforts = robot.limits()
    torque = constraint.JointTorqueConstraint(
        partial(pin.rnea, model, data), np.c_[-efforts, efforts], 0 * efforts
    )
    limits = [constraint.JointVelocityConstraint(speeds), torque]
    make = partial(manip.Trajectory, robot, intervals=INTERVALS)
    ours = make(acceleration_limits=np.full(7, np.inf))
    with_jerk = make(acceleration_limits=ACCELERATIONS, jerk_limits=50 * ACCELERATIONS)
    rng = np.random.default_rng(1)
    rows = []
    for _ in range(PATHS):
        poses = lower + (upper - lower) * rng.uniform(0.2, 0.8, (rng.integers(2, 7), 7))
        jobs: list[Callable[[], float]] = [
            partial(toppra_plan, poses, limits),
            partial(our_plan, poses, ours),
            partial(our_plan, poses, with_jerk),
        ]
        if not jobs[1]() < 1.01 * jobs[0]():
            sys.exit("the durations differ")
        rows.append(least_seconds(jobs))
    theirs, plain, jerk = 1e3 * np.array(rows).T
    print(f"\n{'Along a path, 1,000 intervals':32} {'median':>8} {'worst':>8}")
    for name, times in ("toppra", theirs), ("libmanip", plain), ("with jerk limits", jerk):
        print(f"{name + ', ms':32} {np.median(times):8.2f} {times.max():8.2f}")
    print(f"{'ratio':32} {np.median(theirs / plain):8.1f} {np.min(theirs / plain):8.1f}")
    print_growth(robot)


if __name__ == "__main__":
    main()
