/* Numbers, names and lists of them, from Python and back. */
#include "runtime.h"

#include <string.h>

bool py_wrong_type(PyObject *value, const char *name, const char *expected) {
    PyErr_Clear();
    PyErr_Format(PyExc_TypeError, "%s takes %s, not %R", name, expected, Py_TYPE(value));
    return false;
}

static bool take_integer(PyObject *value, const char *name, long long low, long long high,
                         long long *number) {
    int overflow = 0;
    if (PyLong_CheckExact(value) || (!py_is_numpy_bool(value) && PyIndex_Check(value)))
        *number = PyLong_AsLongLongAndOverflow(value, &overflow);
    else if (py_is_numpy_bool(value))
        *number = PyObject_IsTrue(value);
    else
        return py_wrong_type(value, name, "int");
    PY_TRY(*number != -1 || !PyErr_Occurred());
    if (!overflow && *number >= low && *number <= high)
        return true;
    PyErr_Format(PyExc_OverflowError, "%s must lie from %lld to %lld", name, low, high);
    return false;
}

bool py_take_int32(py_call *Py_UNUSED(call), PyObject *value, const char *name, void *target) {
    long long number = 0;
    PY_TRY(take_integer(value, name, INT32_MIN, INT32_MAX, &number));
    *(int32_t *)target = (int32_t)number;
    return true;
}

bool py_take_uint32(py_call *Py_UNUSED(call), PyObject *value, const char *name, void *target) {
    long long number = 0;
    PY_TRY(take_integer(value, name, 0, UINT32_MAX, &number));
    *(uint32_t *)target = (uint32_t)number;
    return true;
}

bool py_take_uint64(py_call *call, PyObject *value, const char *name, void *target) {
    if (!PyIndex_Check(value))
        return py_wrong_type(value, name, "int");
    PyObject *number = PyNumber_Index(value);
    PY_TRY(py_until_return(call, number));
    *(uint64_t *)target = PyLong_AsUnsignedLongLong(number);
    return !PyErr_Occurred();
}

bool py_take_double(py_call *Py_UNUSED(call), PyObject *value, const char *name, void *target) {
    double number = PyFloat_AsDouble(value);
    if (number == -1 && PyErr_Occurred())
        return PyErr_ExceptionMatches(PyExc_TypeError) && py_wrong_type(value, name, "float");
    *(double *)target = number;
    return true;
}

bool py_take_string(py_call *Py_UNUSED(call), PyObject *value, const char *name, void *target) {
    if (!PyUnicode_Check(value))
        return py_wrong_type(value, name, "str");
    Py_ssize_t length = 0;
    const char *text = PyUnicode_AsUTF8AndSize(value, &length);
    PY_TRY(text);
    *(const char **)target = text;
    if (strlen(text) == (size_t)length)
        return true;
    PyErr_Format(PyExc_ValueError, "%s holds a NUL character", name);
    return false;
}

bool py_take_path(py_call *call, PyObject *value, const char *Py_UNUSED(name), void *target) {
    PyObject *bytes = NULL;
    PY_TRY(PyUnicode_FSConverter(value, &bytes) && py_until_return(call, bytes));
    *(const char **)target = PyBytes_AsString(bytes);
    return true;
}

bool py_make_bytes(py_call *call, int slot, int64_t length, char **data) {
    PyObject *bytes = PyBytes_FromStringAndSize(NULL, length);
    *data = bytes ? PyBytes_AsString(bytes) : NULL;
    return py_give(call, slot, bytes);
}

bool py_take_text(py_call *Py_UNUSED(call), PyObject *value, const char *name, const char **text,
                  int64_t *length) {
    Py_ssize_t size = 0;
    if (PyUnicode_Check(value)) {
        *text = PyUnicode_AsUTF8AndSize(value, &size);
    } else if (PyBytes_Check(value)) {
        *text = PyBytes_AsString(value);
        size = PyBytes_Size(value);
    } else {
        return py_wrong_type(value, name, "str or bytes");
    }
    *length = size;
    return *text;
}

static bool take_index(py_call *call, PyObject *value, const char *name, const char *what,
                       int32_t (*find)(const manip_model *, const char *), int32_t *index) {
    if (PyIndex_Check(value))
        return py_take_int32(call, value, name, index);
    if (!PyUnicode_Check(value))
        return py_wrong_type(value, name, "a name or an index");
    const char *text = NULL;
    PY_TRY(py_take_string(call, value, name, &text));
    *index = find(call->model ? call->model->handle : NULL, text);
    return *index >= 0 || py_raise(MANIP_ERROR_UNKNOWN_NAME,
                                   PyUnicode_FromFormat("the model has no %s %R", what, value));
}

bool py_take_frame(py_call *call, PyObject *value, const char *name, void *target) {
    return take_index(call, value, name, "frame", manip_model_find_frame, target);
}

bool py_take_coordinate(py_call *call, PyObject *value, const char *name, void *target) {
    return take_index(call, value, name, "coordinate", manip_model_find_coordinate, target);
}

bool py_take_list(py_call *call, PyObject *value, const char *name, const py_shape *shape,
                  py_taker *take_item, size_t item_size, void *target) {
    /* These iterate too, but not over what was meant. */
    if (PyUnicode_Check(value) || PyDict_Check(value) || PyAnySet_Check(value))
        return py_wrong_type(value, name, "a list");
    PyObject *items = PySequence_Tuple(value);
    if (!py_until_return(call, items))
        return PyErr_ExceptionMatches(PyExc_TypeError) && py_wrong_type(value, name, "a list");
    Py_ssize_t count = PyTuple_Size(items), expected = shape->lengths[0];
    if (count > INT32_MAX || (expected != PY_ANY && count != expected)) {
        PyErr_Format(PyExc_ValueError, "%s must have %zd entries, not %zd", name, expected, count);
        return false;
    }
    PyObject *room = PyByteArray_FromStringAndSize(NULL, (count + 1) * (Py_ssize_t)item_size);
    PY_TRY(py_until_return(call, room));
    char *data = PyByteArray_AsString(room);
    for (Py_ssize_t i = 0; i < count; i++)
        PY_TRY(take_item(call, PyTuple_GetItem(items, i), name, data + (size_t)i * item_size));
    memcpy(target, &data, sizeof data);
    call->rows = count;
    return true;
}

bool py_take_size(py_call *call, int32_t answer, Py_ssize_t *size) {
    *size = answer;
    return answer >= 0 || py_check(call, answer);
}

PyObject *py_string(const char *text) {
    if (!text)
        return Py_NewRef(Py_None);
    return PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace");
}

bool py_append(PyObject *list, PyObject *item) {
    bool done = item && PyList_Append(list, item) == 0;
    Py_XDECREF(item);
    return done;
}

PyObject *py_report(const py_report_class *kind, PyObject **items) {
    PyObject *report = PyErr_Occurred() ? NULL : PyStructSequence_New(kind->type);
    for (int i = 0; i < kind->description.n_in_sequence; i++) {
        if (report)
            PyStructSequence_SetItem(report, i, items[i]);
        else
            Py_XDECREF(items[i]);
    }
    return report;
}

void py_take_length(PyObject *value, int32_t *length) {
    const Py_ssize_t found = PyObject_Length(value);
    if (found < 0)
        PyErr_Clear();
    else if (found <= INT32_MAX)
        *length = (int32_t)found;
}
