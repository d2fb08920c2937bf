"""A log of joints over time. Each column has its own times, as exports leave cells empty."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import manip
import numpy as np
from manip._common import Array, InputError, listed, warn
from manip._data.joint_columns import DEGREES_HINT, JointTitles, check_range, joint_values
from manip._data.table import Key, Table, read_table
from manip._robot.coordinates import floating_joint, joint_names, slides
from numpy.typing import ArrayLike

TIME, STAMP = ("", "time"), ("", "stamp")
SECONDS, NANOSECONDS = ("", "seconds"), ("", "nanoseconds")
CLOCKS = [
    (re.compile(pattern, re.I), key, rank)
    for pattern, key, rank in (
        ("time", TIME, 0),
        ("__time", TIME, 1),
        ("time[ _-]?stamp", TIME, 2),
        ("t", TIME, 3),
        (".*joint_states/header/stamp", STAMP, 0),
        (".*joint_states/header/stamp/secs?", SECONDS, 0),
        (".*joint_states/header/stamp/n(ano)?secs?", NANOSECONDS, 0),
    )
]
POSE = ("x", "y", "z", "qx", "qy", "qz", "qw")

# The columns by which a log puts a fixed robot on a base.
ADDED_BASES = {
    manip.BASE_FLOATING: [f"base_{axis}" for axis in POSE],
    manip.BASE_PLANAR: ["base_x", "base_y", "base_yaw"],
}


@dataclass
class Series:
    times: Array
    values: Array
    lines: Array

    def take(self, rows: ArrayLike) -> "Series":
        index = np.asarray(rows)
        return Series(self.times[index], self.values[index], self.lines[index])


@dataclass
class Log:
    path: Path
    model: manip.Model  # on a base, if the log has one
    base: dict[str, Series]  # of a floating one
    positions: dict[str, Series]
    efforts: dict[str, Series]
    commands: dict[str, Series]
    doubts: list[str]  # signs of a wrong unit that fall short of proof


def base_columns(model: manip.Model) -> list[str]:
    base = floating_joint(model)
    return [f"{base}_{axis}" for axis in POSE] if base else []


def read_clock(table: Table) -> Array:
    """A message's own stamp is free of the jitter of its arrival, unless nobody filled it in."""
    stamps = table.values.get(STAMP)
    if table.has(SECONDS) and table.has(NANOSECONDS):
        stamps = table.values[SECONDS] + 1e-9 * table.values[NANOSECONDS]
    if stamps is not None and len(np.unique(known := stamps[np.isfinite(stamps)])) > len(known) / 2:
        return stamps
    if not table.has(TIME):
        raise InputError(f"{table.path} has no column 'time' with numbers")
    return table.in_si(TIME, "time")


def series_of(table: Table, key: Key, clock: Array, values: Array) -> Series:
    rows = np.flatnonzero(np.isfinite(values) & np.isfinite(clock))
    if len(rows) == 0:
        raise InputError(f"{table.path}: no row has both a time and '{table.columns[key].title}'")
    if np.all(np.diff(clock[rows]) <= 0):
        rows = rows[::-1]  # the newest came first
    steps = np.diff(clock[rows])
    for k in np.flatnonzero(steps < 0)[:1]:
        raise InputError(
            f"{table.path}, line {table.lines[rows[k + 1]]}: the time goes back by {-steps[k]:.3g} "
            "s; sort the rows, or let each run start after the last"
        )
    clashes = np.flatnonzero((steps == 0) & (np.diff(values[rows]) != 0))
    if len(clashes) > 0.1 * len(rows):
        raise InputError(
            f"{table.path}, line {table.lines[rows[clashes[0] + 1]]}: the time is that of the row "
            f"before, as in {len(clashes)} rows; save it with more digits"
        )
    return Series(clock, values, table.lines).take(rows[np.append(True, steps > 0)])


def check_speeds(table: Table, joint: str, position: Series, velocity: Series) -> None:
    """Speeds are not used, but they give away degrees and milliseconds."""
    taken = np.diff(position.values)
    middles = (position.times[1:] + position.times[:-1]) / 2
    said = np.diff(position.times) * np.interp(middles, velocity.times, velocity.values)
    taken, said = taken[np.abs(taken) < 180], said[np.abs(taken) < 180]  # unless it wraps
    if len(taken) < 50 or taken @ said <= 0.9 * np.sqrt((taken @ taken) * (said @ said)):
        return
    ratio = (taken @ said) / (said @ said)
    start = f"{table.path}: '{joint}' moves {ratio:.3g} times as fast as its velocity says"
    if abs(np.radians(ratio) - 1) < 0.1:
        raise InputError(
            f"{start}, so the angles seem to be in degrees: write [deg] after their titles"
        )
    if ratio < 0.002:
        raise InputError(
            f"{start}; if the time is not in seconds, call its column 'time [ms]' or so"
        )
    if abs(np.degrees(ratio) - 1) < 0.1:
        warn(f"{start}, so the speeds are in degrees, or the angles were wrongly taken to be")


def doubt_pace(joint: str, position: Series) -> Iterator[str]:
    """For an angle that has no limits to pass. No arm's joint keeps up 200 rpm back and forth."""
    moved = position.take(np.append(True, np.diff(position.values) != 0))
    speeds = np.diff(moved.values) / np.diff(moved.times)
    if len(speeds) >= 50 and min(np.quantile(speeds, 0.9), -np.quantile(speeds, 0.1)) > 20:
        yield f"'{joint}' swings at over 20 rad/s; if the angles are in degrees, {DEGREES_HINT}"


def doubt_range(model: manip.Model, joint: str, position: Series) -> Iterator[str]:
    """Half the range or 1 rad beyond a limit is no overshoot. One wrong cell is no such sign."""
    lower, upper = (limits[model.find_coordinate(joint)] for limits in model.limits()[:2])
    margin = (upper - lower) / 2
    margin = max(margin, 0.01) if slides(model, joint) else np.clip(margin, 0.1, 1)
    beyond = np.maximum(lower - position.values, position.values - upper)
    if lower < upper and np.mean(beyond > margin) > 0.01:
        cause = f"if the angles are in degrees, {DEGREES_HINT}"
        yield (
            f"'{joint}' reaches {position.values[beyond.argmax()]:.4g} on line "
            f"{position.lines[beyond.argmax()]}, far outside its limits of {lower:.4g} to "
            f"{upper:.4g}; {'check its unit and its zero' if slides(model, joint) else cause}"
        )


def read_log(path: Path, model: manip.Model, degrees: bool, decimal: str | None) -> Log:
    is_fixed = model.base == manip.BASE_FIXED and "base_x" not in model.coordinate_names
    bases = ADDED_BASES if is_fixed else {}
    titles = JointTitles(itertools.chain(joint_names(model), base_columns(model), *bases.values()))

    def recognize(title: str) -> tuple[Key, int] | None:
        clocks = ((key, rank) for pattern, key, rank in CLOCKS if pattern.fullmatch(title))
        return next(clocks, None) or titles(title)

    expected = f"'time' and JOINT.position, for joints such as {listed(joint_names(model), 3)}"
    table = read_table(path, recognize, f"the columns {expected}", decimal)
    for kind, names in bases.items():
        if all(table.has((name, "position")) for name in names):
            model = manip.Builder.from_model(model).compile(base=kind)
            break
    joints = [name for name in joint_names(model) if table.has((name, "position"))]
    base = [(name, "position") for name in base_columns(model)]
    if not joints and not (base and all(map(table.has, base))):
        raise InputError(f"{path} has no joint's position; it needs the columns {expected}")
    clock = read_clock(table)
    clock = clock - np.nanmin(clock)
    has_values = np.any([np.isfinite(table.values[key]) for key in table.values if key[0]], axis=0)
    if len(lost := table.lines[has_values & np.isnan(clock)]):
        warn(f"{path}: rows without a time are left out: {len(lost)}, the first on line {lost[0]}")

    def read(quantity: str) -> dict[str, Series]:
        keys = [(joint, quantity) for joint in joints if table.has((joint, quantity))]
        values = {key: joint_values(table, model, key, degrees) for key in keys}
        for key in keys if quantity == "position" else []:
            check_range(table, model, key[0], values[key])
        return {key[0]: series_of(table, key, clock, values[key]) for key in keys}

    positions, velocities = read("position"), read("velocity")
    lower, upper = model.limits()[:2]
    doubts: list[str] = []
    for joint, position in positions.items():
        doubts += doubt_range(model, joint, position)
        if joint in velocities:
            check_speeds(table, joint, position, velocities[joint])
        index = model.find_coordinate(joint)
        if not slides(model, joint) and np.isinf(upper[index] - lower[index]):
            doubts += doubt_pace(joint, position)
            position.values = np.unwrap(position.values).astype(float)
    pose = {
        key[0]: series_of(table, key, clock, table.in_si(key, "length" if k < 3 else "number"))
        for k, key in enumerate(base)
        if all(map(table.has, base))
    }
    return Log(path, model, pose, positions, read("effort"), read("command"), doubts)
