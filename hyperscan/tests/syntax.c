/* Shows that no expression is read as something other than Hyperscan reads it.

   `syntax make` runs on the stand-in. It strings pieces of syntax together at random, and prints each
   expression that compiles, with its matches in a text that has every short string they can spell.
   `syntax repeat` runs on Vectorscan. It reads those lines, and prints them with its own matches. */

#include "check.h"

static const char *const PIECES[] = {
    "\\",  "\\",  "\\",  "\\x",  "\\c",   "\\o",      "\\Q",      "\\E",          "\\A", "\\z",
    "\\Z", "^",   "$",   ".",    "[",     "]",        "(",        ")",            "|",   "?",
    "*",   "+",   "{",   "}",    "{1}",   "{1,",      ",",        "0",            "1",   "7",
    "8",   "e9",  "a",   "A",    "b",     "e",        "f",        "k",            "n",   "r",
    "s",   "t",   "v",   "<",    "#",     " ",        "\n",       "\xe9",         "{e9}", "{101}",
    "i",   "351", "\\0", "{80}", "\\x{", "\xc3\xa9", "\xc3\x97", "\xe7\x8c\xab",
};
static const unsigned FLAGS[] = {
    0, 0, HS_FLAG_CASELESS, HS_FLAG_MULTILINE, HS_FLAG_DOTALL | HS_FLAG_PREFILTER,
    HS_FLAG_UTF8, HS_FLAG_UTF8 | HS_FLAG_CASELESS, HS_FLAG_UCP | HS_FLAG_CASELESS,
};
enum { TRIES = 12000, MOST_PIECES = 4, LONGEST = 64 };

static char text[1 << 18];
static unsigned text_len;

static void append(unsigned code, int as_utf8) {
    if (as_utf8 && code >= 0x800) {
        text[text_len++] = (char)(0xe0 | code >> 12);
        text[text_len++] = (char)(0x80 | (code >> 6 & 63));
    } else if (as_utf8 && code >= 0x80) {
        text[text_len++] = (char)(0xc0 | code >> 6);
    }
    text[text_len++] = (char)(as_utf8 && code >= 0x80 ? 0x80 | (code & 63) : code);
}

/* The expression without its backslashes, in three lines, so that longer ones and anchors match.
   Between those lie all pairs of bytes, or for UTF-8 all pairs of the first 256 characters and the
   others that a letter folds to. */
static void make_text(const char *expression, int as_utf8) {
    static const unsigned folded[] = {0x101, 0x130, 0x131, 0x17f, 0x212a, 0x732b};
    text_len = 0;
    for (int line = 0; line < 3; line++) {
        for (const char *at = expression; *at; at++) {
            if (at[0] == '\\' && at[1] && strchr("AzQE", at[1])) at++;
            else if (*at != '\\') text[text_len++] = *at;
        }
        if (line == 0) {
            for (unsigned pair = 0; pair < 256 * 128; pair++) {
                append(pair % 256, as_utf8), append(pair / 256, as_utf8);
            }
            for (size_t i = 0; as_utf8 && i < COUNT(folded); i++) append(folded[i], 1);
        }
        if (line < 2) text[text_len++] = '\n';
    }
}

static int add(unsigned id, unsigned long long from, unsigned long long to, unsigned flags,
               void *sum) {
    *(unsigned long long *)sum += id + from + flags + to * to;
    return 0;
}

/* Prints nothing if it does not compile. */
static void try(const char *expression, unsigned flags) {
    hs_database_t *db;
    hs_compile_error_t *error;
    if (hs_compile(expression, flags, HS_MODE_BLOCK, NULL, &db, &error) != HS_SUCCESS) {
        OK(hs_free_compile_error(error));
        return;
    }
    hs_expr_info_t *info;
    OK(hs_expression_info(expression, flags, &info, &error));
    unsigned long long sum = 0;
    hs_scratch_t *scratch = scratch_for(db);
    make_text(expression, flags & HS_FLAG_UTF8);
    OK(hs_scan(db, text, text_len, 0, scratch, add, &sum));
    for (const char *at = expression; *at; at++) printf("%02x", (unsigned char)*at);
    printf(" %u: width %u to %u, at the end %d %d, matches %llu\n", flags, info->min_width,
           info->max_width, info->matches_at_eod, info->matches_only_at_eod, sum);
    free(info);
    OK(hs_free_scratch(scratch));
    OK(hs_free_database(db));
}

static void make(void) {
    for (int byte = 1; byte < 256; byte++) {
        try((char[]){(char)byte, 0}, 0);
        try((char[]){'\\', (char)byte, 0}, 0);
        try((char[]){'\\', 'c', (char)byte, 0}, 0);
    }
    uint64_t state = 0;
    for (int i = 0; i < TRIES; i++) {
        char expression[LONGEST] = "";
        for (unsigned pieces = 1 + below(&state, MOST_PIECES); pieces > 0; pieces--) {
            strcat(expression, PIECES[below(&state, COUNT(PIECES))]);
        }
        try(expression, FLAGS[below(&state, COUNT(FLAGS))]);
    }
}

static void repeat(void) {
    char hex[128];
    for (unsigned flags; scanf("%127s %u%*[^\n]", hex, &flags) == 2;) {
        unsigned char expression[LONGEST] = {0};
        for (size_t i = 0; hex[2 * i]; i++) CHECK(sscanf(hex + 2 * i, "%2hhx", &expression[i]) == 1);
        try((const char *)expression, flags);
    }
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    strcmp(argv[1], "make") == 0 ? make() : repeat();
    return 0;
}
