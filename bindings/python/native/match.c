// acmatch.Match. It holds plain integers, so it is one small allocation that the garbage collector
// never visits: several times cheaper than a tuple.

#include "native.h"

#include <structmember.h>

typedef struct {
    PyObject_HEAD
    Py_ssize_t start, end, pattern;
} Match;

static PyObject *make(Py_ssize_t start, Py_ssize_t end, Py_ssize_t pattern) {
    Match *match = PyObject_New(Match, &MatchType);
    if (match) {
        match->start = start;
        match->end = end;
        match->pattern = pattern;
    }
    return (PyObject *)match;
}

PyObject *match_new(uint64_t start, uint64_t end, uint32_t pattern) {
    return make((Py_ssize_t)start, (Py_ssize_t)end, pattern);
}

static PyObject *construct(PyTypeObject *Py_UNUSED(type), PyObject *arguments, PyObject *keywords) {
    static char *names[] = {"start", "end", "pattern", NULL};
    Py_ssize_t start, end, pattern;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "nnn:Match", names, &start, &end,
                                     &pattern)) {
        return NULL;
    }
    return make(start, end, pattern);
}

static PyObject *as_tuple(PyObject *self) {
    const Match *match = (Match *)self;
    return Py_BuildValue("nnn", match->start, match->end, match->pattern);
}

static PyObject *represent(PyObject *self) {
    const Match *match = (Match *)self;
    return PyUnicode_FromFormat("Match(start=%zd, end=%zd, pattern=%zd)", match->start, match->end,
                                match->pattern);
}

static PyObject *compare(PyObject *self, PyObject *other, int operation) {
    if (!Py_IS_TYPE(other, &MatchType)) Py_RETURN_NOTIMPLEMENTED;
    const Match *left = (Match *)self, *right = (Match *)other;
    if (left->start != right->start) Py_RETURN_RICHCOMPARE(left->start, right->start, operation);
    if (left->end != right->end) Py_RETURN_RICHCOMPARE(left->end, right->end, operation);
    Py_RETURN_RICHCOMPARE(left->pattern, right->pattern, operation);
}

static Py_hash_t hash(PyObject *self) {
    PyObject *fields = as_tuple(self);
    Py_hash_t result = fields ? PyObject_Hash(fields) : -1;
    Py_XDECREF(fields);
    return result;
}

static PyObject *iterate(PyObject *self) {
    PyObject *fields = as_tuple(self);
    PyObject *result = fields ? PyObject_GetIter(fields) : NULL;
    Py_XDECREF(fields);
    return result;
}

static PyObject *reduce(PyObject *self, PyObject *Py_UNUSED(unused)) {
    return Py_BuildValue("ON", &MatchType, as_tuple(self));
}

static PyMemberDef members[] = {
    {"start", T_PYSSIZET, offsetof(Match, start), READONLY, "Where the match begins."},
    {"end", T_PYSSIZET, offsetof(Match, end), READONLY, "The offset just past it."},
    {"pattern", T_PYSSIZET, offsetof(Match, pattern), READONLY, "The number of its pattern."},
    {0},
};

static PyMethodDef methods[] = {{"__reduce__", reduce, METH_NOARGS, NULL}, {0}};

PyTypeObject MatchType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "acmatch.Match",
    .tp_doc = "Match(start, end, pattern)\n--\n\nOne occurrence of a pattern: text[start:end].",
    .tp_basicsize = sizeof(Match),
    .tp_new = construct,
    .tp_repr = represent,
    .tp_richcompare = compare,
    .tp_hash = hash,
    .tp_iter = iterate,
    .tp_members = members,
    .tp_methods = methods,
};
