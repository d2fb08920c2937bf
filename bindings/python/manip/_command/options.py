"""The options that several subcommands have."""

import argparse
import math
from pathlib import Path

import manip
from manip._common import InputError, listed, warn
from manip._robot.robot import Robot


def load_robot(options: argparse.Namespace) -> Robot:
    return Robot(options.robot, options.arguments, options.search_path)


def number(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def positive(text: str) -> float:
    if (value := number(text)) <= 0:
        raise ValueError(text)
    return value


def lock(text: str) -> tuple[str, float]:
    joint, position = text.rsplit("=", 1)
    return joint, number(position)


def add_table_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--degrees", action="store_true", help="angles without a unit in their title are in degrees"
    )
    parser.add_argument(
        "--decimal", choices=("point", "comma"), help="the decimal mark, if the file leaves it open"
    )


def decimal_mark(options: argparse.Namespace) -> str | None:
    return {"point": ".", "comma": ","}.get(options.decimal)


def add_fit_options(parser: argparse.ArgumentParser, kinds: dict[str, int]) -> None:
    parser.add_argument(
        "-o", "--output", metavar="NEW", type=Path, required=True, help="the file to write"
    )
    parser.add_argument("--plot", type=Path, help="PNG, SVG or PDF; by default NEW with .png")
    parser.add_argument(
        "--fit", metavar="KINDS", default=",".join(kinds), help="by default all: %(default)s"
    )
    parser.add_argument(
        "--lock",
        metavar="JOINT=POSITION",
        type=lock,
        action="append",
        default=[],
        help="where a joint stood that has no column, in rad or m; may be repeated",
    )
    parser.add_argument(
        "--force",
        action="store_true",
        help="write a fit that is implausible, or fails its validation",
    )
    add_table_options(parser)


def chosen_kinds(options: argparse.Namespace, kinds: dict[str, int]) -> int:
    names = {name.strip() for name in options.fit.split(",")}
    if unknown := names - kinds.keys():
        raise InputError(f"--fit takes {listed(kinds)}, not {listed(sorted(unknown))}")
    return sum(kinds[name] for name in names)


def settle_doubt(options: argparse.Namespace, table: Path, doubt: str | None) -> None:
    if doubt and not options.force:
        raise InputError(f"{table}: {doubt}; --force writes the fit all the same")
    if doubt:
        warn(f"{table}: {doubt}")


def locked(model: manip.Model, positions: dict[str, float]) -> manip.Model:
    builder = manip.Builder.from_model(model)
    for joint, position in positions.items():
        builder.lock(joint, position)
    return builder.compile()
