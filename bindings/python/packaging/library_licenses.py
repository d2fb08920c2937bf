"""The licences of the libraries that a wheel carries, from the Debian packages that hold them."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

COMMON_LICENSES = Path("/usr/share/common-licenses")


def query(*arguments: str) -> str:
    if not shutil.which("dpkg-query"):
        return ""
    return subprocess.run(["dpkg-query", *arguments], capture_output=True, text=True).stdout


def package_of(library: Path) -> str:
    # Where /lib is a link to /usr/lib, dpkg knows a file under only one of its two paths.
    owners = query("--search", str(library), str(library).removeprefix("/usr"))
    found = re.search(r"(?m)^(\S+): /", owners)
    return found[1] if found else ""


def license_of(library: Path) -> str | None:
    package = package_of(library)
    notice = Path("/usr/share/doc", package.partition(":")[0], "copyright")
    if not package or not notice.is_file():
        return None
    source = query("--show", "--showformat=${source:Package} ${source:Version}", package)
    text = notice.read_text("utf-8", "replace")
    parts = [f"{library.name} is built from the distribution's source package {source}.", text]
    # A notice only points to the text of a common licence.
    for name in sorted(set(re.findall(r"common-licenses/([\w.+-]*\w)", text))):
        if (common := COMMON_LICENSES / name).is_file():
            parts += [f"==== {common} ====", common.read_text("utf-8", "replace")]
    return "\n\n".join(parts)


def write_licenses(libraries: dict[str, Path], folder: Path) -> None:
    """An unknown licence is no failure, as most wheels are built only to be installed."""
    folder.mkdir(parents=True, exist_ok=True)
    unknown = []
    for name, path in libraries.items():
        if text := license_of(path):
            (folder / f"{name}.txt").write_text(text, "utf-8")
        else:
            unknown.append(name)
    if unknown:
        warning = f"Add the licences of these before you pass the wheel on: {', '.join(unknown)}\n"
        (folder / "MISSING.txt").write_text(warning, "utf-8")
        sys.stderr.write(warning)
