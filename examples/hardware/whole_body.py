"""Contacts in MuJoCo: ANYmal crawls, Talos reaches on one foot, and two Pandas carry a box.

python whole_body.py OUTPUT      writes OUTPUT.csv, OUTPUT.png and OUTPUT.gif
"""

import sys

import numpy as np
from contact_film import save_film
from contact_plants import PERIOD
from contact_runs import Loop, box_slip, carry, crawl, reach_on_one_foot
from matplotlib.figure import Figure
from plants import Array

SQUEEZE = 40  # N


def normal_forces(loop: Loop) -> tuple[Array, Array]:
    """As planned and as MuJoCo has them: a row for each tick, and a column for each pad."""
    axis = 1 if loop.world.box else 2
    planned = np.array([sample.wrenches[:, axis] for sample in loop.log])
    real = np.array([sample.forces[-planned.shape[1] :, axis] for sample in loop.log])
    return np.abs(planned), np.abs(real)


def write_table(runs: dict[str, Loop], path: str) -> None:
    with open(path, "w", encoding="utf-8") as table:
        table.write("run,time,contact,planned_normal_force,normal_force\n")
        for run, loop in enumerate(runs.values()):
            planned, real = (forces[::10] for forces in normal_forces(loop))
            tick, contact = np.indices(planned.shape)
            columns = np.full_like(tick, run), 10 * PERIOD * tick, contact, planned, real
            np.savetxt(table, np.stack(columns, axis=-1).reshape(-1, 5), "%.6g", ",")


def draw(runs: dict[str, Loop], path: str) -> None:
    figure = Figure(figsize=(10, 7), layout="constrained")
    for axes, (title, loop) in zip(figure.subplots(len(runs)), runs.items(), strict=True):
        planned, real = normal_forces(loop)
        times = PERIOD * np.arange(len(real))
        names = list(loop.world.robot.pads)[-real.shape[1] :]
        for i, name in enumerate(names):
            axes.plot(times, real[:, i], color=f"C{i}", lw=1, label=name)
            axes.plot(times, planned[:, i], color=f"C{i}", lw=1, ls="--")
        axes.set_title(f"{title}: normal forces in MuJoCo, and as planned (dashed)", loc="left")
        axes.set(xlabel="time, s", ylabel="N", ylim=(0, 1.5 * planned.max()))
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    figure.savefig(path, dpi=90)


def main(output: str) -> int:
    anymal, (talos, hand_error) = crawl(2), reach_on_one_foot()
    arms = carry(SQUEEZE, observer_bandwidth=100)
    walked = anymal.log[-1].center[0] - anymal.log[0].center[0]
    figures = {
        "ANYmal: short of 0.25 m walked, mm": (1000 * max(0.25 - walked, 0), 0),
        "ANYmal: slip of a foot in all, mm": (1000 * anymal.world.slips.max(), 10),
        "Talos: hand from its goal, mm": (1000 * hand_error, 5),
        "Talos: slip of a foot, mm": (1000 * talos.world.slips.max(), 10),
        "Pandas: error of the squeeze, N": (abs(normal_forces(arms)[1][-1, 0] - SQUEEZE), 4),
        "Pandas: slip of the box, mm": (1000 * box_slip(arms), 5),
    }
    for name, (value, goal) in figures.items():
        print(f"{name:40}{value:8.2f}   at most {goal}")
    runs = {"ANYmal C crawls": anymal, "Talos reaches": talos, "Two Pandas carry a box": arms}
    write_table(runs, f"{output}.csv")
    draw(runs, f"{output}.png")
    save_film(runs, f"{output}.gif")
    print(f"wrote {output}.csv, {output}.png and {output}.gif")
    return 0 if all(value <= goal for value, goal in figures.values()) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1] if len(sys.argv) > 1 else "whole-body"))
