/* Python functions as the library's callbacks. They get copies, and return what C would write. */
#include "runtime.h"

#include <string.h>

bool py_take_callback(py_call *call, PyObject *value, const char *name, int slot) {
    if (!PyCallable_Check(value))
        return py_wrong_type(value, name, "a function");
    if (!call->closure) {
        PyObject *room = PyByteArray_FromStringAndSize(NULL, sizeof(py_closure));
        PY_TRY(py_until_return(call, room) && py_keep(call, room));
        call->closure = memset(PyByteArray_AsString(room), 0, sizeof(py_closure));
    }
    call->closure->functions[slot] = value;
    return py_keep(call, value);
}

static py_object *lend(const py_closure *closure, manip_state *state) {
    py_object *lent = py_new_object(&py_class_state);
    if (!lent)
        return NULL;
    lent->handle = state;
    lent->lent = true;
    lent->size = closure->size;
    lent->model = (py_object *)Py_XNewRef((PyObject *)closure->model);
    return lent;
}

static PyObject *ask(PyObject *function, py_object *state, const py_block *inputs, int count) {
    PyObject *list = PyList_New(0);
    bool done = list && (!state || PyList_Append(list, (PyObject *)state) == 0);
    for (int i = 0; done && i < count; i++)
        done = py_append(list, py_copy(inputs[i].data, inputs[i].shape));
    PyObject *arguments = done ? PyList_AsTuple(list) : NULL;
    PyObject *answer = arguments ? PyObject_CallObject(function, arguments) : NULL;
    Py_XDECREF(arguments);
    Py_XDECREF(list);
    return answer;
}

/* None within a tuple leaves that output zero. A plain number serves for a vector of one. */
static bool read_answer(py_call *call, PyObject *answer, const py_block *outputs, int count) {
    if (count > 1 && !(PyTuple_Check(answer) && PyTuple_Size(answer) == count)) {
        PyErr_Format(PyExc_TypeError,
                     "the callback must return a tuple of %d arrays, from %s to %s", count,
                     outputs[0].name, outputs[count - 1].name);
        return false;
    }
    for (int i = 0; i < count; i++) {
        PyObject *value = count > 1 ? PyTuple_GetItem(answer, i) : answer;
        const bool single = outputs[i].shape->count == 1 && outputs[i].shape->lengths[0] == 1;
        if (value != Py_None || count == 1)
            PY_TRY(py_copy_array(call, value, outputs[i].name, outputs[i].shape, single,
                                 outputs[i].data));
    }
    return true;
}

/* An exception stays set while the library unwinds, and py_check() passes it on. */
manip_status py_call_back(const py_closure *closure, int slot, manip_state *state,
                          const py_block *inputs, int input_count, const py_block *outputs,
                          int output_count) {
    py_object *lent = state && !PyErr_Occurred() ? lend(closure, state) : NULL;
    if (PyErr_Occurred())
        return MANIP_ERROR_CALLBACK;
    PyObject *answer = ask(closure->functions[slot], lent, inputs, input_count);
    if (lent) {
        lent->handle = NULL;
        Py_DECREF((PyObject *)lent);
    }
    py_call call = {0};
    bool done = py_until_return(&call, answer) && read_answer(&call, answer, outputs, output_count);
    for (int i = 0; i < call.temporary_count; i++)
        Py_DECREF(call.temporaries[i]);
    return done ? MANIP_OK : MANIP_ERROR_CALLBACK;
}
