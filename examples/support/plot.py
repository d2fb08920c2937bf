"""Draw the examples' pictures.

Each example writes NAME.csv and NAME.plot.json, which describes panels and the marks in them
(see support.h). This script turns the two into NAME.png.
"""

import argparse
import csv
import json
import math
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

Element = dict[str, Any]

ENDING = ".plot.json"
LOG_X, LOG_Y, EQUAL, TALL, NO_LEGEND = 1, 2, 4, 8, 16
GAP = 0.95
GREY = "#707070"
COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
    "#222222",
    "#8c564b",
    "#7b3fb5",
    "#9a9a00",
)
STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.axisbelow": True,
    "font.size": 10,
    "legend.fontsize": 9,
}


def read_columns(path: Path) -> list[list[float]]:
    """Read a CSV whose columns may differ in length."""
    with path.open(newline="", encoding="utf-8", errors="replace") as file:
        rows = list(csv.reader(file))
    return [[float(cell) for cell in column[1:] if cell] for column in zip(*rows, strict=True)]


def allocate(panels: list[Element]) -> tuple[Figure, list[Axes]]:
    """Give each tall panel a column on the left, and the others a grid on the right."""
    tall = sum(1 for panel in panels if panel["flags"] & TALL)
    small = len(panels) - tall
    columns = math.ceil(small / 3) if tall else min(small, 3 if small in (3, 5, 6, 9) else 2)
    rows = math.ceil(small / columns) if small else 1
    widths = [5.8] * tall + [4.9] * columns
    width, height = sum(widths), max(3.1 * rows + 0.4, 6.0 if tall else 4.0)
    figure = Figure(figsize=(width, height))
    # Fixed margins, in inches: matplotlib's own layout would take longer than the drawing.
    inner_width = (width - 0.1) / len(widths) - GAP
    inner_height = (height - 0.35) / rows - GAP
    grid = figure.add_gridspec(
        rows,
        len(widths),
        width_ratios=widths,
        left=GAP / width,
        right=1 - 0.1 / width,
        bottom=0.55 / height,
        top=1 - 0.75 / height,
        wspace=GAP / inner_width,
        hspace=GAP / inner_height,
    )
    tall_cells = (grid[:, i] for i in range(tall))
    small_cells = (grid[i // columns, tall + i % columns] for i in range(small))
    cells = [next(tall_cells if panel["flags"] & TALL else small_cells) for panel in panels]
    return figure, [figure.add_subplot(cell) for cell in cells]


def draw_mark(axes: Axes, mark: Element, table: list[list[float]], colour: str, age: float) -> Any:
    """Draw one mark and return what stands for it in the legend. `age` rises to 1 for the last."""
    kind = mark["kind"]
    numbers = [math.nan if number is None else number for number in mark["numbers"]]
    x, y = numbers[0::2], numbers[1::2]
    if kind in ("line", "dashed"):
        x, y = (table[column] for column in mark["columns"])
        count = min(len(x), len(y))
        style = {"ls": "--", "lw": 1.2, "zorder": 3} if kind == "dashed" else {"lw": 1.7}
        return axes.plot(x[:count], y[:count], color=colour, **style)[0]
    if kind == "level":
        return axes.axhline(numbers[0], color=colour, ls=":", lw=1.5)
    if kind == "stick":
        return axes.plot(x, y, "o-", color=colour, lw=2.2, ms=3.5, alpha=0.3 + 0.7 * age)[0]
    face = mpl.colors.to_rgba(colour, 0.1 + 0.25 * age)
    if kind == "circle":
        return axes.add_patch(Circle((numbers[0], numbers[1]), numbers[2], fc=face, ec=colour))
    return axes.fill(x, y, fc=face, ec=colour)[0]


def draw_panel(
    axes: Axes,
    panel: Element,
    marks: list[Element],
    table: list[list[float]],
    colours: dict[str, str],
) -> None:
    """Draw a panel's marks, its axes and its legend."""
    totals = Counter((mark["kind"], mark["label"]) for mark in marks)
    drawn: Counter[tuple[str, str]] = Counter()
    legend = {}
    for mark in marks:
        key = (mark["kind"], mark["label"])
        drawn[key] += 1
        colour = colours.get(mark["label"], GREY)
        artist = draw_mark(axes, mark, table, colour, drawn[key] / totals[key])
        if mark["label"]:
            legend[mark["label"]] = artist
    axes.set(title=panel["label"], xlabel=panel["x"], ylabel=panel["y"])
    for flag, axis, scale in (
        (LOG_X, axes.xaxis, axes.set_xscale),
        (LOG_Y, axes.yaxis, axes.set_yscale),
    ):
        if panel["flags"] & flag:
            scale("log", nonpositive="mask")
            # The default labels are mathematical text, which is turned off for the names' sake.
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(mpl.ticker.LogFormatter())
    if panel["flags"] & EQUAL:
        axes.set_aspect("equal", adjustable="datalim")
    axes.autoscale_view()
    axes.grid(alpha=0.25)
    if legend and not panel["flags"] & NO_LEGEND:
        # Set afterwards, as a label that starts with an underscore would be left out.
        box = axes.legend(list(legend.values()), ["-"] * len(legend), framealpha=0.85)
        for text, label in zip(box.get_texts(), legend, strict=True):
            text.set_text(label)


def draw(description: Path) -> Path:
    """Draw the picture that a NAME.plot.json describes, and return its path."""
    name = description.name.removesuffix(ENDING)
    picture = json.loads(description.read_text(encoding="utf-8", errors="replace"))
    table = read_columns(description.with_name(name + ".csv"))
    panels = [item for item in picture["elements"] if item["kind"] == "panel"]
    marks = [item for item in picture["elements"] if item["kind"] != "panel"]
    if not panels:
        message = f"{description} has no panel"
        raise ValueError(message)
    labels = dict.fromkeys(mark["label"] for mark in marks if mark["label"])
    colours = {label: COLOURS[i % len(COLOURS)] for i, label in enumerate(labels)}
    output = description.with_name(name + ".png")
    with mpl.rc_context(STYLE):
        figure, all_axes = allocate(panels)
        figure.suptitle(picture["title"], fontsize=12.5, fontweight="bold", y=0.99)
        for panel, axes in zip(panels, all_axes, strict=True):
            own = [mark for mark in marks if mark["panel"] == panel["panel"]]
            draw_panel(axes, panel, own, table, colours)
        figure.savefig(output, dpi=90)
    return output


def main() -> None:
    """Draw the pictures named on the command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help=f"NAME{ENDING}, or a folder of them")
    for path in parser.parse_args().paths:
        descriptions = sorted(path.glob("*" + ENDING)) if path.is_dir() else [path]
        if not descriptions:
            sys.exit(f"error: no example has run in {path}")
        for description in descriptions:
            try:
                print("wrote", draw(description))
            except (OSError, ValueError) as error:
                sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
