"""Writes the C between Python and one function or callback, on the helpers of runtime.h."""

import math
import re

from headers import Variable
from interface import Binding, Interface, Value

SIZE = re.compile(r"(?<![\w.])(nq|nv|np|n|m|l|k)\b")
# A callback may not change its state, nor anyone a scene that a solver is reading.
CHANGERS = re.compile(r"state_|scene_(?!check|distance)")
RESULTS = {
    "int": "py_give_count(call, answer)",
    "int?": "py_give(call, 0, answer < 0 ? Py_NewRef(Py_None) : PyLong_FromLong(answer))",
    "found": "py_give_found(call, answer, name)",
    "float": "py_give(call, 0, PyFloat_FromDouble(answer))",
    "str": "answer ? py_give(call, 0, py_string(answer)) : py_check(call, MANIP_ERROR_ARGUMENT)",
    "str?": "py_give(call, 0, py_string(answer))",
}


def shape(dimensions: list[str]) -> str:
    return "PY_SHAPE({})".format(SIZE.sub(r"size->\1", ", ".join(dimensions)))


def to_python(variable: Variable, source: str, dimensions: str | None = None) -> str:
    if variable.length:
        return f"py_copy({source}, {shape((dimensions or str(variable.length)).split(', '))})"
    makers = {"double": "PyFloat_FromDouble", "char": "py_string"}
    return f"{makers.get(variable.base, 'PyLong_FromLongLong')}({source})"


class Body:
    """The statements of one call: convert the inputs, make room, call, hand out the results."""

    def __init__(self, interface: Interface, binding: Binding) -> None:
        self.interface, self.binding = interface, binding
        self.variables = binding.declaration.variables
        self.sizes, self.live_sizes = dict(binding.sizes), dict(binding.live_sizes)
        self.lines: list[str] = []
        self.arguments: dict[str, str] = {}
        self.take_inputs()
        self.make_outputs()
        self.call()
        self.give_outputs()

    def attempt(self, expression: str) -> None:
        self.lines.append(f"PY_TRY({expression});")

    def settle(self, names: list[str]) -> None:
        """Sets sizes just before their first use, when what they depend on has been taken."""
        own = {variable.name for variable in self.variables}
        for name in names:
            if name in self.sizes:
                text = self.sizes.pop(name)
                self.settle([size for size in SIZE.findall(text) if size in self.live_sizes])
                text = SIZE.sub(lambda s: s[1] if s[1] in own else f"size->{s[1]}", text)
                self.lines.append(f"size->{name} = {text};")
            elif name in self.live_sizes:
                self.attempt(f"py_take_size(call, {self.live_sizes.pop(name)}, &size->{name})")

    def conversion(self, value: Value, given: str, target: str) -> str:
        common, length = f'call, {given}, "{value.name}"', value.variable.length
        if value.kind == "handle":
            return f"py_take_object({common}, &py_class_{value.variable.base}, &{target})"
        if value.kind == "callback":
            slot = list(self.interface.callbacks).index(value.name)
            return f"py_take_callback({common}, {slot}) && ({target} = callback_{value.name})"
        if value.kind == "text":
            return f"py_take_text({common}, &{target}, &length)"
        if not value.shape:
            return f"py_take_{value.kind.removesuffix('_t')}({common}, &{target})"
        if value.kind != "double":
            item = f"py_take_{value.kind.removesuffix('_t')}, sizeof *{target}"
            return f"py_take_list({common}, {shape(value.shape)}, {item}, &{target})"
        if length and length != math.prod(map(int, value.shape)):
            raise SystemExit(f"interface/: '{value.name}' has {length} entries")
        array = f"{common}, {shape(value.shape)}, {int(value.spread)}"
        return (
            f"py_copy_array({array}, {target})" if length else f"py_take_array({array}, &{target})"
        )

    def take(self, value: Value) -> None:
        given = f"call->given[{self.binding.inputs.index(value)}]"
        target = ".".join(filter(None, (value.struct, value.variable.name)))
        self.settle(SIZE.findall(" ".join(value.shape)))
        steps = [f"PY_TRY({self.conversion(value, given, target)});"]
        if value.shape[:1] == ["count"]:
            steps.append("count = call->rows;")
        if target.endswith(".count"):
            steps.append(f"count = {target};")
        if value.struct and value.shape[:1] == ["count"]:
            steps.append(f"{value.struct}.count = (int32_t)count;")
        # Both may lead to callbacks, which the new object goes on to call.
        if value.kind == "handle" and (value.struct or value.variable.base == "controller"):
            steps.append(f"PY_TRY(py_keep(call, {given}));")
        optional = value.default or value.may_be_none
        self.lines += [f"if (py_is_given({given})) {{", *steps, "}"] if optional else steps
        if counted := self.binding.lengths.get(value.name):
            array = f"call->given[{[v.name for v in self.binding.inputs].index(counted)}]"
            self.lines.append(f"else if (py_is_given({array})) py_take_length({array}, &{target});")

    def declare(self, variable: Variable) -> None:
        name, listed = (
            variable.name,
            {v.variable.name: v for v in self.binding.inputs if not v.struct},
        )
        if variable.base.endswith("_options"):
            self.lines.append(f"manip_{variable.base} {name};")
            self.lines.append(f"manip_{variable.base}_init(&{name}, sizeof {name});")
            self.arguments[name] = f"&{name}"
        elif name in listed:
            default = re.sub(r"^(?=[A-Z_]+$)", "MANIP_", listed[name].default).replace("None", "")
            self.lines.append(f"{variable.type} {name} = {default or 0};")
        elif name in {v.cut for v in self.binding.outputs} - {v.name for v in self.binding.outputs}:
            self.lines.append(f"int32_t {name} = 0;")
            self.arguments[name] = f"&{name}"
        elif name == "count":
            self.arguments[name] = f"({variable.type})count"
        elif name == "length":
            self.lines.append("int64_t length = 0;")
        elif name == "user":
            self.arguments[name] = "call->closure"
        elif variable.base == "error":
            self.arguments[name] = "&call->error"

    def take_inputs(self) -> None:
        binding = self.binding
        if any(value.shape[:1] == ["count"] for value in binding.inputs):
            self.lines.append("Py_ssize_t count = PY_ANY;")
        if binding.has_self:
            this = self.variables[0]
            changes = bool(CHANGERS.match(binding.declaration.name)) and "const" not in this.type
            self.attempt(f"py_take_self(call, {int(changes)})")
            self.lines.append(f"{this.type}{this.name} = call->self->handle;")
        for slot, value in enumerate(binding.outputs):
            if value.kind == "handle":
                self.attempt(f"py_make_object(call, {slot}, &py_class_{value.variable.base})")
        for variable in self.variables:
            self.declare(variable)
        for variable in self.variables:
            values = [v for v in binding.inputs if (v.struct or v.variable.name) == variable.name]
            for value in values:
                self.take(value)
            if any(value.struct and value.kind == "callback" for value in values):
                self.lines.append(f"{variable.name}.user = call->closure;")

    def make_outputs(self) -> None:
        self.settle(list(self.sizes))
        for slot, value in enumerate(self.binding.outputs):
            name, type_name = value.variable.name, value.variable.type[:-1]
            self.settle(SIZE.findall(" ".join(value.shape)))
            if value.shape:
                self.lines.append(f"{type_name}*{name} = NULL;")
                entry = f"PY_{value.variable.base.removesuffix('_t').upper()}"
                self.attempt(f"py_make_array(call, {slot}, {shape(value.shape)}, {entry}, &{name})")
            elif value.kind == "bytes":
                self.lines.append(f"char *{name} = NULL;")
                self.arguments |= {"capacity": "length", "length": "&length"}
                self.attempt(f"py_check(call, {self.invocation()})")
                self.attempt(f"py_make_bytes(call, {slot}, length, &{name})")
            elif value.kind != "error":
                start = f"{{.size = sizeof {name}}}" if value.kind == "report" else "0"
                self.lines.append(f"{type_name}{name} = {start};")
                self.arguments[name] = f"&{name}"

    def invocation(self) -> str:
        arguments = ", ".join(self.arguments.get(v.name, v.name) for v in self.variables)
        return f"manip_{self.binding.declaration.name}({arguments})"

    def call(self) -> None:
        call = [f"{self.binding.declaration.result} answer = {self.invocation()};"]
        if self.binding.nogil:
            call.insert(0, "PyThreadState *thread = PyEval_SaveThread();")
            call.append("PyEval_RestoreThread(thread);")
        self.attempt("py_ready(call)")
        self.lines += call
        for value in self.binding.outputs:
            if value.kind == "handle":
                self.lines.append(f"py_adopt(call, {value.variable.name});")
        self.attempt(RESULTS.get(self.binding.result, "py_check(call, answer)"))

    def give_outputs(self) -> None:
        for slot, value in enumerate(self.binding.outputs):
            name = value.variable.name
            if value.cut:
                self.attempt(f"py_cut(call, {slot}, {value.cut})")
            elif value.kind == "report":
                fields = self.interface.headers.structs[value.variable.base].variables
                line = self.interface.table.get(f"struct {value.variable.base}")
                shapes = {key: entry["shape"] for key, entry in line.inputs.items()} if line else {}
                items = ", ".join(
                    to_python(field, f"{name}.{field.name}", shapes.get(field.name))
                    for field in fields
                )
                report = f"py_report(&report_{value.variable.base}, (PyObject *[]){{{items}}})"
                self.attempt(f"py_give(call, {slot}, {report})")
            elif value.kind == "error":
                self.attempt(f"py_give(call, {slot}, py_string(call->error.message))")
            elif not value.shape and value.kind not in ("handle", "bytes"):
                self.attempt(f"py_give(call, {slot}, {to_python(value.variable, name)})")


def wrapper(interface: Interface, binding: Binding) -> str:
    name, inputs = binding.declaration.name, binding.inputs
    if len({value.name for value in inputs}) < len(inputs):
        raise SystemExit(f"two options of manip_{name} share a name")
    body = "\n    ".join(Body(interface, binding).lines)
    names = "".join(f'"{value.name}", ' for value in inputs)
    required, positional = sum(not v.default for v in inputs), sum(not v.struct for v in inputs)
    results = len(binding.outputs) + bool(binding.result)
    macro = {"constructor": "PY_CONSTRUCTOR", "property": "PY_PROPERTY"}
    return f"""
static bool body_{name}(py_call *call) {{
    {"py_sizes *size = &call->size;" if "size->" in body else ""}
    {body}
    return true;
}}
_Static_assert({len(inputs)} <= PY_MAX_INPUTS && {results} <= PY_MAX_RESULTS, "no room");
static const py_function function_{name} = {{"{binding.python_name}", body_{name},
    (const char *const[]){{{names}NULL}}, {required}, {positional}, {len(inputs)}, {results}}};
{macro.get(binding.role, "PY_METHOD")}(entry_{name}, function_{name})
"""


def callback(binding: Binding, slot: int) -> str:
    def arrays(values: list[Value]) -> str:
        listed = [
            f'{{"{v.name}", (double *){v.name}, {shape(v.shape)}}}' for v in values if v.shape
        ]
        return f"(py_block[]){{{', '.join(listed)}}}, {len(listed)}"

    parameters = ", ".join(f"{v.type} {v.name}" for v in binding.declaration.variables)
    state = "".join(value.name for value in binding.inputs if value.kind == "handle") or "NULL"
    return f"""
_Static_assert({slot} < PY_MAX_CALLBACKS, "no room");
static manip_status callback_{binding.name}({parameters}) {{
    const py_sizes *size = &((py_closure *)user)->size;
    return py_call_back(user, {slot}, {state}, {arrays(binding.inputs)}, {arrays(binding.outputs)});
}}
"""
