/* Arrays, and all else that touches NumPy. */
#include "runtime.h"

#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
/* The oldest NumPy that pyproject.toml allows. The default rises with the headers' version. */
#define NPY_TARGET_VERSION NPY_1_23_API_VERSION
#include <numpy/arrayobject.h>

#include <math.h>
#include <string.h>

bool py_import_numpy(void) {
    return _import_array() == 0;
}

bool py_is_numpy_bool(PyObject *value) {
    return PyArray_IsScalar(value, Bool);
}

static py_shape without_omitted(const py_shape *shape) {
    py_shape plain = {0};
    for (int i = 0; i < shape->count; i++)
        if (shape->lengths[i] != NONE)
            plain.lengths[plain.count++] = shape->lengths[i];
    return plain;
}

static PyArrayObject *new_array(const py_shape *shape, int type) {
    py_shape plain = without_omitted(shape);
    return (PyArrayObject *)PyArray_SimpleNew(plain.count, plain.lengths, type);
}

static bool has_shape(PyArrayObject *array, const py_shape *shape) {
    int count = PyArray_NDIM(array);
    const npy_intp *lengths = PyArray_DIMS(array);
    bool any_rows = shape->lengths[0] == PY_ANY;
    if (count == 1 && lengths[0] == 0 && (any_rows || shape->lengths[0] == 0))
        return true; /* [] has no rows, of whatever width */
    if (count != shape->count || lengths[0] > INT32_MAX)
        return false;
    for (int i = any_rows; i < count; i++)
        if (lengths[i] != shape->lengths[i])
            return false;
    return true;
}

static bool wrong_shape(PyArrayObject *array, const char *name, const py_shape *shape) {
    char expected[32 * PY_MAX_DIMENSIONS] = "";
    for (int i = 0; i < shape->count; i++) {
        char *end = expected + strlen(expected);
        const char *after = i + 1 < shape->count ? ", " : i == 0 ? "," : "";
        if (shape->lengths[i] == PY_ANY)
            PyOS_snprintf(end, 32, "count%s", after);
        else
            PyOS_snprintf(end, 32, "%zd%s", shape->lengths[i], after);
    }
    PyObject *found = PyObject_GetAttrString((PyObject *)array, "shape");
    if (found)
        PyErr_Format(PyExc_ValueError, "%s must have the shape (%s), not %R", name, expected,
                     found);
    Py_XDECREF(found);
    return false;
}

/* A new reference to `value` as contiguous doubles, which is `value` itself where possible. */
static PyObject *as_doubles(PyObject *value) {
    PyArrayObject *array = (PyArrayObject *)value;
    if (PyArray_CheckExact(value) && PyArray_TYPE(array) == NPY_DOUBLE &&
        PyArray_ISCARRAY_RO(array))
        return Py_NewRef(value);
    return PyArray_FROM_OTF(value, NPY_DOUBLE, NPY_ARRAY_IN_ARRAY | NPY_ARRAY_ENSUREARRAY);
}

static void fill(double *data, npy_intp count, double number) {
    for (npy_intp i = 0; i < count; i++)
        data[i] = number;
}

/* `value` as doubles of that shape, which last until the call returns; or NULL. */
static PyArrayObject *checked(py_call *call, PyObject *value, const char *name,
                              const py_shape *shape, bool spread) {
    if (value == Py_None) {
        py_wrong_type(value, name, "an array");
        return NULL;
    }
    PyArrayObject *array = (PyArrayObject *)as_doubles(value);
    if (!py_until_return(call, (PyObject *)array))
        return NULL;
    if (spread && PyArray_NDIM(array) == 0) {
        double number = *(double *)PyArray_DATA(array);
        array = new_array(shape, NPY_DOUBLE);
        if (!py_until_return(call, (PyObject *)array))
            return NULL;
        fill(PyArray_DATA(array), PyArray_SIZE(array), number);
    }
    py_shape plain = without_omitted(shape);
    return has_shape(array, &plain) || wrong_shape(array, name, &plain) ? array : NULL;
}

bool py_take_array(py_call *call, PyObject *value, const char *name, const py_shape *shape,
                   bool spread, const double **data) {
    PyArrayObject *array = checked(call, value, name, shape, spread);
    PY_TRY(array);
    *data = PyArray_DATA(array);
    call->rows = PyArray_DIM(array, 0);
    return true;
}

bool py_copy_array(py_call *call, PyObject *value, const char *name, const py_shape *shape,
                   bool spread, double *data) {
    PyArrayObject *array = checked(call, value, name, shape, spread);
    PY_TRY(array);
    const double *source = PyArray_DATA(array);
    for (npy_intp i = 0, count = PyArray_SIZE(array); i < count; i++)
        data[i] = source[i];
    return true;
}

bool py_make_array(py_call *call, int slot, const py_shape *shape, py_entry entry, void *data) {
    static const int types[] = {
        [PY_DOUBLE] = NPY_DOUBLE, [PY_INT32] = NPY_INT32, [PY_UINT32] = NPY_UINT32};
    PyArrayObject *array = new_array(shape, types[entry]);
    PY_TRY(py_give(call, slot, (PyObject *)array));
    void *room = PyArray_DATA(array);
    memcpy(data, &room, sizeof room);
    return true;
}

PyObject *py_copy(const double *data, const py_shape *shape) {
    PyArrayObject *array = new_array(shape, NPY_DOUBLE);
    if (array && PyArray_SIZE(array) > 0)
        memcpy(PyArray_DATA(array), data, (size_t)PyArray_SIZE(array) * sizeof *data);
    return (PyObject *)array;
}

void py_blank_failed_rows(PyObject *result, PyObject *statuses) {
    PyArrayObject *array = (PyArrayObject *)result;
    const manip_status *status = PyArray_DATA((PyArrayObject *)statuses);
    npy_intp rows = PyArray_DIM(array, 0), width = rows ? PyArray_SIZE(array) / rows : 0;
    for (npy_intp i = 0; i < rows; i++)
        if (status[i] < 0)
            fill((double *)PyArray_DATA(array) + i * width, width, NAN);
}
