// Bytes that grow, without the GIL.

#include "native.h"

enum { LEAST_CAPACITY = 128 };

void *buffer_extend(Buffer *buffer, size_t len) {
    if (!buffer->data || len > buffer->capacity - buffer->len) {
        if (len > PY_SSIZE_T_MAX - buffer->len) return NULL;
        size_t capacity = Py_MAX(buffer->len + len, 2 * buffer->capacity + LEAST_CAPACITY);
        char *data = realloc(buffer->data, capacity);
        if (!data) return NULL;
        buffer->data = data;
        buffer->capacity = capacity;
    }
    buffer->len += len;
    return buffer->data + buffer->len - len;
}

bool buffer_append(Buffer *buffer, const void *data, size_t len) {
    if (len == 0) return true;
    void *room = buffer_extend(buffer, len);
    if (room) memcpy(room, data, len);
    return room != NULL;
}

void buffer_free(Buffer *buffer) {
    free(buffer->data);
    *buffer = (Buffer){0};
}
