"""The build backend: scikit-build-core's, with each wheel made a manylinux one by auditwheel.

A process holds one library of each name, so a bundled one that kept its name would serve every
other module too. auditwheel gives each a name of its own.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from library_licenses import write_licenses
from scikit_build_core import build
from scikit_build_core.build import (
    build_editable,
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

ON_EVERY_SYSTEM = re.compile(r"ld-linux|lib(c|m|mvec|dl|rt|pthread|gcc_s|z)\.so")


def run(*command: str | Path, **variables: str) -> str:
    environment = os.environ | variables
    return subprocess.check_output(command, env=environment, text=True)


def needed_libraries(module: Path) -> dict[str, Path]:
    """Those that the wheel must carry, by the names under which they are asked for."""
    found = re.findall(r"(?m)^\s*([^/\s]+) => (/.*) \(0x", run("ldd", module))
    return {name: Path(path).resolve() for name, path in found if not ON_EVERY_SYSTEM.match(name)}


def rename_expat(module: Path, libraries: dict[str, Path], folder: Path) -> None:
    """auditwheel leaves libexpat to the system, where it may be too old for us or for Python."""
    for name, path in libraries.items():
        if name.startswith("libexpat.so"):
            own = name.replace("libexpat", "libexpat_manip")
            shutil.copyfile(path, folder / own)
            run("patchelf", "--set-soname", own, folder / own)
            run("patchelf", "--replace-needed", name, own, module)


def repair(wheel: Path, work: Path) -> Path:
    run(sys.executable, "-m", "wheel", "unpack", "--dest", work / "unpacked", wheel)
    (tree,) = (work / "unpacked").iterdir()
    (module,) = tree.glob("manip/*.so")
    (metadata,) = tree.glob("*.dist-info")
    libraries = needed_libraries(module)
    write_licenses(libraries, metadata / "licenses" / "bundled")
    rename_expat(module, libraries, work)
    run(sys.executable, "-m", "wheel", "pack", "--dest-dir", wheel.parent, tree)
    search = os.pathsep.join(filter(None, [str(work), os.environ.get("LD_LIBRARY_PATH")]))
    auditwheel = (sys.executable, "-m", "auditwheel", "repair")
    run(*auditwheel, "--wheel-dir", work / "repaired", wheel, LD_LIBRARY_PATH=search)
    (repaired,) = (work / "repaired").iterdir()
    return repaired


def build_wheel(
    wheel_directory: str,
    config_settings: dict[str, list[str] | str] | None = None,
    metadata_directory: str | None = None,
) -> str:
    with tempfile.TemporaryDirectory() as work:
        name = build.build_wheel(work, config_settings, metadata_directory)
        repaired = repair(Path(work, name), Path(work))
        Path(wheel_directory).mkdir(parents=True, exist_ok=True)
        shutil.copyfile(repaired, Path(wheel_directory, repaired.name))
        return repaired.name
