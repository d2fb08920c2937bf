/* The Python objects around the library's handles, and who may use one when. */
#include "runtime.h"

#include <string.h>

/* A cycle can only pass through the list `kept`, which the collector knows how to clear. */
static int traverse(PyObject *object, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(object));
    Py_VISIT(((py_object *)object)->kept);
    return 0;
}

static void deallocate(PyObject *object) {
    py_object *self = (py_object *)object;
    PyTypeObject *type = Py_TYPE(object);
    PyObject_GC_UnTrack(object);
    if (!self->lent)
        self->kind->release(self->handle);
    Py_XDECREF((PyObject *)self->model);
    Py_XDECREF((PyObject *)self->scene);
    Py_XDECREF(self->kept);
    PyObject_GC_Del(object);
    Py_DECREF((PyObject *)type);
}

bool py_create_class(py_class *kind) {
    PyType_Slot slots[] = {
        {Py_tp_doc, (void *)kind->doc},
        {Py_tp_methods, kind->methods},
        {Py_tp_getset, kind->properties},
        {Py_tp_traverse, (void *)traverse},
        {Py_tp_dealloc, (void *)deallocate},
        {kind->construct ? Py_tp_new : 0, (void *)kind->construct},
        {0, NULL},
    };
    unsigned long flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_IMMUTABLETYPE |
                          (kind->construct ? 0 : Py_TPFLAGS_DISALLOW_INSTANTIATION);
    PyType_Spec spec = {kind->name, sizeof(py_object), 0, (unsigned)flags, slots};
    kind->type = (PyTypeObject *)PyType_FromSpec(&spec);
    return kind->type;
}

py_object *py_new_object(const py_class *kind) {
    py_object *self = (py_object *)PyType_GenericAlloc(kind->type, 0);
    if (self)
        self->kind = kind;
    return self;
}

PyObject *py_status(PyObject *self, void *Py_UNUSED(closure)) {
    return PyLong_FromLong(((py_object *)self)->status);
}

/* Stored pickles name Model.deserialize, so that name stays. */
PyObject *py_reduce_model(PyObject *self, PyObject *Py_UNUSED(unused)) {
    PyObject *restore = PyObject_GetAttrString((PyObject *)Py_TYPE(self), "deserialize");
    PyObject *data = restore ? PyObject_CallMethod(self, "serialize", NULL) : NULL;
    PyObject *recipe = data ? Py_BuildValue("O(O)", restore, data) : NULL;
    Py_XDECREF(data);
    Py_XDECREF(restore);
    return recipe;
}

static bool refuse(const py_object *object, const char *why) {
    PyErr_Format(PyExc_RuntimeError, "this %s %s", object->kind->name, why);
    return false;
}

static bool hold(py_call *call, py_object *object, bool query) {
    if (object->kind == &py_class_model)
        return true;
    if (object->lent && !query)
        return refuse(object, "belongs to a callback, which may only query it");
    for (int i = 0; i < call->held_count; i++)
        if (call->held[i] == object)
            return true;
    if (object->busy)
        return refuse(object, "is in use, by another thread or by the call behind a callback");
    if (object->scene && object->scene->changing)
        return refuse(object->scene, "is being changed by another thread");
    object->busy = true;
    if (object->scene)
        object->scene->readers++;
    call->held[call->held_count++] = object;
    return true;
}

void py_release(py_object *object) {
    object->busy = object->changing = false;
    if (object->scene)
        object->scene->readers--;
}

bool py_take_self(py_call *call, bool changes) {
    py_object *self = call->self;
    call->size = self->size;
    call->model = self->kind == &py_class_model ? self : self->model;
    if (changes && self->readers > 0)
        return refuse(self, "is being read by a solver in another thread");
    PY_TRY(hold(call, self, !changes));
    self->changing = changes;
    return true;
}

bool py_take_object(py_call *call, PyObject *value, const char *name, const py_class *kind,
                    void *handle) {
    if (Py_TYPE(value) != kind->type)
        return py_wrong_type(value, name, kind->name);
    py_object *object = (py_object *)value;
    /* A new object has the sizes of its `model`, or else of the controller or scene that it is made
     * for. */
    if (call->made && kind == &py_class_scene)
        call->made->scene = (py_object *)Py_NewRef(value);
    if (!call->self && (strcmp(name, "model") == 0 || kind == &py_class_controller ||
                        (kind == &py_class_scene && !call->model))) {
        call->size = object->size;
        call->model = kind == &py_class_model ? object : object->model;
    }
    memcpy(handle, &object->handle, sizeof object->handle);
    return hold(call, object, false);
}

bool py_make_object(py_call *call, int slot, const py_class *kind) {
    call->made = py_new_object(kind);
    return py_give(call, slot, (PyObject *)call->made);
}

void py_adopt(py_call *call, void *handle) {
    py_object *made = call->made;
    made->handle = handle;
    if (made->kind == &py_class_model) {
        made->size = (py_sizes){.nq = manip_model_nq(handle), .nv = manip_model_nv(handle)};
    } else {
        made->size = call->size;
        made->model = (py_object *)Py_XNewRef((PyObject *)call->model);
    }
}

bool py_keep(py_call *call, PyObject *value) {
    py_object *keeper = call->made ? call->made : call->self;
    if (!keeper->kept)
        keeper->kept = PyList_New(0);
    return keeper->kept && PyList_Append(keeper->kept, value) == 0;
}

int32_t py_fit_parameters(const manip_fit *fit) {
    manip_fit_report report = {.size = sizeof report};
    manip_status status = manip_fit_describe(fit, &report);
    return status < 0 ? status : report.parameters;
}
