"""A table of numbers under a header, however a logger or a spreadsheet saved it."""

import contextlib
import csv
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from manip._common import Array, InputError, decode, listed, read_bytes, readable, warn
from manip._data.numbers import Numbers, microseconds
from tqdm import tqdm

MAX_MEBIBYTES = 512
MAX_TITLE_LINES = 100
DELIMITERS = ",;\t|"  # or else spaces
WITH_UNIT = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]|(.*)[_ ](s|ms|us|ns|rad|deg|m|mm)", re.I)

# To SI, by the kind of quantity.
UNITS: dict[str, dict[str, float]] = {
    "time": {"s": 1, "sec": 1, "seconds": 1, "ms": 1e-3, "us": 1e-6, "μs": 1e-6, "ns": 1e-9},
    "angle": {"rad": 1.0, "radians": 1.0, "mrad": 1e-3}
    | dict.fromkeys(("deg", "degrees", "°"), np.pi / 180),
    "length": {"m": 1, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "μm": 1e-6},
    "torque": {"N m": 1, "N cm": 1e-2, "N mm": 1e-3, "mN m": 1e-3, "kN m": 1e3},
    "force": {"N": 1, "mN": 1e-3, "kN": 1e3},
    "number": {"-": 1},
}

# What a column holds, such as ("elbow", "position"), and a rank: of two columns that hold the same,
# the one of the lower rank is read.
Key = tuple[str, str]
Recognizer = Callable[[str], tuple[Key, int] | None]


def plain_unit(unit: str) -> str:
    return re.sub(r"[\s*·⋅.]|(?<=\w)-(?=m|[cm]m)", "", unit.casefold())


@dataclass
class Column:
    place: int
    title: str
    unit: str
    rank: int


@dataclass
class Table:
    path: Path
    columns: dict[Key, Column]
    values: dict[Key, Array]
    lines: Array
    unread: list[str]  # the other columns' titles

    def has(self, key: Key) -> bool:
        return key in self.values and not np.isnan(self.values[key]).all()

    def in_si(self, key: Key, kind: str, default_unit: str = "", is_rate: bool = False) -> Array:
        column = self.columns[key]
        unit = plain_unit(column.unit) or default_unit
        factors = {plain_unit(name): factor for name, factor in UNITS[kind].items()}
        unit = unit.removesuffix("/s") if is_rate else unit
        if unit and unit not in factors:
            raise InputError(
                f"{self.path}: column '{column.title}' has the unit '{column.unit}', but the "
                f"units of {kind} are {listed(UNITS[kind])}"
            )
        return self.values[key] * factors.get(unit, 1)


def title_of(cell: str) -> str:
    """Without the sign of a comment, and the apostrophe that keeps a name from being a formula."""
    return " ".join(cell.lstrip("#%\ufeff").split()).removeprefix("'")


def recognized(cells: list[str], recognize: Recognizer) -> Iterator[tuple[Key, Column]]:
    for place, title in enumerate(map(title_of, cells)):
        if re.fullmatch(r"[-+\d.,eE]*", title) and not title.isalpha():
            continue
        found, unit = recognize(title), ""
        if not found and (parts := WITH_UNIT.fullmatch(title)):
            found, unit = recognize(parts[1] or parts[3] or ""), parts[2] or parts[4] or ""
        if found:
            yield found[0], Column(place, title, unit, found[1])


def rows_of(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip().removeprefix("# ") for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def first_rows(lines: list[str]) -> Iterator[tuple[int, str, list[str]]]:
    """Each line that may be the header, split at each delimiter that it may have."""
    for number, line in enumerate(lines[:MAX_TITLE_LINES]):
        for delimiter in [mark for mark in DELIMITERS if mark in line] or " ":
            with contextlib.suppress(csv.Error):
                yield number, delimiter, next(rows_of(lines[number : number + 10], delimiter))


def find_header(
    lines: list[str], recognize: Recognizer
) -> tuple[int, str, list[str], list[tuple[Key, Column]]]:
    """The line and the delimiter that give the most known columns."""
    candidates = ((*row, list(recognized(row[2], recognize))) for row in first_rows(lines))
    return max(candidates, key=lambda found: len(dict(found[3])), default=(0, ",", [], []))


def best_columns(path: Path, found: list[tuple[Key, Column]]) -> dict[Key, Column]:
    columns: dict[Key, Column] = {}
    for key, column in sorted(found, key=lambda item: item[1].rank):
        first = columns.setdefault(key, column)
        if first is not column and first.rank == column.rank:
            raise InputError(
                f"{path}: the columns {first.place + 1} and {column.place + 1}, '{first.title}' "
                f"and '{column.title}', name the same quantity; rename or remove one of them"
            )
    return columns


def read_lines(path: Path) -> list[str]:
    data = read_bytes(path, MAX_MEBIBYTES)
    text = readable(decode(data)[0]).lstrip("\ufeff").rstrip("\0\x1a")
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")) or "\0" in text:
        raise InputError(f"{path} is not text; save or export it as CSV")
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def take_units(columns: dict[Key, Column], cells: list[str]) -> bool:
    """Whether the row below the header has units, and no numbers."""
    units = [cells[column.place].strip(" ()[]") for column in columns.values()]
    known = {plain_unit(unit) for kind in UNITS.values() for unit in kind} - {"-"}
    if re.search(r"\d", "".join(units)) or not known & set(map(plain_unit, units)):
        return False
    for column, unit in zip(columns.values(), units, strict=True):
        column.unit = unit or column.unit
    return True


def read_table(path: Path, recognize: Recognizer, expected: str, decimal: str | None) -> Table:
    """Reads the columns that `recognize` knows by their titles. `expected` describes those."""
    try:
        return read_rows(path, read_lines(path), recognize, expected, decimal)
    except csv.Error as error:
        raise InputError(f"{path} has a quote that does not end, or is no table: {error}") from None


def read_rows(
    path: Path, lines: list[str], recognize: Recognizer, expected: str, decimal: str | None
) -> Table:
    start, delimiter, header, found = find_header(lines, recognize)
    if not found:
        raise InputError(f"{path} has no header with {expected}")
    columns = best_columns(path, found)
    places = [column.place for column in columns.values()]
    width = max(place for place, cell in enumerate(header) if cell.strip()) + 1
    numbers = Numbers(str(path), [column.title for column in columns.values()], decimal)
    clocks = [column for (_, quantity), column in columns.items() if quantity == "time"]
    used: list[int] = []
    progress = tqdm(lines[start:], "reading", unit=" lines", delay=1, leave=False, disable=None)
    rows = rows_of((line + "\n" for line in progress), delimiter)
    last = start
    for cells in rows:
        line, last = last + 1, start + rows.line_num  # type: ignore[attr-defined]
        if last > line and any("\n" in c and c.count(delimiter) >= width - 1 for c in cells):
            raise InputError(f"{path}, line {line} has a quote that does not end in its row")
        if cells == header or not "".join(cells).strip() or lines[line - 1].startswith("#"):
            continue
        if len(cells) < width and line == len(lines):
            warn(f"{path}, line {line}: the last row is cut short, and left out")
        elif len(cells) < width or "".join(cells[len(header) :]).strip():
            hint = "; are decimal commas without quotes?" * (
                delimiter == "," and len(cells) > width
            )
            raise InputError(
                f"{path}, line {line} has {len(cells)} cells, and the header {len(header)}{hint}"
            )
        elif used or not take_units(columns, cells):
            for clock in clocks:
                if ":" in cells[clock.place]:
                    place = f"{path}, line {line}, column '{clock.title}'"
                    cells[clock.place], clock.unit = microseconds(cells[clock.place], place), "us"
            numbers.add_row([cells[place] for place in places], line)
            used.append(line)
    if not used:
        raise InputError(f"{path} has no rows below its header on line {start + 1}")
    values = np.array(numbers.finish(None if delimiter == ";" else ".")).reshape(len(used), -1)
    for row, place in np.argwhere(np.abs(values) > 1e20)[:1]:
        title = title_of(header[places[place]])
        raise InputError(f"{path}, line {used[row]}, column '{title}': the number is too large")
    unread = [title for k, title in enumerate(map(title_of, header)) if title and k not in places]
    return Table(path, columns, dict(zip(columns, values.T, strict=True)), np.array(used), unread)
