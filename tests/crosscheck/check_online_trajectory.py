"""Compares the durations of online trajectories with Ruckig's, on random problems.

None may be longer by 1e-6 of it. That a shorter one keeps its limits and arrives is the matter of
the test trajectory.online_random.
"""

import ctypes
import random
import sys
from collections import Counter
from dataclasses import dataclass
from math import sqrt

import ruckig

PROBLEMS = 25_000  # of each family
TOLERANCE = 1e-6
JOINTS = 7
FAMILIES = (
    "rest to rest",
    "to rest",
    "to a moving target",
    "to an accelerating target",
    "to a velocity",
    "from beyond the limits",
)

Numbers = ctypes.c_double * JOINTS


@dataclass
class Joint:
    limits: tuple[float, float, float]
    start: tuple[float, float, float]
    target: tuple[float, float, float]


def draw_rates(limits: tuple[float, float, float], side: int) -> tuple[float, float]:
    """With |v + side a |a| / 2 J| within V."""
    V, A, J = limits
    v, sign = random.uniform(-V, V), random.choice((-1, 1))
    return v, sign * random.random() * min(A, sqrt(2 * J * (V - side * sign * v)))


def draw_problem(family: str) -> list[Joint]:
    """The joints are alike, as an arm's are, or else spread over the six decades."""
    spread = random.choice((0.3, 0.3, 3))
    common = [10 ** random.uniform(spread - 3, 3 - spread) for _ in range(4)]
    joints = []
    for _ in range(JOINTS):
        V, A, J, distance = (x * 10 ** random.uniform(-spread, spread) for x in common)
        start = (0.0, 0.0) if family == "rest to rest" else draw_rates((V, A, J), 1)
        if family == "from beyond the limits":
            start = (start[0] * random.uniform(0, 3), start[1] * random.uniform(0, 3))
        v, a = (0.0, 0.0) if family.endswith("to rest") else draw_rates((V, A, J), -1)
        target = (random.uniform(-distance, distance), v, 0 if "moving" in family else a)
        joints.append(Joint((V, A, J), (0, *start), target))
    return joints


def columns(joints: list[Joint], field: str) -> list[list[float]]:
    return [[getattr(joint, field)[i] for joint in joints] for i in range(3)]


class Ours:
    def __init__(self, path: str) -> None:
        self.library = ctypes.CDLL(path)
        self.handle = ctypes.c_void_p()
        self.call("create", JOINTS, None, ctypes.byref(self.handle), None)

    def call(self, name: str, *arguments: object) -> None:
        status = getattr(self.library, f"manip_online_trajectory_{name}")(*arguments)
        if status < 0:
            sys.exit(f"manip_online_trajectory_{name} gives {status}")

    def duration(self, joints: list[Joint], velocity_only: bool) -> float:
        limits, start, target = (
            [Numbers(*column) for column in columns(joints, field)]
            for field in ("limits", "start", "target")
        )
        self.call("set_limits", self.handle, *limits, None, None)
        self.call("plan", self.handle, *start, None if velocity_only else target[0], *target[1:])
        duration = ctypes.c_double()
        self.call("duration", self.handle, ctypes.byref(duration))
        return duration.value


def in_time_unit(joint: Joint, unit: float) -> Joint:
    def scaled(x: tuple[float, float, float], first: float) -> tuple[float, float, float]:
        return x[0] * first, x[1] * first * unit, x[2] * first * unit**2

    return Joint(scaled(joint.limits, unit), scaled(joint.start, 1), scaled(joint.target, 1))


def ruckig_duration(joints: list[Joint], velocity_only: bool, unit: float) -> float | None:
    """Ruckig refuses to last hours, so it counts time in a `unit` of that many seconds."""
    joints = [in_time_unit(joint, unit) for joint in joints]
    given = ruckig.InputParameter(JOINTS)
    given.max_velocity, given.max_acceleration, given.max_jerk = columns(joints, "limits")
    start, target = columns(joints, "start"), columns(joints, "target")
    given.current_position, given.current_velocity, given.current_acceleration = start
    given.target_position, given.target_velocity, given.target_acceleration = target
    if velocity_only:
        given.control_interface = ruckig.ControlInterface.Velocity
    trajectory = ruckig.Trajectory(JOINTS)
    try:
        result = ruckig.Ruckig(JOINTS).calculate(given, trajectory)
    except (ruckig.RuckigError, ValueError):  # its binding lacks some of its failure codes
        return None
    return unit * float(trajectory.duration) if result == ruckig.Result.Working else None


def main(path: str) -> None:
    random.seed(1)
    ours, longer = Ours(path), 0
    for family in FAMILIES:
        outcomes: Counter[str] = Counter()
        worst = 0.0
        for _ in range(PROBLEMS):
            joints, velocity_only = draw_problem(family), family == "to a velocity"
            duration = ours.duration(joints, velocity_only)
            expected = ruckig_duration(joints, velocity_only, max(1, duration / 1000))
            if expected is None:
                outcomes["Ruckig fails"] += 1
                continue
            excess = duration / expected - 1
            worst = max(worst, excess)
            if abs(excess) <= TOLERANCE:
                outcomes["equal"] += 1
            else:
                outcomes["shorter" if excess < 0 else "longer"] += 1
            if excess > TOLERANCE and outcomes["longer"] <= 3:
                print(f"{duration} s, and {expected} s in Ruckig: {joints}")
        longer += outcomes["longer"]
        print(f"{family}: {dict(outcomes.most_common())}; at most {worst:.1e} longer")
    if longer:
        sys.exit(f"{longer} trajectories are longer than Ruckig's")


if __name__ == "__main__":
    main(sys.argv[1])
