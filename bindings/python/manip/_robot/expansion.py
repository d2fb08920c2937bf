"""Expanding xacro, without a ROS installation."""

import contextlib
import io
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from manip._common import InputError
from manip._robot.document import Document


def places(folder: Path, search_path: str | None) -> Iterator[Path]:
    """Where a package may be, in the order in which a scene looks for meshes."""

    def folders(text: str | None) -> list[Path]:
        return [Path(part).absolute() for part in (text or "").split(":") if part]

    yield from folders(search_path)
    yield from (folder, *folder.parents)
    yield from folders(os.environ.get("ROS_PACKAGE_PATH"))
    yield from (prefix / "share" for prefix in folders(os.environ.get("AMENT_PREFIX_PATH")))


def is_package(folder: Path, name: str) -> bool:
    """A checkout often has another name than its package."""
    manifest = folder / "package.xml"
    if not manifest.is_file():
        return folder.name == name
    return bool(re.search(rf"<name>\s*{re.escape(name)}\s*<", manifest.read_text("latin-1")))


def expand(
    path: Path, arguments: Mapping[str, str], search_path: str | None
) -> tuple[Document, list[Path], list[str]]:
    """The expanded file, the files that it includes, and what xacro had to say."""
    import xacro
    from xacro import substitution_args

    missing: list[str] = []

    def find(name: str) -> str:
        for place in places(path.parent.resolve(), search_path):
            for folder in (place / name, place):
                if folder.is_dir() and is_package(folder, name):
                    return str(folder)
        missing.append(name)
        raise LookupError(name)

    said = io.StringIO()
    # xacro has no hook for $(find), and would ask ROS.
    own_find, substitution_args._eval_find = substitution_args._eval_find, find
    try:
        with contextlib.redirect_stderr(said):
            text = xacro.process_file(str(path), mappings=dict(arguments)).toprettyxml(indent="  ")
    except Exception as error:  # an expression can raise anything
        cause = " ".join(str(error).split())
        if missing:
            cause = f"there is no package '{missing[-1]}'; name its folder with --search-path"
        elif "Undefined substitution argument" in cause:
            cause += "; give it as NAME:=VALUE"
        raise InputError(f"{(xacro.filestack or [path])[-1]}: xacro: {cause}") from None
    finally:
        substitution_args._eval_find = own_find
    remarks = [f"xacro: {line}" for line in said.getvalue().splitlines() if line.strip()]
    included = [Path(name) for name in xacro.all_includes]
    return Document(text, "utf-8", f"{path} (expanded)"), included, remarks
