"""Reads the command line, runs a subcommand, and turns each failure into one line."""

import argparse
import io
import os
import re
import sys
from typing import NoReturn

import manip
from manip._command import calibrate, check, identify, view
from manip._common import INSTALL, InputError, printable


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)}; see {self.prog} --help\n")


def parse(words: list[str]) -> argparse.Namespace:
    parser = Parser(prog="manip", description="From a robot's file to a model that you can trust.")
    parser.add_argument("--version", action="version", version=f"manip {manip.__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    own_parsers = {}
    for module in (check, view, identify, calibrate):
        name = module.__name__.rpartition(".")[2]
        own_parsers[name] = own = commands.add_parser(
            name,
            help=module.__doc__,
            description=module.__doc__,
            epilog="Words such as NAME:=VALUE are the arguments of a xacro file.",
        )
        own.add_argument("robot", metavar="ROBOT", help="a URDF, xacro or MJCF file")
        module.add_arguments(own)
        own.add_argument(
            "--search-path",
            metavar="FOLDERS",
            help="where to look first for packages and meshes, with colons between them",
        )
        own.set_defaults(run=module.run)
    for_xacro = [word for word in words if re.match(r"\w+:=", word)]
    words = [word for word in words if word not in for_xacro]
    if words and words[0] in own_parsers:
        options = own_parsers[words[0]].parse_intermixed_args(words[1:])
    else:
        options = parser.parse_args(words)
    options.arguments = dict(word.split(":=", 1) for word in for_xacro)
    return options


def main(words: list[str] | None = None) -> int:
    options = parse(sys.argv[1:] if words is None else words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        options.run(options)
        sys.stdout.flush()
        return 0
    except (InputError, manip.Error) as error:
        cause = str(error)
    except ModuleNotFoundError as error:
        cause = f"this needs the package {(error.name or '').partition('.')[0]}: {INSTALL}"
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except MemoryError:
        cause = "out of memory"
    except KeyboardInterrupt:
        return 130
    print(f"manip: {printable(cause)}", file=sys.stderr)
    return 1
