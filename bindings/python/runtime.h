/* What the generated wrappers stand on. A helper that returns false has raised an exception.
 *
 * The GIL guards all of it. A call marks its objects as busy before it converts anything, so that
 * neither another thread nor a callback can reach them until it returns. */
#ifndef MANIP_PYTHON_RUNTIME_H
#define MANIP_PYTHON_RUNTIME_H

#include <Python.h>

#include <manip/manip.h>

#include <stdbool.h>

enum { PY_MAX_INPUTS = 40, PY_MAX_RESULTS = 6, PY_MAX_CALLBACKS = 8, PY_MAX_DIMENSIONS = 3 };

/* A number of rows that the array may choose, and a dimension that is left out. */
#define PY_ANY PY_SSIZE_T_MAX
#define NONE PY_SSIZE_T_MIN

typedef struct {
    int count;
    Py_ssize_t lengths[PY_MAX_DIMENSIONS];
} py_shape;

#define PY_SHAPE(...)                                                                              \
    (&(py_shape){sizeof((Py_ssize_t[]){__VA_ARGS__}) / sizeof(Py_ssize_t), {__VA_ARGS__}})

#define PY_TRY(step)                                                                               \
    do {                                                                                           \
        if (!(step))                                                                               \
            return false;                                                                          \
    } while (0)

/* What the shapes of interface/ are made of. */
typedef struct {
    Py_ssize_t nq, nv, np, n, m, l, k;
} py_sizes;

typedef struct {
    const char *name, *doc;
    newfunc construct; /* NULL if only other calls make one */
    void (*release)(void *handle);
    PyMethodDef *methods;
    PyGetSetDef *properties;
    PyTypeObject *type;
} py_class;

typedef struct {
    PyStructSequence_Desc description;
    PyTypeObject *type;
} py_report_class;

typedef struct py_object {
    PyObject head;
    const py_class *kind;
    void *handle;
    struct py_object *model; /* for its names; NULL in a model itself */
    struct py_object *scene; /* that the handle reads, or NULL */
    int readers;             /* of a scene: the solvers that are in a call */
    bool changing;           /* of a scene: while it is busy, whether that call changes it */
    PyObject *kept;          /* a list of what the handle's callbacks need, or NULL */
    py_sizes size;
    manip_status status;
    bool busy;
    bool lent; /* a callback's state: for queries only, and without a handle afterwards */
} py_object;

/* The `user` of callbacks. An object's `kept` holds it, and its functions. */
typedef struct {
    py_sizes size;
    py_object *model;
    PyObject *functions[PY_MAX_CALLBACKS];
} py_closure;

/* One call in progress. */
typedef struct {
    py_object *self, *made, *model;
    py_closure *closure;
    py_sizes size;
    Py_ssize_t rows; /* of the array that was taken last */
    int held_count, temporary_count;
    PyObject *results[PY_MAX_RESULTS];
    PyObject *given[PY_MAX_INPUTS];
    PyObject *temporaries[2 * PY_MAX_INPUTS];
    py_object *held[PY_MAX_INPUTS + 1];
    manip_error error;
} py_call;

typedef struct {
    const char *name;
    bool (*body)(py_call *call);
    const char *const *inputs;
    int required, positional, input_count, result_count;
} py_function;

typedef struct {
    const char *name;
    long value;
} py_constant;

typedef struct {
    const char *doc;
    PyMethodDef *functions;
    py_class *const *classes;
    py_report_class *const *reports;
    const py_constant *constants;
} py_contents;

/* The generated source defines these. */
extern const py_contents py_module;
extern py_class py_class_model, py_class_state, py_class_controller, py_class_scene;

/* module.c */

extern PyObject *py_error, *py_caveat;

/* Raises manip.Error, and consumes `message`. */
bool py_raise(manip_status status, PyObject *message);

/* call.c */

PyObject *py_run(const py_function *function, PyObject *self, PyObject *const *arguments,
                 Py_ssize_t count, PyObject *keywords);
PyObject *py_construct(const py_function *function, PyObject *arguments, PyObject *keywords);

/* Releases `object` when the call ends. False if it is NULL. */
bool py_until_return(py_call *call, PyObject *object);

/* The last step before the library is called, and the first after it. */
bool py_ready(py_call *call);
bool py_check(py_call *call, manip_status status);

/* Makes `result`, which it consumes, the call's result number `slot`. */
bool py_give(py_call *call, int slot, PyObject *result);
bool py_give_count(py_call *call, int32_t count);
bool py_give_found(py_call *call, int32_t index, const char *name);
bool py_cut(py_call *call, int slot, Py_ssize_t rows);

#define PY_METHOD(entry, function)                                                                 \
    static PyObject *entry(PyObject *self, PyObject *const *arguments, Py_ssize_t count,           \
                           PyObject *keywords) {                                                   \
        return py_run(&(function), self, arguments, count, keywords);                              \
    }

#define PY_PROPERTY(entry, function)                                                               \
    static PyObject *entry(PyObject *self, void *Py_UNUSED(closure)) {                             \
        return py_run(&(function), self, NULL, 0, NULL);                                           \
    }

#define PY_CONSTRUCTOR(entry, function)                                                            \
    static PyObject *entry(PyTypeObject *Py_UNUSED(type), PyObject *arguments,                     \
                           PyObject *keywords) {                                                   \
        return py_construct(&(function), arguments, keywords);                                     \
    }

/* Only for names that never change, as the object is not marked busy. */
#define PY_LISTING(entry, name_at)                                                                 \
    static PyObject *entry(PyObject *self, void *Py_UNUSED(closure)) {                             \
        PyObject *list = PyList_New(0);                                                            \
        const char *name = NULL;                                                                   \
        for (int32_t i = 0; list && (name = name_at(((py_object *)self)->handle, i)); i++)         \
            if (!py_append(list, py_string(name)))                                                 \
                Py_CLEAR(list);                                                                    \
        return list;                                                                               \
    }

#define PY_METHOD_ROW(name, entry, flags, doc)                                                     \
    { name, (PyCFunction)(void (*)(void))(entry), METH_FASTCALL | METH_KEYWORDS | (flags), doc }

#define PY_STATUS_ROW                                                                              \
    { "status", py_status, NULL, "The status of the last method called: 0, or its flags.", NULL }

/* objects.c */

bool py_create_class(py_class *kind);
py_object *py_new_object(const py_class *kind);
PyObject *py_status(PyObject *self, void *closure);
PyObject *py_reduce_model(PyObject *self, PyObject *unused);
bool py_take_self(py_call *call, bool changes);
bool py_take_object(py_call *call, PyObject *value, const char *name, const py_class *kind,
                    void *handle);

void py_release(py_object *object);

/* The result exists before its handle does, so that nothing can fail in between. */
bool py_make_object(py_call *call, int slot, const py_class *kind);
void py_adopt(py_call *call, void *handle);

/* Keeps `value` for as long as the object that is being made, or else the one that is called. */
bool py_keep(py_call *call, PyObject *value);

int32_t py_fit_parameters(const manip_fit *fit);

/* values.c. Each py_take_X converts the argument `name` into the variable at `target`. */

typedef bool py_taker(py_call *call, PyObject *value, const char *name, void *target);
py_taker py_take_int32, py_take_uint32, py_take_uint64, py_take_double, py_take_string,
    py_take_path, py_take_frame, py_take_coordinate;

/* Leaves `length` alone if `value` has none: taking that as an array will say what is wrong. */
void py_take_length(PyObject *value, int32_t *length);

bool py_take_text(py_call *call, PyObject *value, const char *name, const char **text,
                  int64_t *length);
bool py_take_list(py_call *call, PyObject *value, const char *name, const py_shape *shape,
                  py_taker *take_item, size_t item_size, void *target);

/* `answer` is a size or a failure. */
bool py_take_size(py_call *call, int32_t answer, Py_ssize_t *size);

static inline bool py_is_given(PyObject *value) {
    return value && value != Py_None;
}

/* Raises a TypeError, which says what `name` must be. */
bool py_wrong_type(PyObject *value, const char *name, const char *expected);

/* A result of `length` bytes, for the library to fill. */
bool py_make_bytes(py_call *call, int slot, int64_t length, char **data);

/* None for NULL. */
PyObject *py_string(const char *text);

/* These consume their items, any of which may be NULL after a failure. */
bool py_append(PyObject *list, PyObject *item);
PyObject *py_report(const py_report_class *kind, PyObject **items);

/* arrays.c */

typedef enum { PY_DOUBLE, PY_INT32, PY_UINT32 } py_entry;

bool py_import_numpy(void);
bool py_is_numpy_bool(PyObject *value);

/* With `spread`, one number stands for all. */
bool py_take_array(py_call *call, PyObject *value, const char *name, const py_shape *shape,
                   bool spread, const double **data);
bool py_copy_array(py_call *call, PyObject *value, const char *name, const py_shape *shape,
                   bool spread, double *data);
bool py_make_array(py_call *call, int slot, const py_shape *shape, py_entry entry, void *data);
PyObject *py_copy(const double *data, const py_shape *shape);

/* Fills with NaN the rows of a batch's result that the library left unwritten. */
void py_blank_failed_rows(PyObject *result, PyObject *statuses);

/* callbacks.c */

typedef struct {
    const char *name;
    double *data;
    const py_shape *shape;
} py_block;

bool py_take_callback(py_call *call, PyObject *value, const char *name, int slot);
manip_status py_call_back(const py_closure *closure, int slot, manip_state *state,
                          const py_block *inputs, int input_count, const py_block *outputs,
                          int output_count);

#endif
