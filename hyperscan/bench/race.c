/* Times the stand-in beside Vectorscan, and its searches beside acmatch's own C API.
   It prints the tables of docs/hyperscan.md.

   Usage: race STAND_IN VECTORSCAN WORKLOAD_FOLDER */

#define _GNU_SOURCE
#include "lists.h"
#include <dlfcn.h>
#include <time.h>

enum { STAND_IN, VECTORSCAN, ACMATCH, SIDES };
enum { TURNS = 15 };

/* Both libraries have the same names, so each is opened by its path. */
#define CALL(name) __typeof__(name) *name
static struct {
    CALL(hs_compile_ext_multi);
    CALL(hs_database_size);
    CALL(hs_free_database);
    CALL(hs_alloc_scratch);
    CALL(hs_scan);
    hs_scratch_t *scratch;
} libraries[2];

static void open_library(int side, const char *path) {
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    CHECK(library);
#define FIND(name) CHECK(*(void **)&libraries[side].name = dlsym(library, #name))
    FIND(hs_compile_ext_multi), FIND(hs_database_size), FIND(hs_free_database);
    FIND(hs_alloc_scratch), FIND(hs_scan);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static hs_database_t *compile(int side, const list *set, unsigned first, unsigned count) {
    hs_database_t *db;
    hs_compile_error_t *error;
    CHECK(!libraries[side].hs_compile_ext_multi(set->expressions + first, set->flags + first,
                                                set->ids + first, set->exts + first, count,
                                                HS_MODE_BLOCK, NULL, &db, &error));
    return db;
}

/* Compiles the list in databases of `each` patterns. A side gets up to TURNS tries in a second. */
static void race_compiling(const char *name, const list *set, unsigned each) {
    double best[2] = {1e9, 1e9};
    size_t bytes[2], size;
    for (int side = STAND_IN; side <= VECTORSCAN; side++) {
        double deadline = now() + 1;
        for (int turn = 0; turn < TURNS && now() < deadline; turn++) {
            double start = now();
            bytes[side] = 0;
            for (unsigned first = 0; first < set->count; first += each) {
                hs_database_t *db = compile(side, set, first, each);
                CHECK(!libraries[side].hs_database_size(db, &size));
                CHECK(!libraries[side].hs_free_database(db));
                bytes[side] += size;
            }
            double time = now() - start;
            if (time < best[side]) best[side] = time;
        }
    }
    printf("| %u %s | %.1f | %.0f | %.0f | %zu | %zu |\n", set->count, name,
           best[STAND_IN] * 1e3, best[VECTORSCAN] * 1e3, best[VECTORSCAN] / best[STAND_IN],
           bytes[STAND_IN] >> 10, bytes[VECTORSCAN] >> 10);
    fflush(stdout);
}

typedef struct {
    uint64_t sum;
    int stops;
} tally;

static int add(unsigned id, unsigned long long from, unsigned long long to, unsigned flags,
               void *context) {
    tally *seen = context;
    (void)from, (void)flags;
    seen->sum += (id + 1) * to;
    return seen->stops;
}

static int add_batch(void *context, const acmatch_match *matches, size_t count) {
    for (size_t i = 0; i < count; i++) add(matches[i].value, 0, matches[i].end, 0, context);
    return 0;
}

static void search_directly(const acmatch_automaton *automaton, span packet, tally *seen) {
    if (seen->stops) {
        acmatch_match first;
        int found;
        CHECK(!acmatch_find(automaton, packet.bytes, packet.len, &first, &found));
        add_batch(seen, &first, (size_t)found);
    } else {
        CHECK(!acmatch_scan_distinct(automaton, packet.bytes, packet.len, add_batch, seen));
    }
}

/* Asks each packet for each pattern's first match, or with `stops` for the first of all. */
static void race_searching(const char *name, const list *set, const spans *packets, int stops) {
    acmatch_automaton *automaton = build_directly(set);
    hs_database_t *dbs[2];
    for (int side = STAND_IN; side <= VECTORSCAN; side++) {
        dbs[side] = compile(side, set, 0, set->count);
        CHECK(!libraries[side].hs_alloc_scratch(dbs[side], &libraries[side].scratch));
    }
    double best[SIDES] = {1e9, 1e9, 1e9};
    uint64_t sums[SIDES];
    for (int turn = 0; turn < 2 * TURNS * SIDES; turn++) {
        int side = turn / 2 % SIDES; /* Twice in a row, so that one run finds the caches warm. */
        tally seen = {0, stops};
        double start = now();
        for (const span *packet = packets->all; packet < packets->all + packets->count; packet++) {
            if (side == ACMATCH) search_directly(automaton, *packet, &seen);
            else libraries[side].hs_scan(dbs[side], packet->bytes, (unsigned)packet->len, 0,
                                         libraries[side].scratch, add, &seen);
        }
        double time = (now() - start) * 1e9 / (double)packets->count;
        if (time < best[side]) best[side] = time;
        sums[side] = seen.sum;
    }
    CHECK(sums[STAND_IN] == sums[ACMATCH]);
    printf("| %u %s | %.0f | %.0f%s | %.2f | %.2f |\n", set->count, name, best[STAND_IN],
           best[VECTORSCAN], sums[VECTORSCAN] == sums[STAND_IN] ? "" : " (other matches)",
           best[VECTORSCAN] / best[STAND_IN], best[ACMATCH] / best[STAND_IN]);
}

int main(int argc, char **argv) {
    CHECK(argc == 4);
    open_library(STAND_IN, argv[1]);
    open_library(VECTORSCAN, argv[2]);
    const char *folder = argv[3];
    list signatures = read_signatures(folder, "ids-options.patterns", HS_FLAG_SINGLEMATCH);
    list few = read_signatures(folder, "ids-100.patterns", HS_FLAG_SINGLEMATCH);
    list one = read_signatures(folder, "ids-1.patterns", 0);
    list hosts = read_hosts(folder, "ad-hosts.patterns", UINT32_MAX, 0);
    list whole_hosts = read_hosts(folder, "ad-hosts.patterns", 9000, 1);
    spans packets = read_packets(folder, "ids-options.text");

    puts("| Patterns | Stand-in, ms | Vectorscan, ms | Times as fast | Stand-in, KiB | Vectorscan, KiB |");
    puts("| --- | ---: | ---: | ---: | ---: | ---: |");
    race_compiling("intrusion signatures", &few, few.count);
    race_compiling("intrusion signatures", &signatures, signatures.count);
    race_compiling("intrusion signatures, a database for each", &signatures, 1);
    race_compiling("ad hosts", &hosts, hosts.count);
    race_compiling("ad hosts, each at one offset", &whole_hosts, whole_hosts.count);

    puts("\n| Patterns | Stand-in, ns | Vectorscan, ns | Times as fast | Share of acmatch's own speed |");
    puts("| --- | ---: | ---: | ---: | ---: |");
    race_searching("header name, to its first match", &one, &packets, 1);
    race_searching("intrusion signatures", &few, &packets, 0);
    race_searching("intrusion signatures", &signatures, &packets, 0);
    return 0;
}
