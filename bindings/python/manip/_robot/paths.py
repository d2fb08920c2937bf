"""The other files that a robot's file names: MJCF's includes, meshes and textures."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

import manip
from manip._common import InputError, read_bytes
from manip._robot import mjcf
from manip._robot.document import Document, Element

MAX_INCLUDE_DEPTH = 16


def find(name: str, folder: Path, search_path: str | None) -> Path | None:
    try:
        return Path(os.fsdecode(manip.find_mesh(name, folder, search_path)))
    except manip.Error:
        return None


def mjcf_assets(document: Document) -> Iterator[tuple[Element, str, str]]:
    """Each element and attribute that names a file, with the compiler's setting for its folder."""
    for element in document.root.below("mesh", "hfield", "skin", "texture"):
        for attribute, name in element.attributes.items():
            if name and attribute.startswith("file"):
                yield element, attribute, "texturedir" if element.tag == "texture" else "meshdir"


def asset_folder(document: Document, setting: str) -> str:
    return mjcf.setting(document, setting, "assetdir").replace("\\", "/")


def urdf_assets(document: Document) -> list[Element]:
    return [
        element for element in document.root.below("mesh", "texture") if element.get("filename")
    ]


def asset_files(document: Document, folder: Path, search_path: str | None) -> list[Path]:
    if document.root.tag == "mujoco":
        names = [
            os.path.join(asset_folder(document, setting), element.get(attribute))
            for element, attribute, setting in mjcf_assets(document)
        ]
    else:
        names = [element.get("filename") for element in urdf_assets(document)]
    return [path for name in names if (path := find(name, folder, search_path))]


def inline_includes(document: Document, folder: Path) -> tuple[Document, list[Path]]:
    """MJCF as one file, and the files that went into it."""
    included: list[Path] = []
    homes: dict[str, Path] = {}  # of the assets that included files name

    def inline(part: Document, own_folder: Path, depth: int) -> Document:
        for element in part.root.below("include"):
            name = element.get("file").replace("\\", "/")
            path = folder / name if (folder / name).is_file() else own_folder / name
            if depth == MAX_INCLUDE_DEPTH or path.resolve() in included:
                raise InputError(f"{part.name}: '{name}' is included twice, or too deeply")
            included.append(path.resolve())
            inner = Document.from_bytes(read_bytes(path, 64), str(path))
            homes.update((asset.get(key), path.parent) for asset, key, _ in mjcf_assets(inner))
            inner = inline(inner, path.parent, depth + 1)
            part.replace(element, inner.inner_source(inner.root).strip())
        return part.edited()

    whole = inline(document, folder, 0)
    for element, attribute, setting in mjcf_assets(whole):
        name, usual = element.get(attribute), folder / asset_folder(whole, setting)
        if name in homes and not (usual / name).is_file() and (homes[name] / name).is_file():
            start = usual if usual.is_dir() else None
            whole.set(element, {attribute: seen_from(homes[name] / name, start)})
    return whole.edited(), included


def seen_from(path: Path, folder: Path | None) -> str:
    """Relative to `folder`, or absolute without one."""
    path = path.parent.resolve() / path.name
    return os.path.relpath(path, folder.resolve()) if folder else str(path)


def move_mjcf(document: Document, old: Path, new: Path | None) -> None:
    settings = {setting for _, _, setting in mjcf_assets(document)}
    folders = {setting: asset_folder(document, setting) for setting in sorted(settings)}
    moved = {
        k: seen_from(old / name, new) for k, name in folders.items() if not os.path.isabs(name)
    }
    mjcf.change_settings(document, moved)


def move_urdf(document: Document, old: Path, new: Path | None, search_path: str | None) -> None:
    for element in urdf_assets(document):
        name = element.get("filename")
        found = find(name, old, search_path)
        if re.match("(package|model)://", name):
            # ROS finds a package from anywhere, so its name stays wherever that works here too.
            there = find(name, new, search_path) if new else None
            if found and not (there and there.samefile(found)):
                document.set(element, {"filename": f"file://{seen_from(found, None)}"})
        elif not re.match(r"/|file:///|\$[({]|(?!file)\w+://", name):
            path = found or old / name.removeprefix("file://").replace("\\", "/")
            document.set(element, {"filename": seen_from(path, new)})


def moved(document: Document, old: Path, new: Path | None, search_path: str | None) -> Document:
    """A copy whose paths lead to the same files from the folder `new`, or from any."""
    copy = document.copy()
    if new != old and copy.root.tag == "mujoco":
        move_mjcf(copy, old, new)
    elif new != old:
        move_urdf(copy, old, new, search_path)
    return copy.edited()
