"""Show a robot in a browser, with sliders, a handle to pull, and the replay of a log."""

import argparse
import os
import sys
import webbrowser
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from manip._command import options as shared
from manip._common import Array, InputError, listed, say, warn
from manip._robot.coordinates import joint_names, q_index

if TYPE_CHECKING:
    from manip._data.log import Log


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("log", metavar="LOG", type=Path, nargs="?", help="time and JOINT.position")
    parser.add_argument("--frame", help="the one that has the handle")
    parser.add_argument(
        "--port", type=int, default=8080, help="or the next that is free; 0 for any (default 8080)"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    shared.add_table_options(parser)


def motion(log: "Log") -> tuple[Array, Array]:
    """The times and q. Each column keeps its last value, so a gap shows as a pause."""
    model = log.model
    places = dict(enumerate(log.base.values()))
    places |= {q_index(model, joint): series for joint, series in log.positions.items()}
    times = np.unique(np.concatenate([series.times for series in places.values()]))
    q = np.tile(model.configuration_neutral(), (len(times), 1))
    for place, series in places.items():
        q[:, place] = series.values[
            np.maximum(np.searchsorted(series.times, times, "right") - 1, 0)
        ]
    if log.base:
        lengths = np.linalg.norm(q[:, 3:7], axis=1, keepdims=True)
        if np.abs(lengths - 1).max() > 0.01:
            raise InputError(f"{log.path}: the base's quaternion is not of unit length")
        q[:, 3:7] /= lengths
    if absent := [joint for joint in joint_names(model) if joint not in log.positions]:
        warn(f"{log.path} lacks {listed(absent)}, taken to rest")
    for doubt in log.doubts[:1]:
        warn(f"{log.path}: {doubt}")
    return times, q


def run(options: argparse.Namespace) -> None:
    from manip._data.log import read_log
    from manip.viewer import Viewer

    robot = shared.load_robot(options)
    mark = shared.decimal_mark(options)
    log = read_log(options.log, robot.model, options.degrees, mark) if options.log else None
    replay = motion(log) if log else None
    model = log.model if log else robot.model
    with Viewer(model, visuals=robot, frame=options.frame, port=options.port) as viewer:
        for warning in viewer.warnings:
            warn(warning)
        if replay:
            viewer.replay(*replay)
        say(f"Open {viewer.url} in a browser. Ctrl-C ends the viewer.")
        sys.stdout.flush()
        has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
        if has_display and sys.stdout.isatty() and not options.no_browser:
            webbrowser.open(viewer.url)
        viewer.wait()
