"""The pictures of identify and calibrate."""

import io
import warnings

import numpy as np
from manip._command.output import PLOT_MAKER
from manip._common import Array, printable
from matplotlib.figure import Figure


def picture(figure: Figure, form: str) -> bytes:
    file = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # of a name
        figure.savefig(file, format=form, dpi=100, metadata={"Creator": PLOT_MAKER})
    return file.getvalue()


def plot_torques(
    times: Array, curves: dict[str, Array], joints: dict[str, str], left_out: float, form: str
) -> bytes:
    """`curves` have a column for each of `joints`, which gives their units."""
    gaps = np.flatnonzero(np.diff(times) > 3 * np.median(np.diff(times))) + 1
    times = np.insert(times, gaps, np.nan)
    curves = {label: np.insert(values, gaps, np.nan, axis=0) for label, values in curves.items()}
    columns = 1 + (len(joints) > 4) + (len(joints) > 16)
    rows = -(-len(joints) // columns)
    figure = Figure((4 + 4 * columns, 0.8 + 1.7 * rows), layout="constrained")
    for i, (joint, unit) in enumerate(joints.items()):
        axes = figure.add_subplot(rows, columns, i + 1)
        for (label, values), color in zip(curves.items(), ("0.65", "C1", "C0"), strict=True):
            axes.plot(
                times, values[:, i], color=color, lw=2 if color == "0.65" else 0.9, label=label
            )
        axes.axvspan(left_out, np.nanmax(times), color="C2", alpha=0.12, label="left out")
        axes.set_title(printable(joint)[:60], parse_math=False, fontsize=10)
        axes.set(ylabel=unit, xlabel="time (s)" if i + columns >= len(joints) else "")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return picture(figure, form)


def plot_errors(lines: Array, panels: dict[str, tuple[Array, Array]], form: str) -> bytes:
    """Each panel has its label, and the errors of the file and of the calibration."""
    figure = Figure((8, 0.5 + 3 * len(panels)), layout="constrained")
    for i, (label, (before, after)) in enumerate(panels.items()):
        axes = figure.add_subplot(len(panels), 1, i + 1)
        axes.plot(lines, before, "o", color="C1", label="file")
        axes.plot(lines, after, "o", color="C0", label="calibrated")
        axes.set(ylabel=label, xlabel="line of the posture", ylim=(0, None))
    figure.axes[0].set_title("Measured against predicted, each posture left out of its fit")
    figure.axes[0].legend()
    return picture(figure, form)
