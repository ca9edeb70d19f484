/* Searches with random literals, flags, ids, offsets and cuts, and prints a line for each search.
   The line says whether a naive matcher agrees. The program is linked to Vectorscan and run on both
   libraries, which must print the same wherever Vectorscan is right.

   Usage: random ROUNDS */

#include "check.h"
#include <ctype.h>

enum { MOST_PATTERNS = 60, LONGEST_PATTERN = 40, LONGEST_TEXT = 20000, MOST_CHUNKS = 6 };
enum { TEXTS_IN_A_ROUND = 6 };

typedef struct {
    char bytes[LONGEST_PATTERN], expression[6 * LONGEST_PATTERN + 8];
    unsigned len, flags, id, at_start, at_end;
    hs_expr_ext_t ext;
} pattern;

/* `call` counts the chunks of a stream, and then its close. It is 0 in the other modes. */
typedef struct {
    unsigned long long call, to, id, from;
} report;

typedef struct {
    report all[MOST_PATTERNS * (LONGEST_TEXT + 1)];
    size_t count, stop_at;
    unsigned call;
} reports;

static uint64_t state;
static unsigned mode, is_verbatim, letters, pattern_count, text_len, chunk_count;
static unsigned cuts[MOST_CHUNKS + 1];
static pattern patterns[MOST_PATTERNS];
static char text[LONGEST_TEXT];
static reports heard, wanted;

static unsigned one_in(unsigned n) { return below(&state, n) == 0; }

/* `@` and the backquote, and the last two, differ as a letter's cases do, but are no letters. */
static char random_byte(void) { return "aAbB.\n@`\0\xe9\xc9"[below(&state, letters)]; }

static void spell(pattern *p) {
    char *out = p->expression;
    if (p->at_start) out += sprintf(out, "%s", p->flags & HS_FLAG_MULTILINE ? "\\A" : "^");
    for (unsigned i = 0; i < p->len; i++) {
        static const char *const escapes[] = {"\\x%02x", "\\x{%X}", "\\%03o"};
        unsigned char byte = (unsigned char)p->bytes[i];
        if (byte == 0 || one_in(2)) out += sprintf(out, escapes[below(&state, 3)], byte);
        else out += sprintf(out, byte == '.' ? "\\%c" : "%c", byte);
    }
    if (p->at_end) sprintf(out, "\\z");
}

/* Only such as can be met, since the others do not compile. */
static void choose_offsets(pattern *p) {
    p->ext.flags = below(&state, 4);
    p->ext.min_offset = below(&state, p->at_start ? p->len + 1 : 40);
    p->ext.max_offset = p->ext.min_offset > p->len ? p->ext.min_offset : p->len;
    if (one_in(2)) p->ext.max_offset += below(&state, 60);
}

static void choose_patterns(void) {
    static const unsigned styles[] = {0, HS_FLAG_SINGLEMATCH, HS_FLAG_SOM_LEFTMOST};
    static const unsigned idle[] = {HS_FLAG_DOTALL, HS_FLAG_MULTILINE, HS_FLAG_ALLOWEMPTY};
    unsigned shares_ids = one_in(3), style = below(&state, 4), folding = below(&state, 3);
    unsigned has_anchors = !is_verbatim && one_in(3), has_offsets = !is_verbatim && one_in(2);
    pattern_count = one_in(5) ? 1 : 1 + below(&state, one_in(8) ? MOST_PATTERNS : 8);
    for (unsigned i = 0; i < pattern_count; i++) {
        pattern *p = memset(&patterns[i], 0, sizeof *p);
        p->len = 1 + below(&state, one_in(10) ? LONGEST_PATTERN : 5);
        for (unsigned at = 0; at < p->len; at++) p->bytes[at] = random_byte();
        /* Vectorscan takes a literal that starts with NUL for an empty one. */
        if (is_verbatim && p->bytes[0] == 0) p->bytes[0] = 'a';
        p->id = shares_ids ? below(&state, 4) : 4000000000u - 7 * i;
        /* The last style is a mix, in which all with one id agree on SINGLEMATCH. */
        p->flags = styles[style < 3 ? style : p->id % 3 == 0 ? 1 : 2 * below(&state, 2)];
        if (folding == 1 || (folding == 2 && one_in(2))) p->flags |= HS_FLAG_CASELESS;
        if (!is_verbatim && one_in(8)) p->flags |= idle[below(&state, 3)];
        p->at_start = has_anchors && one_in(4);
        p->at_end = has_anchors && one_in(3);
        if (has_offsets && one_in(2)) choose_offsets(p);
        spell(p);
    }
}

static void choose_text(void) {
    text_len = below(&state, one_in(40) ? LONGEST_TEXT : one_in(4) ? 400 : 50);
    for (unsigned at = 0; at < text_len; at++) text[at] = random_byte();
    for (unsigned planted = below(&state, 5); planted > 0; planted--) {
        const pattern *p = &patterns[below(&state, pattern_count)];
        if (p->len > text_len) continue;
        unsigned last = text_len - p->len, anywhere = below(&state, last + 1);
        memcpy(text + (p->at_end ? last : p->at_start ? 0 : anywhere), p->bytes, p->len);
    }
    chunk_count = 1 + below(&state, MOST_CHUNKS);
    for (unsigned i = 1; i < chunk_count; i++) {
        cuts[i] = cuts[i - 1] + below(&state, text_len - cuts[i - 1] + 1);
    }
    cuts[chunk_count] = text_len;
}

/* ---- The naive matcher ---- */

static int ends_at(const pattern *p, unsigned end) {
    if (end < p->len || (p->at_start && end != p->len) || (p->at_end && end != text_len)) return 0;
    if (p->ext.flags & HS_EXT_FLAG_MIN_OFFSET && end < p->ext.min_offset) return 0;
    if (p->ext.flags & HS_EXT_FLAG_MAX_OFFSET && end > p->ext.max_offset) return 0;
    for (unsigned i = 0; i < p->len; i++) {
        unsigned char a = (unsigned char)p->bytes[i], b = (unsigned char)text[end - p->len + i];
        if (p->flags & HS_FLAG_CASELESS ? tolower(a) != tolower(b) : a != b) return 0;
    }
    return 1;
}

/* Outside a block, \z is decided in a step of its own, after the last chunk. */
static int belongs_to(const pattern *p, int is_close) {
    return is_close == (p->at_end && mode != HS_MODE_BLOCK);
}

/* Whether another pattern speaks for this one's id here: the longest, and of those the first. */
static int is_outranked(const pattern *p, unsigned end, int is_close) {
    for (const pattern *rival = patterns; rival < patterns + pattern_count; rival++) {
        if (rival->id != p->id || (rival->flags ^ p->flags) & HS_FLAG_SOM_LEFTMOST) continue;
        if (!belongs_to(rival, is_close) || !ends_at(rival, end)) continue;
        if (rival->len > p->len || (rival->len == p->len && rival < p)) return 1;
    }
    return 0;
}

static int was_reported(unsigned id) {
    for (size_t i = 0; i < wanted.count; i++) {
        if (wanted.all[i].id == id) return 1;
    }
    return 0;
}

static void expect_at(unsigned end, unsigned call) {
    int is_close = call == chunk_count;
    for (const pattern *p = patterns; p < patterns + pattern_count; p++) {
        if (!belongs_to(p, is_close) || !ends_at(p, end) || is_outranked(p, end, is_close)) continue;
        if (p->flags & HS_FLAG_SINGLEMATCH && was_reported(p->id)) continue;
        unsigned from = p->flags & HS_FLAG_SOM_LEFTMOST ? end - p->len : 0;
        wanted.all[wanted.count++] = (report){mode == HS_MODE_STREAM ? call : 0, end, p->id, from};
    }
}

static void search_naively(void) {
    wanted.count = 0;
    for (unsigned call = 0; call < chunk_count; call++) {
        for (unsigned end = cuts[call] + 1; end <= cuts[call + 1]; end++) expect_at(end, call);
    }
    expect_at(text_len, chunk_count);
}

/* ---- The library ---- */

static hs_database_t *compile(void) {
    const char *expressions[MOST_PATTERNS];
    const hs_expr_ext_t *exts[MOST_PATTERNS];
    unsigned flags[MOST_PATTERNS], ids[MOST_PATTERNS];
    size_t lengths[MOST_PATTERNS], length;
    for (unsigned i = 0; i < pattern_count; i++) {
        const pattern *p = &patterns[i];
        expressions[i] = is_verbatim ? p->bytes : p->expression;
        exts[i] = p->ext.flags ? &p->ext : NULL;
        flags[i] = p->flags, ids[i] = p->id, lengths[i] = p->len;
    }
    hs_database_t *db;
    hs_compile_error_t *error;
    unsigned bits = mode | (mode == HS_MODE_STREAM ? HS_MODE_SOM_HORIZON_LARGE : 0);
    unsigned count = pattern_count;
    OK(is_verbatim
           ? hs_compile_lit_multi(expressions, flags, ids, lengths, count, bits, NULL, &db, &error)
           : hs_compile_ext_multi(expressions, flags, ids, exts, count, bits, NULL, &db, &error));
    if (one_in(3)) {
        char *bytes;
        OK(hs_serialize_database(db, &bytes, &length));
        OK(hs_free_database(db));
        OK(hs_deserialize_database(bytes, length, &db));
        free(bytes);
    }
    return db;
}

static int hear(unsigned id, unsigned long long from, unsigned long long to, unsigned flags,
                void *context) {
    CHECK(flags == 0 && context == &heard && heard.count < COUNT(heard.all));
    heard.all[heard.count++] = (report){heard.call, to, id, from};
    return heard.count == heard.stop_at;
}

/* Now and then it goes on in a copy, which must make no difference. */
static hs_error_t search_stream(const hs_database_t *db, hs_scratch_t *scratch) {
    hs_stream_t *stream, *other;
    hs_error_t status = HS_SUCCESS;
    OK(hs_open_stream(db, 0, &stream));
    if (one_in(3)) {
        OK(hs_scan_stream(stream, text, text_len, 0, scratch, NULL, NULL));
        OK(hs_reset_stream(stream, 0, NULL, NULL, NULL));
    }
    for (; heard.call < chunk_count; heard.call++) {
        unsigned start = cuts[heard.call], len = cuts[heard.call + 1] - start;
        status = hs_scan_stream(stream, text + start, len, 0, scratch, hear, &heard);
        if (!one_in(3)) continue;
        if (one_in(2)) {
            OK(hs_copy_stream(&other, stream));
        } else {
            OK(hs_open_stream(db, 0, &other));
            OK(hs_reset_and_copy_stream(other, stream, NULL, NULL, NULL));
        }
        OK(hs_close_stream(stream, NULL, NULL, NULL));
        stream = other;
    }
    OK(hs_close_stream(stream, scratch, hear, &heard));
    return status;
}

static hs_error_t search(const hs_database_t *db, hs_scratch_t *scratch) {
    heard.count = heard.call = 0;
    if (mode == HS_MODE_BLOCK) return hs_scan(db, text, text_len, 0, scratch, hear, &heard);
    if (mode == HS_MODE_STREAM) return search_stream(db, scratch);
    const char *chunks[MOST_CHUNKS];
    unsigned lengths[MOST_CHUNKS];
    for (unsigned i = 0; i < chunk_count; i++) {
        chunks[i] = text + cuts[i], lengths[i] = cuts[i + 1] - cuts[i];
    }
    return hs_scan_vector(db, chunks, lengths, chunk_count, 0, scratch, hear, &heard);
}

/* ---- Comparing ---- */

/* Reports with one end may come in any order, so they are summed. Of a search that was stopped,
   only the ends count, since which ids got their turn depends on that order. */
static uint64_t digest(const reports *list, int was_stopped) {
    uint64_t sum = 0;
    for (const report *each = list->all; each < list->all + list->count; each++) {
        uint64_t mixed = each->to << 8 | each->call;
        if (!was_stopped) mixed += (each->id << 16 | each->from) * 0xd1342543de82ef95;
        sum += below(&mixed, UINT32_MAX);
    }
    return sum;
}

static void compare(unsigned round, const hs_database_t *db, hs_scratch_t *scratch) {
    search_naively();
    heard.stop_at = one_in(4) ? 1 + below(&state, 4) : SIZE_MAX;
    int stops = wanted.count >= heard.stop_at;
    if (stops) wanted.count = heard.stop_at;
    /* A stream's close does not say that it was stopped. */
    int says_so = stops && wanted.all[wanted.count - 1].call < chunk_count;

    hs_error_t status = search(db, scratch);
    int is_right = status == (says_so ? HS_SCAN_TERMINATED : HS_SUCCESS) &&
                   heard.count == wanted.count && digest(&heard, stops) == digest(&wanted, stops);
    printf("round %u, mode %u: status %d, %zu matches, digest %llx, %s\n", round, mode, status,
           heard.count, (unsigned long long)digest(&heard, stops), is_right ? "right" : "wrong");
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    hs_scratch_t *scratch = NULL;
    for (unsigned round = 0; round < (unsigned)atoi(argv[1]); round++) {
        static const unsigned modes[] = {HS_MODE_BLOCK, HS_MODE_STREAM, HS_MODE_VECTORED};
        state = round;
        mode = one_in(4) ? HS_MODE_BLOCK : modes[below(&state, 3)];
        is_verbatim = one_in(4);
        letters = 2 + below(&state, 10);
        choose_patterns();
        hs_database_t *db = compile();
        OK(hs_alloc_scratch(db, &scratch));
        for (unsigned i = 0; i < TEXTS_IN_A_ROUND; i++) {
            choose_text();
            compare(round, db, scratch);
        }
        OK(hs_free_database(db));
    }
    OK(hs_free_scratch(scratch));
    return 0;
}
