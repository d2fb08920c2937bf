"""Joins the lines of interface/ with the C declarations, and refuses what does not match."""

import keyword
import re
from dataclasses import dataclass, field
from pathlib import Path

from headers import Declaration, Headers, Variable

BY_NAME = {
    **dict.fromkeys(("frame", "frames", "reference"), "frame"),
    **dict.fromkeys(("coordinate", "coordinates"), "coordinate"),
}
ENTRY = re.compile(
    r"(?P<name>\w+)(\[(?P<shape>.*?)\])?(\[:(?P<cut>\w+)\])?(:(?P<kind>\w+))?"
    r"(?P<spread>\*)?(?P<none>\?)?(=(?P<default>\w+))?"
)
Entries = dict[str, dict[str, str]]


@dataclass
class Line:
    inputs: Entries
    outputs: Entries
    clauses: list[str]


@dataclass
class Value:
    """A parameter, an option or a result."""

    variable: Variable
    kind: str  # int32_t, double, frame, string, handle, callback, report and so on
    struct: str  # the parameter of which it is a field, if any
    shape: list[str]
    cut: str
    spread: bool
    may_be_none: bool
    default: str

    @property
    def name(self) -> str:
        return self.variable.name + "_" * keyword.iskeyword(self.variable.name)


@dataclass
class Binding:
    declaration: Declaration
    owner: str  # the handle whose class has it, or none for the module
    name: str
    role: str  # function, method, property, constructor, static or callback
    inputs: list[Value] = field(default_factory=list)
    outputs: list[Value] = field(default_factory=list)
    result: str = ""  # of a function that returns no status
    sizes: dict[str, str] = field(default_factory=dict)
    live_sizes: dict[str, str] = field(default_factory=dict)
    lengths: dict[str, str] = field(default_factory=dict)  # an option, and the array it counts
    nogil: bool = False
    listing: str = ""

    @property
    def has_self(self) -> bool:
        return self.role in ("method", "property")

    @property
    def python_name(self) -> str:
        parts = (class_name(self.owner), "" if self.role == "constructor" else self.name)
        return ".".join(filter(None, parts))


def class_name(name: str) -> str:
    return "".join(w.upper() if w in ("ik", "rls") else w.title() for w in name.split("_"))


def entries(text: str) -> Entries:
    found = {}
    for item in re.findall(r"(?:\[.*?\]|[^,\s])+", text):
        if not (entry := ENTRY.fullmatch(item)):
            raise SystemExit(f"interface/: cannot read '{item}'")
        found[entry["name"]] = entry.groupdict("")
    return found


def read_table(folder: Path) -> dict[str, Line]:
    text = "\n".join(path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.txt")))
    text = re.sub(r"\n +", " ", re.sub("#.*", "", text))
    table = {}
    for line in filter(None, text.splitlines()):
        head, *clauses = map(str.strip, line.split(";"))
        if not (parts := re.fullmatch(r"([\w ]+)\((.*)\)(?: -> (.*))?", head)):
            raise SystemExit(f"interface/: cannot read '{line}'")
        table[parts[1]] = Line(entries(parts[2]), entries(parts[3] or ""), clauses)
    return table


def assignments(line: Line | None) -> dict[str, str]:
    pairs = [clause.split(" = ", 1) for clause in line.clauses] if line else []
    return {pair[0]: pair[1] for pair in pairs if len(pair) == 2}


class Interface:
    """All that the module holds."""

    def __init__(self, headers: Headers, table: dict[str, Line]) -> None:
        self.headers, self.table = headers, table
        self.callbacks: dict[str, Binding] = {}
        self.bindings = [self.bind(name) for name in table if " " not in name]
        self.reports = [s for s in headers.structs.values() if s.name.endswith("_report")]

    def members(self, owner: str) -> list[Binding]:
        return [binding for binding in self.bindings if binding.owner == owner]

    def kind(self, variable: Variable) -> str:
        if variable.base in self.headers.handles:
            return "handle"
        if variable.base == "char":
            return variable.name if variable.name in ("path", "text") else "string"
        if variable.base == "int32_t":
            return BY_NAME.get(variable.name, "int32_t")
        if variable.base.endswith(("_callback", "_report")):
            return variable.base.rpartition("_")[2]
        return variable.base

    def value(self, variable: Variable, entry: dict[str, str], struct: str = "") -> Value:
        shape = entry.get("shape") or str(variable.length or "")
        value = Value(
            variable,
            kind=entry.get("kind") or self.kind(variable),
            struct=struct,
            shape=shape.split(", ") if shape else [],
            cut=entry.get("cut", ""),
            spread=bool(entry.get("spread")),
            may_be_none=bool(struct or entry.get("none") or entry.get("default") == "None"),
            default="None" if struct else entry.get("default", ""),
        )
        if re.match(r"const (double|u?int|char \*const)", variable.type) and not shape:
            raise SystemExit(f"interface/: the array '{variable.name}' needs a shape")
        if value.kind == "callback":
            self.bind_callback(variable)
        return value

    def options(self, parameter: Variable) -> list[Value]:
        line = self.table.get(f"struct {parameter.base}", Line({}, {}, []))
        fields = {v.name: v for v in self.headers.structs[parameter.base].variables}
        if unknown := line.inputs.keys() - fields.keys():
            raise SystemExit(f"interface/: manip_{parameter.base} has no {unknown}")
        fields.pop("user", None)
        # A struct's `frames` may also be a number of frames.
        counts = {"frames": {"kind": "int32_t"}}
        listed = counts | line.inputs
        return [self.value(v, listed.get(v.name, {}), parameter.name) for v in fields.values()]

    def place(self, function: Declaration) -> Binding:
        """manip_X_Y is X.Y. Any other function is a method of its first parameter, if a handle."""
        first = function.variables[0].base if function.variables else ""
        made = [v.base for v in function.variables if v.type.endswith("**")]
        for owner in [*made, first]:
            if owner in self.headers.handles and function.name.startswith(owner + "_"):
                name = function.name.removeprefix(owner + "_")
                role = "constructor" if name == "create" else "static"
                return Binding(function, owner, name, role if owner in made else "method")
        if first in self.headers.handles:
            return Binding(function, first, function.name, "method")
        return Binding(function, "", function.name, "function")

    def match(self, binding: Binding, line: Line, implied: set[str]) -> None:
        variables = {v.name: v for v in binding.declaration.variables}
        listed = line.inputs.keys() | line.outputs.keys()
        if wrong := (listed - variables.keys()) | (variables.keys() - listed - implied):
            name = binding.declaration.name
            raise SystemExit(f"interface/ and manip_{name} differ in {sorted(wrong)}")
        binding.inputs = [self.value(variables[n], entry) for n, entry in line.inputs.items()]
        binding.outputs = [self.value(variables[n], entry) for n, entry in line.outputs.items()]

    def bind_callback(self, variable: Variable) -> None:
        binding = Binding(self.headers.callbacks[variable.base], "", variable.name, "callback")
        self.match(binding, self.table[f"callback {variable.name}"], {"user"})
        self.callbacks[variable.name] = binding

    def bind(self, name: str) -> Binding:
        if name not in self.headers.functions:
            raise SystemExit(f"interface/: no header declares manip_{name}")
        function, line = self.headers.functions[name], self.table[name]
        binding = self.place(function)
        if function.result != "manip_status":
            result, entry = line.outputs.popitem()
            binding.result = result + entry["none"]
            if binding.role == "method" and len(function.variables) == 1:
                binding.role = "property"

        structs = [v for v in function.variables if v.base.endswith("_options")]
        implied = [v for v in function.variables if v.base == "error"]
        implied += structs + function.variables[: binding.has_self]
        cuts = {entry["cut"] for entry in line.outputs.values()}
        unlisted = {"capacity", "count", "length", "user"} | cuts | {v.name for v in implied}
        self.match(binding, line, unlisted)
        binding.inputs += [option for struct in structs for option in self.options(struct)]

        binding.sizes = assignments(line)
        if binding.has_self:
            binding.live_sizes = assignments(self.table.get(f"sizes {binding.owner}"))
        binding.lengths = dict(c.split(" counts ") for c in line.clauses if " counts " in c)
        binding.nogil = "nogil" in line.clauses
        binding.listing = "".join(c[5:] for c in line.clauses if c.startswith("list "))
        return binding
