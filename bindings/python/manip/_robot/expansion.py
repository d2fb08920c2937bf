"""Expanding xacro, without a ROS installation."""

import contextlib
import io
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from manip._common import InputError, decode, listed, read_bytes, readable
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


class Arguments(dict[str, str]):
    """Notes those that xacro asks for, as it takes any other in silence."""

    def __init__(self, given: Mapping[str, str]) -> None:
        super().__init__(given)
        self.asked: set[str] = set()

    def __contains__(self, name: object) -> bool:
        self.asked.add(str(name))
        return super().__contains__(name)

    def __getitem__(self, name: str) -> str:
        self.asked.add(name)
        return super().__getitem__(name)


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

    def parse(source: Any, filename: str | None = None) -> Any:
        if source is None and filename and os.path.isfile(filename):
            source = readable(decode(read_bytes(Path(filename), 64))[0]).lstrip("\ufeff")
        return own_parse(source, filename)

    said, mappings = io.StringIO(), Arguments(arguments)
    # xacro has no hooks. It would ask ROS for $(find), and the locale for a file's encoding.
    own_parse, xacro.parse = xacro.parse, parse
    own_find, substitution_args._eval_find = substitution_args._eval_find, find
    try:
        with contextlib.redirect_stderr(said):
            text = xacro.process_file(str(path), mappings=mappings).toprettyxml(indent="  ")
    except Exception as error:  # an expression can raise anything
        cause = " ".join(str(error).split())
        if missing:
            cause = f"there is no package '{missing[-1]}'; name its folder with --search-path"
        elif "Undefined substitution argument" in cause:
            cause += "; give it as NAME:=VALUE"
        raise InputError(f"{(xacro.filestack or [path])[-1]}: xacro: {cause}") from None
    finally:
        substitution_args._eval_find, xacro.parse = own_find, own_parse
    if unused := [name for name in arguments if name not in mappings.asked]:
        known = f"only {listed(sorted(mappings.asked), 20)}" if mappings.asked else "nor any other"
        raise InputError(f"{path} takes no argument {listed(unused)}, {known}")
    remarks = [f"xacro: {line}" for line in said.getvalue().splitlines() if line.strip()]
    included = [Path(name) for name in xacro.all_includes]
    return Document(text, "utf-8", f"{path} (expanded)"), included, remarks
