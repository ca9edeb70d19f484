/* What an automaton tells of itself. Prints the version and the CPU path. */

#include "check.h"

static void trie_of_the_textbook_set(acmatch_automaton *a) {
    /* The nodes are 1 root, 2 h, 3 he, 4 s, 5 sh, 6 she, 7 her, 8 hers, 9 hi, 10 his. */
    const uint32_t fails[] = {1, 1, 1, 1, 2, 3, 1, 4, 1, 4};
    acmatch_trie *t;
    acmatch_edge edges[2] = {{0}};
    uint32_t fail, outputs[2] = {9, 9};
    size_t total;
    OK(acmatch_trie_open(a, &t));
    acmatch_free(a);

    CHECK(acmatch_trie_node_count(t) == COUNT(fails));
    for (uint32_t node = 1; node <= COUNT(fails); node++) {
        OK(acmatch_trie_fail(t, node, &fail));
        CHECK(fail == fails[node - 1]);
    }
    OK(acmatch_trie_children(t, 2, edges, 1, &total));
    CHECK(total == 2 && edges[0].byte == 'e' && edges[0].child == 3 && edges[1].child == 0);
    OK(acmatch_trie_children(t, 2, edges, 2, &total));
    CHECK(edges[1].byte == 'i' && edges[1].child == 9);
    OK(acmatch_trie_outputs(t, 6, NULL, 0, &total));
    CHECK(total == 2);
    OK(acmatch_trie_outputs(t, 6, outputs, 2, &total));
    CHECK(outputs[0] == 1 && outputs[1] == 0);
    acmatch_trie_free(t);
}

int main(void) {
    acmatch_info info;
    for (int compact = 0; compact < 2; compact++) {
        acmatch_automaton *a = built(compact ? ACMATCH_COMPACT : 0, "he,she,hers,his");
        OK(acmatch_describe(a, &info));
        SAME(info.engine, compact ? "double-array" : "dense");
        CHECK(*info.filter && info.nodes == 10);
        CHECK(info.memory > 0 && info.memory == acmatch_memory_usage(a));
        trie_of_the_textbook_set(a);
    }
    printf("%s %s\n", acmatch_version(), info.cpu);
    return 0;
}
