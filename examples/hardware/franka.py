"""Rehearses franka_client.py on a simulated FR3, and checks what a real one would check.

`python franka.py OUTPUT` writes OUTPUT.csv and OUTPUT.png. It talks only to the server that it
starts, and `./run example franka` gives the two a network of their own.
"""

import sys

import franka_client as client
import manip
import numpy as np
import pylibfranka as franka
from franka_client import PERIOD, Array, Target
from franka_server import ADDRESS, LAG, Log, simulated_robot
from franky_sim import FR3_URDF
from matplotlib.figure import Figure

JUMP, RADIUS = np.array([-0.15, -0.05, 0.15]), np.array([0.05, 0, 0])
SWING, SWING_TIME = 1.0, 1.0  # rad and s: it runs the first joint into the end of its range
CIRCLE_AT, SWING_AT, RETURN_AT, END = 1.5, 4.5, 6.5, 8.5
SETTLED = 0.4  # s before each of those, in which the tool must be at rest
# mm. The second serves a gripper's approach, behind a servo whose lag alone would cost 10 mm.
PRECISE, CLOSE = 0.3, 1

Figures = dict[str, tuple[float, float]]  # each with the most that it may be


def turn(angle: float, seconds: float, time: float) -> Array:
    """The angle, rate and acceleration of a smooth turn from rest to rest."""
    pace = 2 * np.pi / seconds
    phase = pace * min(max(time, 0), seconds)
    shape = [phase - np.sin(phase), pace * (1 - np.cos(phase)), pace**2 * np.sin(phase)]
    return np.array([angle / (2 * np.pi) * value for value in shape])


def orbit(arm: Array, angle: float, rate: float, gain: float) -> Array:
    """The displacement, velocity and acceleration of the tip of `arm` as it turns about z."""
    turned = manip.pose_from_rpy(rpy=[0, 0, angle])[:3, :3] @ arm
    along, inward = np.array([[-turned[1], turned[0], 0], [-turned[0], -turned[1], 0]])
    return np.array([turned - arm, rate * along, gain * along + rate**2 * inward])


def motion(start: Array, time: float) -> Target:
    """The target jumps, draws a circle, swings round the base, and jumps back."""
    pose, rates = start.copy(), np.zeros((2, 6))
    if time < RETURN_AT:
        pose[:3, 3] += JUMP
        if time < SWING_AT:
            path = orbit(RADIUS, *turn(2 * np.pi, SWING_AT - CIRCLE_AT, time - CIRCLE_AT))
        else:
            path = orbit(pose[:3, 3], *turn(SWING, SWING_TIME, time - SWING_AT))
        pose[:3, 3] += path[0]
        rates[:, :3] = path[1:]
    return pose, rates[0], rates[1]


def speed_fraction(q: Array, v: Array) -> Array:
    """The largest speed of each tick, over the FR3's limit at that position."""
    distance = np.maximum(np.where(v > 0, client.UPPER - q, q - client.LOWER), 0)
    limit = np.clip(np.sqrt(client.K * distance) - client.C, 1e-9, client.SPEED)
    return np.array(np.max(np.abs(v) / limit, axis=1))


def command_rate(log: Log, order: int) -> Array:
    """The largest backward difference of each tick, from the first command on."""
    differences = np.diff(log.commands, order, axis=0)[-len(log.q) :]
    return np.array(np.abs(differences).max(axis=1) / PERIOD**order)


def judge(log: Log, by_torque: bool) -> tuple[Figures, dict[str, Array]]:
    """Gives the figures, and the curves that they come from."""
    time = PERIOD * np.arange(len(log.q))
    start = manip.pose_from_rpy(log.tool[0])
    targets = np.array([motion(start, t)[0][:3, 3] for t in time])
    error = 1000 * np.linalg.norm(log.tool - targets, axis=1)
    curves = {"time": time, "error": error, "speed": speed_fraction(log.q, log.v)}

    def mean_error(end: float, seconds: float) -> float:
        return float(error[(end - seconds <= time) & (time < end - PERIOD)].mean())

    at_rest = max(mean_error(end, SETTLED) for end in (CIRCLE_AT, RETURN_AT, END))
    on_circle = mean_error(SWING_AT, SWING_AT - CIRCLE_AT)
    figures = {
        "mean error at rest, mm": (at_rest, PRECISE),
        "mean error on the circle, mm": (on_circle, PRECISE if by_torque else CLOSE),
        "measured speed over its limit": (curves["speed"].max(), 1),
    }
    if by_torque:
        rates = {"torque rate, N m/s": (1, client.TORQUE_RATE)}
    else:
        rates = {"acceleration, rad/s²": (2, client.ACCELERATION), "jerk, rad/s³": (3, client.JERK)}
        speeds = np.diff(log.commands, axis=0) / PERIOD
        fastest = speed_fraction(log.commands[1:], speeds).max()
        figures["commanded speed over its limit"] = fastest, 1
    for name, (order, limit) in rates.items():
        rate = command_rate(log, order)
        figures[name] = rate.max(), limit
        curves[name.split(",")[0]] = rate / limit
    return figures, curves


def draw(runs: dict[str, dict[str, Array]], path: str) -> None:
    figure = Figure(figsize=(10, 6.5), dpi=100, layout="constrained")
    panels = figure.subplots(3, 2, sharex=True, sharey="row")
    for (mode, curves), (errors, speeds, rates) in zip(runs.items(), panels.T, strict=True):
        time = curves["time"]
        errors.semilogy(time, curves["error"], linewidth=1)
        errors.set(title=f"By {mode}", ylim=(1e-3, 1e3))
        speeds.plot(time, curves["speed"], linewidth=1)
        for name in list(curves)[3:]:
            rates.plot(time, curves[name], linewidth=0.7, label=name)
        rates.set(xlabel="time (s)", xlim=(0, END))
        rates.legend(loc="lower center", bbox_to_anchor=(0.5, 0.95), ncols=2, frameon=False)
        for panel, bound in ((errors, PRECISE), (speeds, 1), (rates, 1)):
            panel.axhline(bound, color="0.4", linestyle="--", linewidth=0.8)
            panel.spines[["top", "right"]].set_visible(False)
    labels = "error of the tool (mm)", "speed / limit", "command's rate / limit"
    for panel, label in zip(panels[:, 0], labels, strict=True):
        panel.set_ylabel(label)
    figure.savefig(path)


def write_table(runs: dict[str, dict[str, Array]], path: str) -> None:
    columns = {f"by {mode}: {name}": c for mode in runs for name, c in runs[mode].items()}
    rows = list(zip(*columns.values(), strict=False))  # a lost last packet adds a tick
    np.savetxt(path, rows, fmt="%.6g", delimiter=",", header=",".join(columns), comments="")


def main(output: str) -> int:
    runs, missed = {}, False
    for mode in ("torque", "position"):
        with simulated_robot() as server:
            robot = franka.Robot(ADDRESS, franka.RealtimeConfig.kIgnore)
            client.move(robot, FR3_URDF, motion, END, mode == "torque", LAG)
            figures, runs[mode] = judge(server.recv(), mode == "torque")
        print(f"by {mode}:")
        for name, (value, bound) in figures.items():
            holds = value <= bound
            missed |= not holds
            print(f"  {name}: {value:.6g} (at most {bound}){'' if holds else ' MISSED'}")
    write_table(runs, f"{output}.csv")
    draw(runs, f"{output}.png")
    print(f"wrote {output}.csv and {output}.png")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1] if len(sys.argv) > 1 else "franka"))
