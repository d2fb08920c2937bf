"""A UR5 that takes only positions follows a tracked hand, at 500 and at 125 Hz.

The tracker is noisy, slow and drops out. The hand jumps, passes the wrist's singularity, leaves the
workspace and returns. Its readings go to the controller as they come.

    python teleoperation.py OUTPUT      writes OUTPUT.csv and OUTPUT.png
"""

import sys

import manip
import numpy as np
from matplotlib.figure import Figure
from operator_hand import JUMP, PHASES, Hand
from plants import UR5, Array, PositionArm

PERIODS = (0.002, 0.008)
LIMITS = (manip.LIMIT_VELOCITY, manip.LIMIT_ACCELERATION, manip.LIMIT_JERK)
GOALS = {
    "mean distance behind the moving hand, mm": 36,
    "overshoot after its jump, mm": 3,
    "worst distance at the singularity, mm": 30,
    "from the posture at the end, rad": 0.05,
    "speed over its limit": 1,
    "acceleration over its limit": 1,
    "jerk over its limit": 1,
}


def data_sheet_controller(robot: PositionArm, law: int) -> tuple[manip.Controller, manip.State]:
    model = manip.Model.parse(UR5.text())
    controller = manip.Controller(
        model,
        law=law,
        period=robot.period,
        drives=[manip.DRIVE_POSITION] * 6,
        delays=robot.delay * robot.period,
        lags=[robot.lag] * 6,
        observer_bandwidth=100,
    )
    for joint in range(6):
        for limit, value in zip(LIMITS, robot.limits, strict=True):
            controller.set_limit(limit, joint, value)
    return controller, manip.State(model)


def follow(robot: PositionArm, hand: Hand, law: int = manip.LAW_ACCELERATION) -> Array:
    """Gives a row for each tick: the time, and the tool's position less the hand's in mm."""
    controller, state = data_sheet_controller(robot, law)
    tool = controller.add_frame_task(UR5.tool)
    rows = []
    for t in np.arange(0, PHASES["end"], robot.period):
        rows.append([t, *1000 * (robot.pose[:3, 3] - hand.pose(t)[:3, 3])])
        state.set(robot.q, robot.v)
        controller.set_target(tool, hand.track(t))
        robot.step(controller.step(state))
    return np.array(rows)


def figures(robot: PositionArm, rows: Array) -> list[float]:
    """In the order of the goals."""

    def between(start: float, end: float) -> Array:
        return rows[(rows[:, 0] >= start) & (rows[:, 0] < end), 1:]

    return [
        np.linalg.norm(between(0.5, 4), axis=1).mean(),
        (between(4, 5) @ JUMP).max() / np.linalg.norm(JUMP),
        np.linalg.norm(between(7.5, 12.5), axis=1).max(),
        np.abs(robot.q - UR5.posture).max(),
        *robot.worst_rates(),
    ]


def draw(robots: list[PositionArm], runs: list[Array], path: str) -> None:
    figure = Figure(figsize=(10, 6), layout="constrained")
    distance, joints = figure.subplots(2, sharex=True)
    for robot, rows in zip(robots, runs, strict=True):
        label = f"{1 / robot.period:.0f} Hz"
        distance.semilogy(rows[:, 0], np.linalg.norm(rows[:, 1:], axis=1), label=label, lw=1)
    joints.plot(runs[0][:, 0], robots[0].commands[3:], label=[f"joint {i + 1}" for i in range(6)])
    for phase, start in list(PHASES.items())[:-1]:
        distance.axvline(start, color="0.8", lw=0.8)
        distance.text(start + 0.1, 600, phase)
    distance.set(ylabel="tool from hand, mm", ylim=(0.1, 1000))
    joints.set(xlabel="time, s", ylabel="commands at 500 Hz, rad")
    for axes in (distance, joints):
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    figure.savefig(path, dpi=90)


def main(output: str) -> int:
    robots = [PositionArm(UR5, period) for period in PERIODS]
    runs = [follow(robot, Hand(seed=1)) for robot in robots]
    results = np.array([figures(robot, rows) for robot, rows in zip(robots, runs, strict=True)])
    print(f"{'':42}{'500 Hz':>9}{'125 Hz':>9}{'goal':>7}")
    for (name, goal), (fast, slow) in zip(GOALS.items(), results.T, strict=True):
        print(f"{name:42}{fast:9.3f}{slow:9.3f}{goal:7g}")
    table = [np.c_[np.full(len(r), period), r] for period, r in zip(PERIODS, runs, strict=True)]
    header = "period,time,error_x_mm,error_y_mm,error_z_mm"
    np.savetxt(f"{output}.csv", np.vstack(table), "%.6g", ",", header=header, comments="")
    draw(robots, runs, f"{output}.png")
    print(f"wrote {output}.csv and {output}.png")
    return 0 if (results <= list(GOALS.values())).all() else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1] if len(sys.argv) > 1 else "teleoperation"))
