"""Draws bench.csv as bench.png: one panel for each job that libmanip shares with a peer."""

import csv
import sys
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

COLORS = {"libmanip": "#0b6fb8", "pinocchio": "#e08a1e", "mujoco": "#7d7d7d", "kdl": "#c2c2c2"}
COLUMNS = 4
GAP = 0.8  # between two robots, in bars

Times = dict[str, dict[str, float]]  # nanoseconds by robot and library


def read(path: Path) -> dict[str, Times]:
    operations: dict[str, Times] = {}
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            times = operations.setdefault(row["operation"], {}).setdefault(row["robot"], {})
            times[row["library"]] = float(row["nanoseconds"])
    return operations


def with_peers(robots: Times) -> Times:
    return {
        name: times
        for name, times in robots.items()
        if {"libmanip"} < times.keys() <= COLORS.keys()
    }


def duration(nanoseconds: float) -> str:
    for unit, size in (("ms", 1e6), ("µs", 1e3)):
        if nanoseconds >= size:
            return f"{nanoseconds / size:.3g} {unit}"
    return f"{nanoseconds:.0f} ns"


def height(robots: Times) -> float:
    """In bars."""
    return sum(len(times) + GAP for times in robots.values())


def draw(axes: Axes, operation: str, robots: Times, room: float) -> None:
    """A bar is as long as its time over the slowest for that robot."""
    row = 0.0
    middles = []
    for times in robots.values():
        middles.append(row + (len(times) - 1) / 2)
        for library, time in times.items():
            ratio = "" if library == "libmanip" else f"  ({time / times['libmanip']:.1f}×)"
            bar = axes.barh(row, time / max(times.values()), 0.9, color=COLORS[library])
            axes.bar_label(bar, [duration(time) + ratio], padding=3, fontsize=8)
            row += 1
        row += GAP
    axes.set(xlim=(0, 1.6), ylim=(room - 1, -0.8), xticks=[])
    axes.set_yticks(middles, list(robots))
    axes.set_title(operation.replace("_", " "), loc="left", fontsize=11)
    axes.spines[["top", "right", "bottom"]].set_visible(False)


def main(path: Path) -> None:
    panels = [(name, times) for name, robots in read(path).items() if (times := with_peers(robots))]
    if not panels:
        return
    panels.sort(key=lambda panel: -height(panel[1]))
    heights = [height(robots) for _, robots in panels[::COLUMNS]]
    inches = 0.8 + sum(0.4 + 0.17 * bars for bars in heights)
    figure = Figure(figsize=(4 * COLUMNS, inches), layout="constrained")
    grid = figure.add_gridspec(len(heights), COLUMNS, height_ratios=heights)
    for index, (operation, robots) in enumerate(panels):
        draw(figure.add_subplot(grid[index]), operation, robots, heights[index // COLUMNS])
    figure.legend(
        handles=[Patch(color=color, label=library) for library, color in COLORS.items()],
        title="Time per call; shorter is better",
        loc="outside upper center",
        ncols=len(COLORS),
        frameon=False,
    )
    figure.savefig(path.with_suffix(".png"), dpi=100)
    print(f"\nWrote {path} and {path.with_suffix('.png')}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
