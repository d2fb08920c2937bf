"""Compares time-optimal durations with toppra's on its finest grid, with Pinocchio's dynamics.

Both time the same cubic spline through random poses of the Panda and the UR5. libmanip gets it as
waypoints, and its plan is then sampled at 10 kHz and judged by Pinocchio.
"""

import os
import sys
from importlib.metadata import distribution
from pathlib import Path

import manip
import numpy as np
import pinocchio as pin
import toppra
from toppra import algorithm, constraint

ROBOTS = "cmeel.prefix/share/example-robot-data/robots/"
PATHS, FINEST, WAYPOINTS = 60, 10_000, 1001
ALLOWED_DELAY, ALLOWED_EXCESS = 0.01, 0.001
PANDA_ACCELERATIONS = np.array([15, 7.5, 10, 12.5, 15, 20, 20])


class Robot:
    def __init__(self, file, fingers):
        path = str(distribution("example-robot-data").locate_file(ROBOTS + file))
        builder = manip.Builder.load(path)
        whole = pin.buildModelFromUrdf(path)
        if fingers:
            builder.lock("panda_finger_joint1", 0)
        self.model = builder.compile()
        self.peer = pin.buildReducedModel(whole, fingers, pin.neutral(whole))
        self.data = self.peer.createData()
        self.lower, self.upper, self.speeds, self.efforts = self.model.limits()

    def torques(self, q, v, a):
        return pin.rnea(self.peer, self.data, q, v, a).copy()


def toppra_duration(robot, path, accelerations, efforts, intervals=FINEST):
    limits = [constraint.JointVelocityConstraint(robot.speeds)]
    if np.isfinite(accelerations).all():
        limits.append(constraint.JointAccelerationConstraint(accelerations))
    if np.isfinite(efforts).all():
        bounds = np.c_[-efforts, efforts]
        limits.append(constraint.JointTorqueConstraint(robot.torques, bounds, 0 * efforts))
    grid = np.linspace(0, path.duration, intervals + 1)
    solver = algorithm.TOPPRA(limits, path, gridpoints=grid, solver_wrapper="seidel")
    speeds = solver.compute_parameterization(0, 0)[1]
    return float(np.sum(2 * np.diff(grid) / (speeds[1:] + speeds[:-1])))


def plan(robot, waypoints, accelerations, efforts, intervals):
    trajectory = manip.Trajectory(
        robot.model,
        waypoints=len(waypoints),
        intervals=intervals,
        acceleration_limits=accelerations,
        effort_limits=efforts,
    )
    trajectory.plan_time_optimal(waypoints)
    return trajectory


def peak_load(robot, trajectory, accelerations, efforts):
    samples = np.array([trajectory.sample(t) for t in np.arange(0, trajectory.duration(), 1e-4)])
    torques = np.array([robot.torques(*sample) for sample in samples])
    loads = samples[:, 1] / robot.speeds, samples[:, 2] / accelerations, torques / efforts
    return max(np.abs(load).max() for load in loads)


def compare(robot, poses, accelerations, efforts, by_chords):
    """Returns the delay, and the excess over a limit."""
    if by_chords:  # libmanip's own path through the poses
        places = np.r_[0, np.cumsum(np.linalg.norm(np.diff(poses, axis=0), axis=1))]
        path, waypoints = toppra.SplineInterpolator(places, poses, bc_type="natural"), poses
    else:  # toppra's default, which libmanip follows through many waypoints
        path = toppra.SplineInterpolator(np.linspace(0, 1, len(poses)), poses)
        waypoints = path(np.linspace(0, 1, WAYPOINTS))
    trajectory = plan(robot, waypoints, accelerations, efforts, max(1000, 250 * len(poses)))
    ours, theirs = trajectory.duration(), toppra_duration(robot, path, accelerations, efforts)
    return ours, theirs, peak_load(robot, trajectory, accelerations, efforts) - 1


def random_case(robots, seed):
    rng = np.random.default_rng(seed)
    robot = robots[seed % 2]
    n = robot.model.nv
    middle, half = (robot.upper + robot.lower) / 2, np.minimum((robot.upper - robot.lower) / 2, 3)
    poses = middle + rng.uniform(0.1, 0.6) * half * rng.uniform(-1, 1, (rng.integers(2, 11), n))
    unlimited = np.full(n, np.inf)
    accelerations = unlimited if seed % 3 == 1 else rng.uniform(3, 30, n)
    efforts = unlimited if seed % 3 == 2 else robot.efforts * rng.uniform(0.7, 1)
    return robot, poses, accelerations, efforts, seed % 4 < 2


def main():
    panda = Robot("panda_description/urdf/panda.urdf", [8, 9])
    robots = [panda, Robot("ur_description/urdf/ur5_robot.urdf", [])]
    results = [compare(*random_case(robots, seed)) for seed in range(PATHS)]
    file = Path(os.environ.get("MANIP_OUTSIDE_DATA", "")) / "planning/five-panda-poses.txt"
    if file.exists():
        results.append(
            compare(panda, np.loadtxt(file), PANDA_ACCELERATIONS, np.full(7, np.inf), False)
        )
        print(f"five poses of the Panda: {results[-1][0]:.4f} s, toppra {results[-1][1]:.4f} s")
    ours, theirs, excess = np.array(results).T
    delays = ours / theirs - 1
    print(
        f"{len(results)} paths: longer than toppra's by {delays.min():.2%} to {delays.max():.2%}, "
        f"median {np.median(delays):.2%}; limits passed by at most {excess.max():.3%}"
    )
    sys.exit(int(not (np.abs(delays).max() <= ALLOWED_DELAY and excess.max() <= ALLOWED_EXCESS)))


if __name__ == "__main__":
    main()
