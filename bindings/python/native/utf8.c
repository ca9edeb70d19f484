// Whether patterns are text. Python's decoder cannot tell, since the lock is held meanwhile.

#include "native.h"

// The length of the character that `bytes` begin with, or 0 if they begin with none.
static size_t character_len(const unsigned char *bytes, size_t available) {
    static const uint32_t LEAST_FOR_LEN[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    if (bytes[0] < 0x80) return 1;
    size_t len = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8 || len > available) return 0;

    uint32_t code = bytes[0] & (0x7f >> len);
    for (size_t i = 1; i < len; i++) {
        if (!is_continuation((char)bytes[i])) return 0;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    bool is_valid = code >= LEAST_FOR_LEN[len] && code <= 0x10ffff;
    return is_valid && !Py_UNICODE_IS_SURROGATE(code) ? len : 0;
}

static bool is_utf8(const char *data, size_t len) {
    for (size_t at = 0, step; at < len; at += step) {
        step = character_len((const unsigned char *)data + at, len - at);
        if (step == 0) return false;
    }
    return true;
}

bool all_patterns_are_utf8(const acmatch_automaton *automaton) {
    size_t count = acmatch_pattern_count(automaton), len;
    for (uint32_t number = 0, value; number < count; number++) {
        const char *data;
        bool is_present = acmatch_pattern(automaton, number, &data, &len, &value) == ACMATCH_OK;
        if (is_present && !is_utf8(data, len)) return false;
    }
    return true;
}
