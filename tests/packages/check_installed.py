"""The installed wheel: what it carries, and that it leaves the rest of the process alone."""

import re
import subprocess
from pathlib import Path

import manip

SITE = Path(manip.__file__).parents[1]
BUNDLED = sorted((SITE / "libmanip.libs").iterdir())
(METADATA,) = SITE.glob("libmanip-*.dist-info")


def output(*command: str | Path) -> str:
    return subprocess.check_output(command, text=True)


def check_other_modules() -> None:
    # Imported only now, so that libmanip's expat is the first in the process.
    import plistlib
    from xml.etree import ElementTree

    assert ElementTree.fromstring("<a b='c'/>").get("b") == "c"
    assert plistlib.loads(plistlib.dumps({"a": 1})) == {"a": 1}


def check_libraries() -> None:
    assert re.search(r"(?m)^Tag: cp310-abi3-manylinux_", (METADATA / "WHEEL").read_text())
    for library in BUNDLED:
        assert re.search(r"soname: \[.*-[0-9a-f]{8}\.", output("readelf", "-d", library)), library
    for line in output("ldd", manip.__file__).splitlines():
        assert re.search(r"libmanip\.libs/|linux-vdso|ld-linux|lib(c|m|gcc_s)\.so", line), line


def check_licenses() -> None:
    texts = [path.read_text("utf-8") for path in (METADATA / "licenses/bundled").iterdir()]
    for library in BUNDLED:
        stem = re.split(r"_manip|-[0-9a-f]{8}\.", library.name)[0]
        assert any(re.match(rf"{stem}\b", text) and "Copyright" in text for text in texts), library
    assert any("GCC RUNTIME LIBRARY EXCEPTION" in text for text in texts)
    assert any("END OF TERMS AND CONDITIONS" in text for text in texts)


check_other_modules()
check_libraries()
check_licenses()
