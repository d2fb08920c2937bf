"""Postures of a robot, each with the measured position or pose of a marker."""

import re
from dataclasses import dataclass
from pathlib import Path

import manip
import numpy as np
from manip._common import Array, InputError, listed, on_lines, warn
from manip._data.joint_columns import JointTitles, check_range, folded, joint_values
from manip._data.table import Key, Table, read_table
from manip._robot.coordinates import joint_names, q_index

POSITION, QUATERNION, RPY = ("x", "y", "z"), ("qx", "qy", "qz", "qw"), ("roll", "pitch", "yaw")
MARKER_TITLE = re.compile(rf"(?:(.*)[./_])?({'|'.join(POSITION + QUATERNION + RPY)})[._]?(\d*)")


@dataclass
class Postures:
    lines: Array
    q: Array
    positions: Array | None
    poses: Array | None

    def without(self, rows: list[int]) -> "Postures":
        parts = (self.positions, self.poses)
        positions, poses = (None if x is None else np.delete(x, rows, 0) for x in parts)
        return Postures(np.delete(self.lines, rows), np.delete(self.q, rows, 0), positions, poses)


def marker_column(title: str) -> Key | None:
    """x, x1, hand.x, and those of a ROS pose: hand/position/x and hand/orientation/x."""
    title = re.sub(r"orientation[./_]", "q", re.sub(r"position[./_]", "", folded(title)))
    parts = MARKER_TITLE.fullmatch(title)
    return ((parts[1] or "") + parts[3], parts[2]) if parts else None


def choose_marker(table: Table, wanted: str | None) -> str:
    markers = [m for m, axis in table.columns if axis == "x" and (m, "y") in table.columns]
    if wanted is not None and folded(wanted) not in markers:
        raise InputError(f"{table.path} has no marker '{wanted}', only {listed(markers) or 'none'}")
    if not markers:
        raise InputError(f"{table.path} has no columns 'x', 'y' and 'z' for the marker")
    marker = folded(wanted) if wanted is not None else min(markers)
    if wanted is None and len(markers) > 1:
        warn(f"{table.path} has the markers {listed(sorted(markers))}; --marker {marker} is used")
    return marker


def marker_values(table: Table, marker: str, axes: tuple[str, ...], kind: str, unit: str) -> Array:
    """A column for each of the axes, or none at all."""
    present = [axis for axis in axes if table.has((marker, axis))]
    if len(present) < len(axes) and (present or axes == POSITION):
        lacking = listed(axis for axis in axes if axis not in present)
        raise InputError(f"{table.path} lacks the marker's {lacking}")
    columns = [table.in_si((marker, axis), kind, unit) for axis in present]
    return np.reshape(columns, (len(present), len(table.lines))).T


def poses_of(table: Table, lines: Array, positions: Array, turns: Array) -> Array:
    if turns.shape[1] == len(RPY):
        for row in np.flatnonzero(np.abs(turns).max(axis=1) > 2 * np.pi + 0.01)[:1]:
            raise InputError(
                f"{table.path}, line {lines[row]}: roll, pitch or yaw is above a turn, so they "
                "seem to be in degrees: write [deg] after the columns' titles"
            )
        return np.array([manip.pose_from_rpy(*pose) for pose in zip(positions, turns, strict=True)])
    lengths = np.linalg.norm(turns, axis=1)
    for row in np.flatnonzero(np.abs(lengths - 1) > 0.01)[:1]:
        raise InputError(
            f"{table.path}, line {lines[row]}: the quaternion's length is {lengths[row]:.3g}, not 1"
        )
    units = turns / lengths[:, None]
    return np.array([manip.pose_from_quaternion(*p) for p in zip(positions, units, strict=True)])


def read_postures(
    path: Path,
    model: manip.Model,
    chain: list[str],
    marker: str | None,
    degrees: bool,
    decimal: str | None,
) -> Postures:
    """`chain` has the coordinates that carry the marker. The others stay neutral."""
    titles = JointTitles(joint_names(model))

    def recognize(title: str) -> tuple[Key, int] | None:
        # A gantry's joint called x needs the title x.position.
        joint = None if title.casefold() in POSITION + RPY else titles(title)
        key = marker_column(title)
        return joint or (key and (key, 0))

    table = read_table(
        path, recognize, f"the columns 'x', 'y', 'z' and {listed(chain, 3)}", decimal
    )
    if missing := [joint for joint in chain if not table.has((joint, "position"))]:
        raise InputError(
            f"{path} has no position of {listed(missing)}, on which the frame depends; add the "
            "column, or give --lock JOINT=POSITION"
        )
    marker = choose_marker(table, marker)
    q = np.tile(model.configuration_neutral(), (len(table.lines), 1))
    for joint in chain:
        q[:, q_index(model, joint)] = joint_values(table, model, (joint, "position"), degrees)
        check_range(table, model, joint, q[:, q_index(model, joint)])
    positions = marker_values(table, marker, POSITION, "length", "")
    turns = marker_values(table, marker, QUATERNION, "number", "")
    if turns.size == 0:
        turns = marker_values(table, marker, RPY, "angle", "deg" * degrees)
    if turns.size == 0 and table.unread:
        warn(
            f"{path}: only the marker's position is used, and not {listed(table.unread)}; an "
            "orientation needs qx, qy, qz and qw, or URDF's roll, pitch and yaw"
        )
    whole = np.isfinite(np.hstack([q, positions, turns])).all(axis=1)
    if not whole.all():
        warn(f"{path}: postures with empty cells are left out, {on_lines(table.lines[~whole])}")
    lines, q, positions, turns = table.lines[whole], q[whole], positions[whole], turns[whole]
    if turns.size == 0:
        return Postures(lines, q, positions, None)
    return Postures(lines, q, None, poses_of(table, lines, positions, turns))
