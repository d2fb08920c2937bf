"""Checks the includes of the source against the table of folders in the architecture page."""

import posixpath
import re
import sys
from collections import Counter
from collections.abc import Iterator
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs/development/architecture.md"
FOLDERS = ("src", "include", "examples", "bench", "bindings", "tests")
SUFFIXES = {".c", ".h", ".inc", ".cc", ".cpp", ".hpp"}

# Of the controller, its tasks, limits and drives see only their own folder and these, and these
# only each other.
SHARED_BY_PARTS = {
    "balance",
    "contact_forces",
    "contacts",
    "context",
    "distances",
    "level",
    "settling",
    "mobile_base",
    "torque_map",
    "tuning",
    "wrench_cone",
    "support_region",
}

Sources = dict[str, str]  # the text of each file, by its path from the root
Graph = dict[str, set[str]]


def read_table(page: str) -> Graph:
    """For each folder, all that it may include: itself, its entries, and theirs."""
    allowed: Graph = {}
    for folder, cell in re.findall(r"^\| `src/(\w+)` \|.*\|(.*)\|$", page, flags=re.MULTILINE):
        entries = re.findall(r"`(\w+)`", cell)
        if unknown := set(entries) - allowed.keys():
            sys.exit(f"{PAGE.name}: src/{folder} names {min(unknown)}, which has no row above it")
        allowed[folder] = {folder}.union(*(allowed[entry] for entry in entries))
    return allowed


@cache
def without_comments(text: str) -> str:
    pattern = r'("(?:\\.|[^"\\\n])*")|/\*.*?\*/|//[^\n]*'
    return re.sub(pattern, lambda match: match[1] or "", text, flags=re.DOTALL)


def includes(path: str, sources: Sources) -> Iterator[str]:
    """The project's files that a file includes, however it spells them."""
    places = (posixpath.dirname(path), path.partition("/")[0], "src", "include", "tests")
    for name in re.findall(r'#\s*include\s*["<]([^">]+)', without_comments(sources[path])):
        found = [p for place in places if (p := posixpath.normpath(f"{place}/{name}")) in sources]
        yield from found[:1]


def brings_the_model(header: str, sources: Sources) -> bool:
    reached = [header]
    for path in reached:
        reached += [other for other in includes(path, sources) if other not in reached]
    return "include/manip/model.h" in reached


def may_include(path: str, header: str, sources: Sources, allowed: Graph) -> bool:
    top, folder, *within = path.split("/")
    its_top, its_folder, *its_within = header.split("/")
    if top != "src":
        return top == "tests" or its_top in (top, "include")
    if its_top == "include":  # a folder below the model knows no robot
        return "model" in allowed.get(folder, ()) or not brings_the_model(header, sources)
    if its_top != "src":
        return False
    if folder == its_folder == "controller":
        part, its_part = (posixpath.splitext(names[0])[0] for names in (within, its_within))
        if len(within) > 1 or part in SHARED_BY_PARTS:
            return its_part == part or its_part in SHARED_BY_PARTS
    if (folder, its_folder) == ("sim", "controller") and within != ["for_controller.c"]:
        return False
    return its_folder in allowed.get(folder, ())


def cycles(sources: Sources) -> Iterator[str]:
    """A source file and its header count as one."""
    modules: Graph = {}
    for path in sources:
        own = posixpath.splitext(path)[0]
        used = {posixpath.splitext(header)[0] for header in includes(path, sources)}
        modules.setdefault(own, set()).update(used - {own})
    try:
        TopologicalSorter(modules).prepare()
    except CycleError as error:
        yield "a cycle: " + " includes ".join(reversed(error.args[1]))


def names_a_drive(text: str) -> bool:
    return "MANIP_DRIVE_" in re.sub(r'"(?:\\.|[^"\\\n])*"', "", without_comments(text))


def faults(sources: Sources, allowed: Graph) -> Iterator[str]:
    library = [path for path in sources if path.startswith("src/")]
    for folder in sorted({path.split("/")[1] for path in library} ^ allowed.keys()):
        yield f"src/{folder} is either not in the table or not in the tree"
    for path in sources:
        for header in includes(path, sources):
            if not may_include(path, header, sources, allowed):
                yield f"{path} may not include {header}"
    yield from cycles(sources)
    names = Counter(posixpath.basename(path) for path in library if path.endswith(".c"))
    yield from (f"{count} files are named {name}" for name, count in names.items() if count > 1)
    for path in library:
        if names_a_drive(sources[path]) and not path.startswith("src/model/drive_traits."):
            yield f"{path} names a MANIP_DRIVE_*, and should ask its traits"


def missed_faults(sources: Sources, allowed: Graph) -> Iterator[str]:
    """Each rule must find its fault in a sample, or a slip in a pattern would pass any tree."""
    samples = [
        ("src/hqp/cascade.c", '#include "model/model.h"', "may not include"),
        ("src/base/memory.c", "#include <math/dense.h>", "may not include"),
        ("src/sim/simulator.c", '#include "../controller/tuning.h"', "may not include"),
        ("src/controller/tasks/task.c", '#include "controller/limits/limit.h"', "may not include"),
        ("src/controller/drives/drive.c", '#include "controller/controller.h"', "may not include"),
        ("src/controller/level.h", '#include "drives/drive.h"', "may not include"),
        ("src/hqp/cascade.c", "#include <manip/controller.h>", "may not include"),
        ("src/hqp/cascade.c", '#include "support/test.h"', "may not include"),
        ("include/manip/pose.h", '#include "../../src/math/dense.h"', "may not include"),
        ("examples/sample.c", '#include "math/dense.h"', "may not include"),
        ("src/hqp/problem.c", '#include "hqp/cascade.h"', "a cycle"),
        ("src/sample/sample.c", "", "not in the table"),
        ("src/hqp/step.c", "", "are named"),
        ("src/sim/simulator.c", "int drive = MANIP_DRIVE_TORQUE;", "should ask its traits"),
    ]
    for path, text, words in samples:
        if not any(words in fault for fault in faults({**sources, path: text}, allowed)):
            yield f"this check misses {text or 'the file'} in {path}"


def main() -> int:
    sources = {
        path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
        for folder in FOLDERS
        for path in sorted((ROOT / folder).rglob("*"))
        if path.suffix in SUFFIXES
    }
    allowed = read_table(PAGE.read_text(encoding="utf-8"))
    found = [*faults(sources, allowed)] or [*missed_faults(sources, allowed)]
    print(*found, f"{len(sources)} files, {len(allowed)} folders, {len(found)} faults", sep="\n")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
