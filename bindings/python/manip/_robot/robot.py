"""A robot from URDF, xacro or MJCF, with the text that it came from."""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

import manip
from manip._common import InputError, read_bytes
from manip._robot import paths
from manip._robot.document import Document
from manip._robot.expansion import expand


def check_search_path(search_path: str | None) -> None:
    for folder in filter(None, (search_path or "").split(":")):
        if not os.path.isdir(folder):
            raise InputError(f"the search path names '{folder}', which is no folder")


class Robot:
    def __init__(
        self,
        path: str | os.PathLike[str],
        arguments: Mapping[str, str] | None = None,
        search_path: str | None = None,
    ) -> None:
        check_search_path(search_path)
        self.path, self.search_path = Path(path), search_path
        is_pipe = self.path.is_fifo() or self.path.is_char_device()
        self.folder = Path.cwd() if is_pipe else self.path.parent.resolve()
        self.is_xacro = ".xacro" in self.path.name.lower()
        self.included: list[Path] = []
        self._remarks: list[str] = []
        self._stand_in = ""  # the temporary file by which the library knows the document
        self._document: Document | None = None
        if self.is_xacro:
            self._document, self.included, self._remarks = expand(
                self.path, arguments or {}, search_path
            )
            self._builder, self._stand_in = self._load(self._document)
        elif arguments:
            raise InputError(f"NAME:=VALUE is for xacro, and the name {path} has no .xacro")
        elif is_pipe:  # which can be read only once
            self._builder, self._stand_in = self._load(self.document)
        else:
            self._builder = manip.Builder.load(path)
        try:
            self.model = self._builder.compile()
        except manip.Error as error:
            raise InputError(self._reworded(str(error), self._stand_in)) from None

    def __fspath__(self) -> str:
        return str(self.path)

    @property
    def warnings(self) -> list[str]:
        return self._remarks + [self._reworded(w, self._stand_in) for w in self.model.warnings]

    @property
    def document(self) -> Document:
        """As one file: xacro is expanded, and MJCF holds what it includes. Edit only a copy."""
        if not self._document:
            document = Document.from_bytes(read_bytes(self.path, 64), str(self.path))
            if document.root.tag == "mujoco":
                document, self.included = paths.inline_includes(document, self.folder)
            self._document = document
        return self._document

    @property
    def is_mjcf(self) -> bool:
        return self.document.root.tag == "mujoco"

    def files(self) -> list[Path]:
        assets = paths.asset_files(self.document, self.folder, self.search_path)
        return [self.path, *self.included, *assets]

    def builder(self) -> manip.Builder:
        return manip.Builder.from_model(self.model)

    def variant(self, document: Document) -> manip.Model:
        """The model of an edited document, as if that stood in the robot's folder."""
        return self._load(document)[0].compile()

    def _load(self, document: Document) -> tuple[manip.Builder, str]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "robot")
            path.write_bytes(paths.moved(document, self.folder, None, self.search_path).to_bytes())
            try:
                return manip.Builder.load(path), str(path)
            except manip.Error as error:
                raise InputError(self._reworded(str(error), str(path))) from None

    def _reworded(self, message: str, stand_in: str) -> str:
        name = f"{self.path}{' (expanded)' * bool(self.is_xacro or self.included)}"
        return message.replace(stand_in, name) if stand_in else message
