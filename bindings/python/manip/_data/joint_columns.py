"""The columns that belong to joints: their titles, and their units."""

import re
from collections.abc import Iterable

import manip
import numpy as np
from manip._common import Array, InputError
from manip._data.table import Key, Table
from manip._robot.coordinates import slides

QUANTITIES = {
    **dict.fromkeys(("position", "pos"), "position"),
    **dict.fromkeys(("velocity", "vel"), "velocity"),
    **dict.fromkeys(("effort", "torque", "force"), "effort"),
    "command": "command",
}
TITLE = re.compile(rf"(.+?) ?[./_: -] ?({'|'.join(QUANTITIES)})", re.I)
TOPIC = re.compile(r".*?joint_states?[/.]", re.I)

DEGREES_HINT = "give --degrees, or write [deg] after the columns' titles"


def folded(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


class JointTitles:
    """Knows JOINT.position, JOINT position, /joint_states/JOINT/position, and JOINT alone."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names)
        self._folded: dict[str, str | None] = {}
        for name in self._exact:
            self._folded[folded(name)] = None if folded(name) in self._folded else name

    def _joint(self, text: str) -> str | None:
        return text if text in self._exact else self._folded.get(folded(text))

    def __call__(self, title: str) -> tuple[Key, int] | None:
        if joint := self._joint(title):
            return (joint, "position"), 1
        if not (parts := TITLE.fullmatch(title)):
            return None
        text, quantity = parts[1], QUANTITIES[parts[2].lower()]
        # The joint's name may follow a topic: /joint_states, or failing that any other.
        for rank, name in enumerate((text, TOPIC.sub("", text, 1), text.rpartition("/")[2])):
            if joint := self._joint(name):
                return (joint, quantity), 2 * (rank == 2)
        return None


def joint_values(table: Table, model: manip.Model, key: Key, degrees: bool) -> Array:
    joint, quantity = key
    if quantity in ("effort", "command"):
        return table.in_si(key, "force" if slides(model, joint) else "torque")
    if slides(model, joint):
        return table.in_si(key, "length", is_rate=quantity == "velocity")
    return table.in_si(key, "angle", "deg" * degrees, is_rate=quantity == "velocity")


def check_range(table: Table, model: manip.Model, joint: str, positions: Array) -> None:
    """Refuses what only another unit explains: a turn beyond a limit, or ten times the range."""
    index = model.find_coordinate(joint)
    lower, upper = (limits[index] for limits in model.limits()[:2])
    margin = 10 * (upper - lower) if slides(model, joint) else 2 * np.pi
    beyond = np.nan_to_num(np.fmax(lower - positions, positions - upper), nan=-np.inf)
    row = int(np.argmax(beyond))
    if lower >= upper or beyond[row] <= margin:
        return
    cause = f"the angles seem to be in degrees: {DEGREES_HINT}"
    if slides(model, joint):
        cause = "if that is in millimetres, write [mm] after the column's title"
    if np.count_nonzero(beyond > 0) <= 0.05 * np.isfinite(positions).sum():
        cause = "the rest of the column is not, so correct or empty such cells"
    raise InputError(
        f"{table.path}, line {table.lines[row]}: '{joint}' is at {positions[row]:.4g}, far outside "
        f"its limits of {lower:.4g} to {upper:.4g}; {cause}"
    )
