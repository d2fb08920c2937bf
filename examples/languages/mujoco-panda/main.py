"""libmanip controls a Panda on a velocity-servoed base, and MuJoCo is the world.

The tool follows a circle of 1 m radius, goes to a table, feels for it, and presses on it.

    python main.py ANIMATION.gif
"""

import sys
from collections.abc import Iterator

import manip
import numpy as np
from film import Film
from plant import LAG, PERIOD, URDF, Array, Plant

TOOL = "panda_hand_tcp"
START = np.array([0, 0, 0, 0, -0.2, 0, -2.1, 0, 1.9, 0.785])
RADIUS, LAP, RAMP = 1.0, 20.0, 2.0
ABOVE_TABLE = [0.75, -0.7, 0.24]
FORCE, SETTLING, PRESSING = 10.0, 0.5, 3.0
Z = 1 << 2

Target = tuple[Array, Array, Array]  # pose, twist, acceleration


def ramp(t: float) -> Array:
    """Distance, speed and acceleration while the speed rises smoothly from 0 to 1."""
    s = min(max(t / RAMP, 0), 1)
    distance = RAMP * s**4 * (2.5 - 3 * s + s * s) + max(t - RAMP, 0)
    return np.array([distance, s**3 * (10 - 15 * s + 6 * s * s), 30 * (s - s * s) ** 2 / RAMP])


def ticks(duration: float) -> Array:
    return np.arange(round(duration / PERIOD)) * PERIOD


def circle(start: Array) -> Iterator[Target]:
    for t in ticks(LAP + RAMP):
        angle, rate, gain = 2 * np.pi / LAP * (ramp(t) - ramp(t - LAP))
        along = RADIUS * np.array([np.cos(angle), np.sin(angle), 0, 0, 0, 0])
        inward = RADIUS * np.array([-np.sin(angle), np.cos(angle), 0, 0, 0, 0])
        pose = start.copy()
        pose[:2, 3] += [0, RADIUS] - inward[:2]
        yield pose, rate * along, gain * along + rate**2 * inward


def line(start: Array, end: Array, speed: float) -> Iterator[Target]:
    path = manip.Trajectory.create_pose(linear_velocity=speed)
    path.plan([start, end])
    return map(path.sample, ticks(path.duration()))


class Loop:
    """The controller knows the URDF and the servos' lag, and sees MuJoCo's q and v."""

    def __init__(self) -> None:
        builder = manip.Builder.load(URDF)
        builder.lock("panda_finger_joint1", 0)
        model = builder.compile(base=manip.BASE_PLANAR)
        self.state = manip.State(model)
        self.controller = manip.Controller(model, period=PERIOD, lags=[LAG] * 3 + [0] * 7)
        self.task = self.controller.add_task(frame=TOOL)
        self.plant = Plant(START)
        self.film = Film(self.plant)

    def tick(self, phase: str, target: Target) -> float:
        """Returns the tool's distance from the target in mm, by MuJoCo's kinematics."""
        error = 1000 * float(np.linalg.norm(self.plant.tool - target[0][:3, 3]))
        self.film.record(phase, np.nan if phase == "pressing" else error)
        self.state.set(self.plant.data.qpos, self.plant.data.qvel)
        self.controller.set_target(self.task, *target)
        self.plant.step(self.controller.step(self.state))
        return error

    def touch(self, start: Array) -> Array:
        """Moves down until the table pushes back, and returns the pose there."""
        for target in line(start, manip.pose_from_rpy([0, 0, -0.06]) @ start, speed=0.03):
            self.tick("feeling for the table", target)
            if self.plant.force[2] > 1:
                return target[0]
        sys.exit("the tool never touched the table")

    def press(self, pose: Array) -> Array:
        self.controller.set_axes(self.task, 63, force_axes=Z)
        forces = []
        for _ in ticks(SETTLING + PRESSING):
            measured = [*self.plant.force, 0, 0, 0]
            self.controller.set_wrench(self.task, [0, 0, FORCE, 0, 0, 0], measured)
            forces.append(self.plant.force[2])
            self.tick("pressing", (pose, np.zeros(6), np.zeros(6)))
        return np.array(forces)


def main(path: str) -> int:
    loop = Loop()
    loop.state.set(START)
    start = loop.state.frame_pose(TOOL)
    errors = np.array([loop.tick("on the circle", target) for target in circle(start)])
    above = start.copy()
    above[:3, 3] = ABOVE_TABLE
    for target in line(start, above, speed=0.4):
        loop.tick("to the table", target)
    forces = loop.press(loop.touch(above))
    settled = forces[round(SETTLING / PERIOD) :]

    print(f"error on the circle: mean {errors.mean():.3f} mm (goal 1), worst {errors.max():.3f} mm")
    print(f"force after {SETTLING} s: {settled.min():.2f} to {settled.max():.2f} N (goal 9 to 11)")
    print(f"peak force on touching: {forces.max():.1f} N")
    loop.film.save(path)
    print(f"wrote {path}")
    return 0 if errors.mean() <= 1 and np.abs(settled - FORCE).max() <= 1 else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1] if len(sys.argv) > 1 else "mujoco-panda.gif"))
