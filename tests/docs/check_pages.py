"""Checks that what the manual points to exists: pages, headings, C names, tests and files."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
README = ROOT / "README.md"
PAGES = sorted((ROOT / "docs").rglob("*.md"))
FOLDERS = "bench|bindings|cmake|docs|examples|include|requirements|scripts|src|tests"
FILES = [path for folder in FOLDERS.split("|") for path in (ROOT / folder).rglob("*.*")]
SOURCE_SUFFIXES = "c|h|cpp|hpp|py|rs|sh|cmake"
OTHER_SUFFIXES = "a|csv|deb|gif|html|json|md|pc|png|so|toml|txt|urdf|xml"
USERS_FILES = {"loop.c"}  # what the manual asks its reader to write


def read(*patterns):
    return "".join(path.read_text() for pattern in patterns for path in ROOT.glob(pattern))


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for link in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if "://" not in link:
            path, _, anchor = link.partition("#")
            yield link, (page.parent / path).resolve() if path else page, anchor


def dead_links(page):
    for link, target, anchor in links(page):
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield link


def names(text):
    return set(re.findall(r"\b(?:manip|MANIP)_\w+", text))


def unknown_names(page, known):
    """A name that ends in an underscore stands for all that start with it."""
    for name in names(page.read_text()) - known:
        if not (name.endswith("_") and any(other.startswith(name) for other in known)):
            yield name


def is_test(folder, name, case):
    sources = list(ROOT.glob(f"tests/{folder}/test_{name}.c"))
    if case:
        return any(re.search(rf"\b{case}\b", source.read_text()) for source in sources)
    if folder == "example":
        return any(ROOT.glob(f"examples/*/{name}.c"))
    added = re.findall(r"add_test\(NAME (\S+)", read("tests/**/CMakeLists.txt"))
    return bool(sources) or f"{folder}.{name}" in added


def unknown_tests(text):
    """A test is cited as `folder.name`, `folder.name: case` or `folder.*`, or after -R."""
    cited = r"(?:`|-R )([a-z_]+)\.([a-z_][a-z0-9_-]*|\*)(?:: (\w+))?(?=[` ])"
    for folder, name, case in re.findall(cited, text):
        is_file = re.fullmatch(f"{SOURCE_SUFFIXES}|{OTHER_SUFFIXES}", name)
        if not is_file and not is_test(folder, name, case):
            yield f"test {folder}.{name} {case}".strip()


def unknown_paths(text, folders=FOLDERS):
    """Paths from the root. A word in capitals, such as NAME, stands for any."""
    for path in re.findall(rf"(?<![\w/.-])(?:{folders})/[\w/.*-]*", text):
        pattern = re.sub(r"(?<![A-Za-z])[A-Z]{3,}(?![A-Za-z])", "*", path.rstrip("./"))
        if not any(ROOT.glob(pattern)):
            yield f"path {path.rstrip('.')}"


def unknown_files(text):
    """Source files that are cited by the end of their path, as `dense.h` or `math/dense.h`."""
    for name in re.findall(rf"`([a-z][a-z0-9_/-]*\.(?:{SOURCE_SUFFIXES}))`", text):
        is_path = re.match(f"({FOLDERS})/", name)
        if not is_path and name not in USERS_FILES and not any(f.match(name) for f in FILES):
            yield f"file {name}"


def outside_paths(text):
    """A clone is complete, so nothing may send the reader to a folder beside it."""
    return [f"{path} in a clone" for path in re.findall(r"\.\./shared\b", text)]


def check_the_checks():
    """Each check must find its fault in a sample, or a slip in a pattern would pass every page."""
    samples = [
        (unknown_tests, "`no_folder.name`"),
        (unknown_tests, "`no_folder.*`"),
        (unknown_tests, "`base.no_name`"),
        (unknown_tests, "`base.base: no_case`"),
        (unknown_tests, "`./run test -R no_folder.name -V`"),
        (unknown_paths, "See src/no_folder."),
        (unknown_paths, "`examples/NAME.c`"),
        (unknown_paths, "/* See docs/no-page.md. */"),
        (unknown_files, "`no_file.c`"),
        (unknown_files, "`base/dense.h`"),
        (outside_paths, "`../shared/robots`"),
    ]
    return [f"{check.__name__} misses {text}" for check, text in samples if not [*check(text)]]


def missing_from_page(page, known):
    text = page.read_text()
    yield from dead_links(page)
    yield from unknown_names(page, known)
    if page.name != "python.md":  # there, model.nv is an attribute
        yield from unknown_tests(prose(page))
    yield from unknown_paths(re.sub(r"\]\([^)]*\)", "]", text))  # links have their own check
    yield from unknown_files(text)
    yield from outside_paths(text)


def missing_from_source(source):
    text = source.read_text()
    return [*unknown_paths(text, "docs"), *outside_paths(text)]


def main():
    known = names(read("include/manip/*.h", "CMakeLists.txt", "src/*.txt", "src/kernel/dispatch.c"))
    listed = {target for _, target, _ in links(README)}
    faults = check_the_checks()
    faults += [f"README.md does not list {page.name}" for page in PAGES if page not in listed]
    missing = {page: missing_from_page(page, known) for page in [README, *PAGES]}
    for source in sorted([*ROOT.glob("src/**/*.[ch]"), *ROOT.glob("include/**/*.h")]):
        missing[source] = missing_from_source(source)
    for file, things in missing.items():
        faults += [f"{file.relative_to(ROOT)}: there is no {thing}" for thing in things]
    print(*faults, f"{len(PAGES) + 1} pages, {len(faults)} faults", sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
