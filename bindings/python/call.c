/* The course of one call: its arguments, its status and its results. */
#include "runtime.h"

#include <stddef.h>
#include <string.h>

static bool begin(py_call *call, const py_function *function, Py_ssize_t count) {
    memset(call, 0, offsetof(py_call, given) + (size_t)function->input_count * sizeof(PyObject *));
    call->error.message[0] = 0;
    if (count <= function->positional)
        return true;
    PyErr_Format(PyExc_TypeError, "%s() takes at most %d positional arguments, not %zd",
                 function->name, function->positional, count);
    return false;
}

static bool place_keyword(py_call *call, const py_function *function, PyObject *keyword,
                          PyObject *value) {
    const char *problem = "%s() has no parameter or option %R";
    for (int i = 0; PyUnicode_Check(keyword) && i < function->input_count; i++) {
        if (PyUnicode_CompareWithASCIIString(keyword, function->inputs[i]) != 0)
            continue;
        if (!call->given[i]) {
            call->given[i] = value;
            return true;
        }
        problem = "%s() got %R twice";
    }
    PyErr_Format(PyExc_TypeError, problem, function->name, keyword);
    return false;
}

static bool has_required(const py_call *call, const py_function *function) {
    for (int i = 0; i < function->required; i++)
        if (!call->given[i]) {
            PyErr_Format(PyExc_TypeError, "%s() lacks the argument '%s'", function->name,
                         function->inputs[i]);
            return false;
        }
    return true;
}

static PyObject *pack_results(const py_call *call, int count) {
    if (count <= 1)
        return Py_NewRef(count ? call->results[0] : Py_None);
    PyObject *tuple = PyTuple_New(count);
    for (int i = 0; tuple && i < count; i++)
        PyTuple_SetItem(tuple, i, Py_NewRef(call->results[i]));
    return tuple;
}

static PyObject *complete(py_call *call, const py_function *function) {
    bool done = has_required(call, function) && function->body(call);
    for (int i = 0; i < call->held_count; i++)
        py_release(call->held[i]);
    PyObject *result = done ? pack_results(call, function->result_count) : NULL;
    for (int i = 0; i < function->result_count; i++)
        Py_XDECREF(call->results[i]);
    for (int i = 0; i < call->temporary_count; i++)
        Py_DECREF(call->temporaries[i]);
    return result;
}

PyObject *py_run(const py_function *function, PyObject *self, PyObject *const *arguments,
                 Py_ssize_t count, PyObject *keywords) {
    py_call call;
    if (!begin(&call, function, count))
        return NULL;
    call.self = self && !PyModule_CheckExact(self) ? (py_object *)self : NULL;
    for (Py_ssize_t i = 0; i < count; i++)
        call.given[i] = arguments[i];
    for (Py_ssize_t i = 0; keywords && i < PyTuple_Size(keywords); i++)
        if (!place_keyword(&call, function, PyTuple_GetItem(keywords, i), arguments[count + i]))
            return NULL;
    return complete(&call, function);
}

PyObject *py_construct(const py_function *function, PyObject *arguments, PyObject *keywords) {
    py_call call;
    if (!begin(&call, function, PyTuple_Size(arguments)))
        return NULL;
    for (Py_ssize_t i = 0; i < PyTuple_Size(arguments); i++)
        call.given[i] = PyTuple_GetItem(arguments, i);
    PyObject *keyword = NULL, *value = NULL;
    for (Py_ssize_t position = 0; keywords && PyDict_Next(keywords, &position, &keyword, &value);)
        if (!place_keyword(&call, function, keyword, value))
            return NULL;
    return complete(&call, function);
}

bool py_until_return(py_call *call, PyObject *object) {
    if (object)
        call->temporaries[call->temporary_count++] = object;
    return object;
}

bool py_ready(py_call *call) {
    if (call->closure) {
        call->closure->size = call->size;
        call->closure->model = call->model;
    }
    /* Only now, as a callback may have returned on another thread during the conversions. */
    if (!call->self || call->self->handle)
        return true;
    PyErr_SetString(PyExc_RuntimeError, "a callback's state cannot be used after it has returned");
    return false;
}

static bool fail(py_call *call, manip_status status) {
    for (int i = 0; i < call->held_count && !call->error.message[0]; i++)
        if (call->held[i]->kind == &py_class_state)
            manip_state_explain(call->held[i]->handle, status, &call->error);
    const char *message = call->error.message;
    return py_raise(status, py_string(message[0] ? message : manip_status_string(status)));
}

bool py_check(py_call *call, manip_status status) {
    if (call->self)
        call->self->status = status;
    if (call->made)
        call->made->status = status;
    if (PyErr_Occurred()) /* in a callback */
        return false;
    if (status <= 0)
        return status == MANIP_OK || fail(call, status);
    if (status & MANIP_PARTIAL)
        py_blank_failed_rows(call->results[0], call->results[1]);
    return !call->error.message[0] ||
           PyErr_WarnFormat(py_caveat, 1, "%s", call->error.message) == 0;
}

bool py_give(py_call *call, int slot, PyObject *result) {
    call->results[slot] = result;
    return result;
}

bool py_give_count(py_call *call, int32_t count) {
    return count < 0 ? fail(call, count) : py_give(call, 0, PyLong_FromLong(count));
}

bool py_give_found(py_call *call, int32_t index, const char *name) {
    if (index >= 0)
        return py_give(call, 0, PyLong_FromLong(index));
    const char *message = manip_status_string(MANIP_ERROR_UNKNOWN_NAME);
    return py_raise(MANIP_ERROR_UNKNOWN_NAME, PyUnicode_FromFormat("%s: '%s'", message, name));
}

bool py_cut(py_call *call, int slot, Py_ssize_t rows) {
    PyObject *whole = call->results[slot];
    bool done = py_give(call, slot, PySequence_GetSlice(whole, 0, rows));
    Py_DECREF(whole);
    return done;
}
