"""Numbers as spreadsheets write them, with one decimal mark for a whole file."""

import contextlib
import math
import re
from array import array
from datetime import datetime

from manip._common import InputError

MISSING = {"", "-", "nan", "-nan", "na", "n/a", "#n/a", "null", "none"}
DRESSING = str.maketrans({"\u2212": "-", "\u2013": "-", "\xa0": " ", "\u202f": " ", "\u2019": "'"})
MARKS = {".": "point", ",": "comma"}
AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}([ '{other}])\d{{3}}(?:\1\d{{3}})*)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
STAMP = re.compile(
    r"(?:(\d{4}-\d\d-\d\d)[T ])?(\d\d:\d\d:\d\d)(?:[.,](\d+))? ?(?:Z|UTC|([-+]\d\d):?(\d\d)?)?",
    re.I,
)


def microseconds(cell: str, place: str) -> str:
    """A time of ISO 8601, with or without its date, as a number that needs no decimal mark."""
    if parts := STAMP.fullmatch(cell.strip()):
        date, time, fraction, hours, minutes = parts.groups()
        zone = f"{hours}:{minutes or '00'}" if hours else "+00:00"
        with contextlib.suppress(ValueError):
            whole = datetime.fromisoformat(f"{date or '1970-01-01'}T{time}{zone}").timestamp()
            return str(int(whole) * 10**6 + round(float(f"0.{fraction or 0}") * 1e6))
    raise InputError(
        f"{place}: '{cell[:40]}' is neither a number nor a time such as 2024-01-31 10:00:00.005"
    )


def value_of(text: str, mark: str) -> float:
    return float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))


class Numbers:
    """Collects cells row by row. A missing value is NaN.

    A cell such as 1,234 waits until others show which mark is the decimal one.
    """

    def __init__(self, file: str, titles: list[str], mark: str | None) -> None:
        self._file, self._titles = file, titles
        self._mark, self._is_given = mark, mark is not None
        self._witness = "--decimal says otherwise"
        self._groups_thousands = False
        self._values = array("d")
        self._waiting: list[tuple[int, int, str]] = []

    def add_row(self, cells: list[str], line: int) -> None:
        joined = "".join(cells)
        if self._mark and "_" not in joined and (self._mark == "." or "." not in joined):
            plain = cells if self._mark == "." else [cell.replace(",", ".") for cell in cells]
            try:
                self._values.extend([float(cell or "nan") for cell in plain])
                return
            except ValueError:
                pass
        for cell in cells:
            self._values.append(self._read(cell, line))

    def _refuse(self, index: int, line: int, text: str, cause: str) -> InputError:
        title = self._titles[index % len(self._titles)]
        return InputError(f"{self._file}, line {line}, column '{title}': '{text[:40]}' {cause}")

    def _read(self, cell: str, line: int) -> float:
        text = re.sub(r"""^="(.*)"$|^'""", r"\1", cell.translate(DRESSING).strip())
        text = re.sub(r"^\(([\d.,]+)\)$", r"-\1", text)
        index = len(self._values)
        if text.casefold() in MISSING:
            return math.nan
        if AMBIGUOUS.fullmatch(text):
            self._waiting.append((index, line, text))
            return math.nan
        marks = [mark for mark, form in FORMS.items() if form.fullmatch(text)]
        if not marks:
            raise self._refuse(index, line, cell, "is not a number")
        if len(marks) == 1:
            (mark,) = marks
            if mark not in text:
                # 1.234.567 is also what a spreadsheet makes of 1.234567 if it expects a comma.
                self._waiting.append((index, line, text))
                return math.nan
            if self._mark not in (None, mark):
                cause = f"has a decimal {MARKS[mark]}, but {self._witness}"
                raise self._refuse(index, line, text, cause)
            if not self._mark:
                self._mark, self._witness = mark, f"line {line} has '{text}'"
            self._groups_thousands |= "." in text and "," in text
        return value_of(text, marks[0])

    def finish(self, default_mark: str | None) -> "array[float]":
        mark = self._mark or default_mark
        trusts_groups = self._is_given or self._groups_thousands
        for index, line, text in self._waiting:
            if not (mark and FORMS[mark].fullmatch(text) and (mark in text or trusts_groups)):
                cause = "may have a decimal mark or group thousands; give --decimal point or comma"
                raise self._refuse(
                    index, line, text, "is not a number" if self._is_given else cause
                )
            self._values[index] = value_of(text, mark)
        return self._values
