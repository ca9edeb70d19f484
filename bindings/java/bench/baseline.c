// The C side of Bench.java: the same search through libacmatch.so, with a loop that reads each match.

#include <acmatch.h>
#include <jni.h>

static int add_matches(void *sum, const acmatch_match *matches, size_t count) {
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++) total += matches[i].start + matches[i].end + matches[i].pattern;
    *(uint64_t *)sum += total;
    return 0;
}

// The automaton lives until the benchmark ends.
JNIEXPORT jlong JNICALL Java_Bench_loadInC(JNIEnv *env, jclass bench, jobject saved) {
    (void)bench;
    acmatch_automaton *a;
    size_t len = (size_t)(*env)->GetDirectBufferCapacity(env, saved);
    acmatch_load_memory((*env)->GetDirectBufferAddress(env, saved), len, &a);
    return (jlong)a;
}

JNIEXPORT jlong JNICALL Java_Bench_sumInC(JNIEnv *env, jclass bench, jlong a, jobject text) {
    (void)bench;
    uint64_t sum = 0;
    const void *data = (*env)->GetDirectBufferAddress(env, text);
    size_t len = (size_t)(*env)->GetDirectBufferCapacity(env, text);
    return acmatch_scan((acmatch_automaton *)a, data, len, add_matches, &sum) ? -1 : (jlong)sum;
}
