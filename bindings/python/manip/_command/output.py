"""Writing a robot's file and its plot: whole or not at all, and never over an input."""

import argparse
import os
import secrets
import shutil
from collections.abc import Callable
from pathlib import Path

import manip
from manip._common import InputError, listed, say, warn
from manip._robot import paths
from manip._robot.document import Document
from manip._robot.robot import Robot

PLOT_MAKER = "libmanip"


def is_own_plot(path: Path) -> bool:
    with path.open("rb") as file:
        return f"Creator\0{PLOT_MAKER}".encode() in file.read(1024)


def check_target(path: Path, inputs: list[Path]) -> None:
    for source in inputs:
        if path.exists() and source.exists() and path.samefile(source):
            raise InputError(f"{path} is the input {source}; choose another name")
    if path.is_symlink() or (path.exists() and not path.is_file()):
        raise InputError(f"{path} exists and is no regular file; choose another name")
    if not path.parent.is_dir():
        raise InputError(f"there is no folder {path.parent} to write {path.name} in")


def write_draft(target: Path, draft: Path, data: bytes) -> None:
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror}") from None


class Output:
    """Made before the work, so that a bad name is refused at once."""

    def __init__(self, options: argparse.Namespace, robot: Robot, table: Path) -> None:
        self.robot = robot
        self.path: Path = options.output
        inputs = [table, *robot.files()]
        check_target(self.path, inputs)
        self.plot: Path = options.plot or self.path.with_suffix(".png")
        check_target(self.plot, inputs)
        if not options.plot and self.plot.exists() and not is_own_plot(self.plot):
            raise InputError(
                f"{self.plot} exists and is no earlier plot; name the plot's file with --plot"
            )
        self.plot_format = self.plot.suffix[1:].lower()
        if self.plot.resolve() == self.path.resolve():
            raise InputError(f"the robot and the plot would both be {self.path}")
        if self.plot_format not in ("png", "svg", "pdf"):
            raise InputError(f"the plot {self.plot} must end in .png, .svg or .pdf")

    def write(
        self, document: Document, picture: bytes, differences: Callable[[manip.Model], list[str]]
    ) -> None:
        """`differences` names what a model has unlike the fit, and is asked about the new file."""
        robot = self.robot
        moved = paths.moved(document, robot.folder, self.path.parent.resolve(), robot.search_path)
        contents = {self.plot: picture, self.path: moved.to_bytes()}
        drafts = {path: path.with_name(f".manip-{secrets.token_hex(8)}") for path in contents}
        try:
            for path, data in contents.items():
                write_draft(path, drafts[path], data)
            if lost := differences(manip.Model.load(drafts[self.path])):
                raise InputError(
                    f"{robot.path} has no place for the fitted {listed(lost, 4)}, so nothing is "
                    "written; --fit can leave that kind out"
                )
            for path, draft in drafts.items():
                draft.replace(path)
        finally:
            for draft in drafts.values():
                draft.unlink(missing_ok=True)
        if moved.text.count("file://") > document.text.count("file://"):
            warn(f"{self.path} is outside its meshes' package, so it names them by absolute paths")
        if robot.is_mjcf and self.path.suffix.lower() == ".urdf":
            warn(f"{self.path} holds MJCF, like {robot.path}; other programs need it named .xml")
        remark = ""
        if robot.is_xacro:
            remark = ", with the xacro expanded"
        elif robot.included:
            remark = ", with the included files in it"
        say(f"wrote {self.path}{remark}")
        say(f"wrote {self.plot}")
