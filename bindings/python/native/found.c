// Matches on their way from the library to Python.

#include "native.h"

static uint64_t *spans_from(const Found *found, size_t first) {
    return (uint64_t *)found->spans.data + 2 * first;
}

int found_add(void *context, const acmatch_match *matches, size_t count) {
    Found *found = context;
    uint64_t *spans = buffer_extend(&found->spans, 2 * count * sizeof *spans);
    uint32_t *patterns = buffer_extend(&found->patterns, count * sizeof *patterns);
    if (!spans || !patterns) return 1;
    for (size_t i = 0; i < count; i++) {
        spans[2 * i] = matches[i].start;
        spans[2 * i + 1] = matches[i].end;
        patterns[i] = matches[i].pattern;
    }
    found->count += count;
    return 0;
}

acmatch_status found_to_characters(Found *found, size_t first, size_t count, const char *text,
                                   size_t len) {
    if (count == 0) return ACMATCH_OK;
    uint64_t *offsets = spans_from(found, first);
    return acmatch_convert_offsets(text, len, ACMATCH_UNIT_CODE_POINTS, offsets, 2 * count);
}

void found_shift(Found *found, uint64_t distance) {
    for (size_t i = 0; i < 2 * found->count; i++) spans_from(found, 0)[i] += distance;
}

bool found_fill(const Found *found, size_t first, size_t count, PyObject **slots) {
    const uint32_t *patterns = (uint32_t *)found->patterns.data;
    for (size_t i = 0; i < count; i++) {
        const uint64_t *span = spans_from(found, first + i);
        slots[i] = match_new(span[0], span[1], patterns[first + i]);
        if (!slots[i]) return false;
    }
    return true;
}

PyObject *found_result(Found *found, acmatch_status status) {
    PyObject *list = status ? raise_status(status) : PyList_New((Py_ssize_t)found->count);
    if (list && !found_fill(found, 0, found->count, PySequence_Fast_ITEMS(list))) Py_CLEAR(list);
    found_free(found);
    return list;
}

void found_free(Found *found) {
    buffer_free(&found->spans);
    buffer_free(&found->patterns);
}
