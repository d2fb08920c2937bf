"""An arm that takes torques, in MuJoCo, under a controller that knows only its data sheet."""

import os
from dataclasses import dataclass
from pathlib import Path

import manip
import numpy as np
from plants import PANDA, Arm, Faults, TorqueArm, pose_of

OUTSIDE = os.environ.get("MANIP_OUTSIDE_DATA")
ARMS = {"panda": PANDA}
if OUTSIDE:
    ARMS["iiwa14"] = Arm(
        Path(OUTSIDE) / "robots/iiwa14.urdf", "iiwa_link_ee", (0, 0.5, 0, -1.4, 0, 1.1, 0)
    )
TORQUE_RATE, BASE_SPEED, BASE_ACCELERATION = 1000, 1, 2
DECLARED = Faults()
REST = np.zeros(6)


def data_sheet_model(arm, mobile, rotors):
    builder = manip.Builder.parse(arm.text())
    for joint in builder.compile().coordinate_names:
        builder.set_armature(joint, rotors)
    return builder.compile(base=manip.BASE_PLANAR if mobile else manip.BASE_FIXED)


class Loop:
    def __init__(self, arm, mobile=False, faults=DECLARED, rotors=0.08, **options):
        self.plant = TorqueArm(arm, faults, mobile=mobile)
        self.model = data_sheet_model(options.pop("described", arm), mobile, rotors)
        options["scene"] = options.pop("make_scene", lambda _: None)(self.model)
        self.state = manip.State(self.model)
        base, joints, period = self.plant.base, len(arm.posture), self.plant.period
        self.controller = manip.Controller(
            self.model,
            omit_gravity=1,
            lags=[DECLARED.base_lag] * base + [0] * joints,
            command_steps=DECLARED.base_steps,
            delays=[DECLARED.base_delay * period] * base + [DECLARED.delay * period] * joints,
            **{"observer_bandwidth": 100} | options,
        )
        for joint in range(base, base + joints):
            self.controller.set_limit(manip.LIMIT_EFFORT_RATE, joint, TORQUE_RATE)
        if mobile:
            self.controller.set_base_limits(*[BASE_SPEED, BASE_ACCELERATION] * 2)
        self.start = self.pose
        self.has_velocities = True
        self.log = []

    @property
    def pose(self):
        return pose_of(self.plant.data)

    def tick(self):
        self.state.set(self.plant.q, self.plant.v if self.has_velocities else None)
        command = self.controller.step(self.state)
        self.log.append((self.plant.data.qpos.copy(), self.plant.data.qvel.copy(), command))
        self.plant.step(command)

    def run(self, seconds, target=None):
        """Gives the tool's distances from the targets of task 0, in mm."""
        errors = []
        for tick in range(round(seconds / self.plant.period)):
            if target:
                goal = target(self.start, tick * self.plant.period)
                self.controller.set_target(0, *goal)
                errors.append(1000 * np.linalg.norm(self.pose[:3, 3] - goal[0][:3, 3]))
            self.tick()
        return np.array(errors)


def circle(radius, lap):
    """Its speed rises smoothly within the first second, or two for a slow one."""
    rise, full = min(lap / 3, 2), 2 * np.pi / lap

    def target(start, t):
        s = min(t / rise, 1)
        angle = full * (rise * s**4 * (2.5 - 3 * s + s * s) + max(t - rise, 0))
        rate = full * s**3 * (10 - 15 * s + 6 * s * s)
        gain = full * 30 * (s - s * s) ** 2 / rise
        along = radius * np.array([np.cos(angle), np.sin(angle), 0, 0, 0, 0])
        inward = radius * np.array([-np.sin(angle), np.cos(angle), 0, 0, 0, 0])
        pose = start.copy()
        pose[:2, 3] += [0, radius] - inward[:2]
        return pose, rate * along, gain * along + rate**2 * inward

    return target


def jump(way, at=0.3):
    def target(start, t):
        pose = start.copy()
        pose[:3, 3] += np.array(way) * (t >= at)
        return pose, REST, REST

    return target


@dataclass
class Figures:
    error: float  # mm, the mean over the run's `measured` end
    torque_rate: float  # N m/s, the first step included
    noise: float  # N m: the deviation of the command's change, in the last second
    speed: float  # the largest fraction of a limit
    beyond: float  # mrad past a position limit
    base_travel: float  # mm or mrad between its extremes, in the last three seconds
    joint_speed: float  # rad/s, in the last second

    def __str__(self):
        return ", ".join(f"{name} {value:.4g}" for name, value in vars(self).items())


def figures(loop, errors):
    q, v, commands = (np.array(column) for column in zip(*loop.log, strict=True))
    base, second = loop.plant.base, round(1 / loop.plant.period)
    lower, upper, speeds, _ = loop.model.limits()
    speeds[:base] = BASE_SPEED
    changes = np.diff(commands[:, base:], axis=0, prepend=0)
    return Figures(
        errors.mean(),
        np.abs(changes).max() / loop.plant.period,
        changes[-second:].std(axis=0).max(),
        (np.abs(v) / speeds).max(),
        1000 * max((q - upper).max(), (lower - q).max(), 0),
        1000 * np.ptp(q[-3 * second :, :base], axis=0).max(initial=0),
        np.abs(v[-second:, base:]).max(),
    )


# The target, the seconds that it lasts, and the last seconds in which the error counts.
# Before a target out of reach, the manual promises rest within 20 s.
RUNS = {
    ("fixed", "circle"): (circle(0.08, 3), 6, 5.5),
    ("fixed", "jump"): (jump([-0.1, 0.28, 0.12]), 4, 1),
    ("fixed", "out of reach"): (jump([1.0, 0.5, 0.3]), 20, 1),
    ("mobile", "circle"): (circle(1, 12), 13, 12.5),
    ("mobile", "jump"): (jump([1.3, -0.92, 0.1]), 12, 1),
    ("mobile", "out of reach"): (jump([0.5, 0.5, 1.5]), 20, 1),
}


def try_run(arm, base, motion, **settings):
    loop = Loop(ARMS[arm], base == "mobile", **settings)
    loop.controller.add_frame_task(ARMS[arm].tool)
    target, seconds, measured = RUNS[base, motion]
    errors = loop.run(seconds, target)
    return loop, figures(loop, errors[-round(measured / loop.plant.period) :])
