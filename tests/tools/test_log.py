"""The reader of logs: each form gives the numbers that were written, or names line and cause."""

import re
from pathlib import Path

import manip
import numpy as np
import pytest
from manip._command.view import motion
from manip._common import InputError
from manip._data.log import read_log

from bench import as_text, sines

TIMES = np.round(np.arange(100) * 0.01, 2)
Q, V, _ = (np.round(values[:, 0], 5) for values in sines(TIMES))
TAU = np.round(np.linspace(-1500, 1500, 100), 3)
COLUMNS = {"time": TIMES, "pan.position": Q, "pan.effort": TAU}
PLAIN = as_text(COLUMNS)
HEADER, ROWS = PLAIN.split("\n", 1)
GERMAN = HEADER.replace(",", ";") + "\n" + ROWS.translate(str.maketrans(",.", ";,"))


@pytest.fixture
def read(urdf):
    def read(text, degrees=False, decimal=None):
        Path("log.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_log(Path("log.csv"), manip.Model.load(urdf), degrees, decimal)

    return read


def titled(*titles):
    return ",".join(titles) + "\n" + ROWS


def plotjuggler(stamps):
    """Rows of another topic lie between those of the joints, which arrive with jitter."""
    late = 1.7e9 + TIMES + 0.002 * np.sin(1e3 * TIMES)
    own = {"__time": late, "/imu/x": np.full(100, np.nan)}
    own |= {f"/joint_states/{title}": values for title, values in stamps.items()}
    own |= {"/joint_states/pan/effort": TAU, "/joint_states/pan/position": Q}
    own |= {"/joint_states/pan/velocity": V, "/goal/pan/position": Q + 1}
    other = {title: np.full(100, np.nan) for title in own} | {"__time": late + 1e-3, "/imu/x": Q}
    return as_text({title: np.ravel([own[title], other[title]], "F") for title in own})


FORMS = {
    "plain": PLAIN,
    "any order": as_text(dict(reversed(COLUMNS.items()))),
    "tabs": as_text(COLUMNS, "\t"),
    "spaces": as_text(COLUMNS, "   "),
    "padded": as_text(COLUMNS, " , "),
    "decimal commas": GERMAN,
    "quoted decimal commas": re.sub(r"[^;\n]+", r'"\g<0>"', GERMAN).replace(";", ","),
    "thousands": re.sub(r"(\d)(\d{3},)", r"\1.\2", GERMAN),
    "thousands by spaces": re.sub(r"(\d)(\d{3},)", "\\1\xa0\\2", GERMAN),
    "minus sign": PLAIN.replace("-", "\u2212"),
    "sep line": "sep=;\n" + GERMAN,
    "title": 'Run 7, "time" and pan\n\nOperator:,Zoë,\n' + PLAIN,
    "empty rows": PLAIN.replace("\n", "\n,,\n\n"),
    "empty columns": re.sub(r"(?m)^(.+)$", r",\1,,", PLAIN),
    "numpy's header": "# " + PLAIN + "# the end\n",
    "repeated header": PLAIN.replace("\n0.5,", f"\n{HEADER}\n0.5,"),
    "repeated row": re.sub(r"(?m)^0\.5,.*\n", r"\g<0>\g<0>", PLAIN),
    "newest first": HEADER + "\n" + "\n".join(reversed(ROWS.splitlines())),
    "cut last row": PLAIN + "1.0,0.3",
    "text column": re.sub(r"(?m)(.)$", r'\1,"a, b"', PLAIN),
    "upper case": PLAIN.upper(),
    "the examples'": titled('"time"', '"pan position"', '"pan torque"'),
    "units": titled("Time (s)", "pan_position [rad]", "pan.effort [N·m]"),
    "row of units": HEADER + "\ns,rad,N m\n" + ROWS,
    "other units": as_text({"t_ms": 1e3 * TIMES, "pan [°]": np.degrees(Q), "pan.effort": TAU}),
    "newton centimetres": as_text({"time": TIMES, "pan": Q, "pan.effort [Ncm]": 100 * TAU}),
    "iso dates": re.sub(r"(?m)^0\.", "2024-01-01 10:00:00.", PLAIN),
    "iso dates, two zones": re.sub(
        r"(?m)^0(\.\d+)",
        r"2024-01-01T00:30:00\1+01:00",
        re.sub(r"(?m)^0(\.[5-9]\d*)", r"2023-12-31T23:30:00\1Z", PLAIN),
    ),
    "times of day": re.sub(r"(?m)^0,", "10:00:00,", GERMAN),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "plotjuggler": plotjuggler({"header/stamp": 1.7e9 + TIMES}),
    "plotjuggler, split stamps": plotjuggler(
        {"header/stamp/sec": np.full(100, 1.7e9), "header/stamp/nanosec": 1e9 * TIMES}
    ),
    "plotjuggler, no stamps": as_text(
        {"__time": TIMES, "/joint_states/header/stamp": 0 * TIMES}
        | {"/r/joint_states/pan/position": Q, "/r/joint_states/pan/effort": TAU}
    ),
    **{
        codec: ("Größe\n" + PLAIN).encode(codec)
        for codec in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_form(read, form):
    log = read(FORMS[form])
    assert log.positions["pan"].times == pytest.approx(TIMES, abs=1e-6)
    assert log.positions["pan"].values == pytest.approx(Q, abs=1e-12)
    assert log.efforts["pan"].values == pytest.approx(TAU, abs=1e-12)


def with_cell(cell, text=PLAIN):
    """In place of the torque on line 52."""
    return re.sub(r"(?m)^(0\.5,.*,|0,5;.*;).*$", lambda found: found[1] + cell, text)


FAULTS = [
    (with_cell("abc"), "line 52, column 'pan.effort': 'abc' is not a number"),
    (with_cell("1_0"), "line 52.*not a number"),
    (with_cell("inf"), "line 52.*too large"),
    (with_cell('"1,5"'), r"line 52.*decimal comma, but line 2 has '0\.0'"),
    (with_cell('"1,234"'), "line 52.*'1,234' may have a decimal mark or group thousands"),
    (with_cell("1.234", GERMAN), "line 52.*may have a decimal mark"),
    (with_cell("1.234.567", GERMAN), "line 52.*may have a decimal mark"),
    (with_cell("0.25", GERMAN), "line 52.*decimal point, but"),
    ("time;pan\n1;1,234\n2;1,235\n", "line 2.*--decimal"),
    ("time;pan\n1;1.234\n2;1.235\n", "line 2.*--decimal"),
    (with_cell("1,5"), "line 52 has 4 cells, and the header 3; are decimal commas"),
    (PLAIN.replace("\n0.5,", "\n"), "line 52 has 2 cells"),
    (with_cell('"1'), "line 52 has a quote"),
    (with_cell('"1', re.sub(r"(?m)(.)$", r"\1,text", PLAIN)), "line 52 has a quote that"),
    (PLAIN + ROWS, "line 102: the time goes back"),
    (as_text(COLUMNS | {"time": np.round(TIMES, 1)}), "line 3: .*more digits"),
    (titled("time", "pan.position", "PAN.position"), "columns 2 and 3.*name the same quantity"),
    (titled("time", "pan.position", "pan.effort [A]"), "torque are 'N m', 'N cm'"),
    (re.sub(r"(?m)^0\.", "2024-13-01 10:00:00.", PLAIN), "line 2, column 'time'.*such as 2024"),
    (re.sub(r"(?m)^0\.5,[^,]*", "0.5,9999", PLAIN), "line 52.*the rest of the column is not"),
    (titled("time", "pan.position [furlong]", "x"), "unit 'furlong'"),
    (titled("when", "pan.position", "x"), "no column 'time'"),
    (titled("time", "q1", "q2"), "no joint's position.*'pan'"),
    (ROWS, "no header"),
    ("", "no header"),
    (HEADER, "no rows"),
    (b"PK\3\4\24\0", "not text"),
    (as_text(COLUMNS | {"pan.position": np.degrees(Q)}), "line .*degrees"),
    (as_text(COLUMNS | {"pan.position": np.degrees(Q / 20), "pan.velocity": V / 20}), "degrees"),
    (as_text(COLUMNS | {"time": 1e3 * TIMES, "pan.velocity": V}), r"time \[ms\]"),
]


@pytest.mark.parametrize(("text", "cause"), FAULTS, ids=[cause for _, cause in FAULTS])
def test_fault(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_options_settle_what_the_file_leaves_open(read):
    assert list(read("time;pan\n1;1,234\n", decimal=",").positions["pan"].values) == [1.234]
    assert read(with_cell('"1,234"'), decimal=".").efforts["pan"].values[50] == 1234
    in_degrees = as_text(COLUMNS | {"pan.position": np.degrees(Q)})
    assert read(in_degrees, degrees=True).positions["pan"].values == pytest.approx(Q)


@pytest.mark.parametrize("cell", ["", "NaN", "#N/A"])
def test_a_missing_value_is_no_zero(read, cell):
    log = read(with_cell(cell))
    assert list(log.efforts["pan"].times) == list(np.delete(TIMES, 50))
    assert len(log.positions["pan"].times) == 100


def test_a_row_without_a_time_is_named(read, capsys):
    assert len(read(PLAIN.replace("\n0.5,", "\n,")).positions["pan"].times) == 99
    assert "line 52" in capsys.readouterr().err


def test_a_header_of_thousands_of_columns(read):
    others = {f"/a/long/name/of/another/topic/data[{i}]": Q[:3] for i in range(4000)}
    log = read(as_text(others | {title: values[:3] for title, values in COLUMNS.items()}))
    assert list(log.positions["pan"].values) == list(Q[:3])


def test_a_base_comes_with_its_columns(read):
    pose = {"x": 1, "y": 2, "z": 3, "qx": 0.6, "qy": 0, "qz": 0, "qw": 0.8}
    for base, expected in ((pose, pose.values()), ({"yaw": 3, "y": 2, "x": 1}, [1, 2, 3])):
        columns = {f"base_{axis}.position": np.full(100, value) for axis, value in base.items()}
        times, q = motion(read(as_text(COLUMNS | columns)))
        assert times == pytest.approx(TIMES)
        assert q[50] == pytest.approx([*expected, Q[50], 0, 0])


def test_an_angle_that_wraps(read, urdf):
    urdf.write_text(urdf.read_text("utf-8").replace("revolute", "continuous"), "utf-8")
    wrapped = as_text({"time": TIMES, "pan": (15 * TIMES + np.pi) % (2 * np.pi) - np.pi})
    assert read(wrapped).positions["pan"].values == pytest.approx(15 * TIMES)


def test_a_file_past_the_limit_is_refused_unread(urdf):
    with open("log.csv", "wb") as file:
        file.truncate(513 << 20)
    with pytest.raises(InputError, match="512 MiB"):
        read_log(Path("log.csv"), manip.Model.load(urdf), False, None)
    Path("log.csv").unlink()
