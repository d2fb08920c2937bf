"""The package against the headers, read here without the generator."""

import ast
import inspect
import re
from pathlib import Path

import manip
import pytest
from rig import ROOT

HEADERS = "".join(path.read_text("utf-8") for path in (ROOT / "include" / "manip").glob("*.h"))
CODE = re.sub(r"/\*.*?\*/", "", HEADERS, flags=re.S)
STUB = ast.parse(Path(manip.__file__).with_name("__init__.pyi").read_text("utf-8"))


def public(namespace):
    return {name: getattr(namespace, name) for name in vars(namespace) if name[0] != "_"}


def bindings():
    """Everything callable or readable, under its name."""
    for name, member in public(manip).items():
        if callable(member):
            yield name, member
        if inspect.isclass(member) and not issubclass(member, tuple | Exception):
            yield from public(member).items()


def test_every_public_function_has_a_binding():
    declared = set(re.findall(r"MANIP_API[\w\s*]+?\b(manip_\w+)\(", CODE))
    docs = "\n".join(member.__doc__ for _, member in bindings())
    bound = " ".join(re.findall(r"(?m)^(?:In C:|Released by) .*", docs))
    assert len(declared) > 200
    assert declared == set(re.findall(r"manip_\w+", bound)), "see bindings/python/interface/"


def test_every_binding_is_tried():
    tests = "".join(path.read_text("utf-8") for path in Path(__file__).parent.glob("test_*.py"))
    tried = set(re.findall(r"\.(\w+)", tests))
    assert {name for name, _ in bindings() if not name.endswith("Report")} - tried == set()


def test_every_constant_is_there():
    declared = set(re.findall(r"\bMANIP_(\w+)", "".join(re.findall(r"enum \{[^}]*", CODE))))
    assert declared == {name for name, value in public(manip).items() if isinstance(value, int)}
    assert (manip.BASE_FLOATING, manip.ERROR_MEMORY, manip.CONSTRAINT_WELD) == (2, -3, 63)


def test_every_option_is_a_keyword():
    for body, struct in re.findall(r"typedef struct \{([^}]*)\} (manip_\w+_options);", CODE):
        fields = set(re.findall(r"(\w+)(?:\[\d+\])?[,;]", body)) - {"size", "reserved", "user"}
        users = [member for _, member in bindings() if f"{struct}_init" in member.__doc__]
        assert users
        for user in users:
            assert fields <= {name.rstrip("_") for name in inspect.signature(user).parameters}


def compare_with_stub(namespace, body):
    assert public(namespace).keys() - {"n_fields", "n_sequence_fields", "n_unnamed_fields"} == {
        name
        for node in body
        if isinstance(node, ast.FunctionDef | ast.ClassDef | ast.AnnAssign)
        if (name := getattr(node, "name", None) or node.target.id)[0] != "_"
    }
    for node in body:
        if isinstance(node, ast.ClassDef) and node.name != "Error":
            compare_with_stub(getattr(namespace, node.name), node.body)
        if isinstance(node, ast.FunctionDef):
            member = namespace if node.name == "__new__" else getattr(namespace, node.name)
            hinted = [a.arg for a in node.args.args + node.args.kwonlyargs if a.annotation]
            given = list(inspect.signature(member).parameters) if callable(member) else []
            assert hinted == [name for name in given if name != "self"]
            assert node.returns


def test_the_stub_describes_the_module():
    compare_with_stub(manip, STUB.body)


def test_docstrings_come_from_the_headers():
    assert "twist = J v" in manip.State.frame_jacobian.__doc__
    assert "Returns J (6 x nv)" in manip.State.frame_jacobian.__doc__
    assert "period: Seconds between steps" in manip.Controller.__doc__
    assert "State.friction_forces()" in manip.State.friction_forces_from_drive.__doc__


def test_version():
    number = manip.version()
    assert manip.__version__ == f"{number // 10000}.{number // 100 % 100}.{number % 100}"
    assert f"VERSION {manip.__version__}" in (ROOT / "CMakeLists.txt").read_text("utf-8")


PAGES = [*ROOT.glob("README.md"), *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize(
    "program",
    [
        pytest.param(program, id=page.stem)
        for page in PAGES
        for program in re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S)
    ],
)
def test_program_in_the_manual(program, monkeypatch):
    monkeypatch.chdir(ROOT)
    exec(program, {})
