// Command bench times the Go package beside the C calls that it wraps, and prints a Markdown table.
//
// Both find every match and read it. They take turns, and the best round of each counts. It fails
// unless they find the same matches.
package main

/*
#cgo pkg-config: acmatch
#include <acmatch.h>

static int add_matches(void *sum, const acmatch_match *matches, size_t count) {
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++) total += matches[i].start + matches[i].end + matches[i].pattern;
    *(uint64_t *)sum += total;
    return 0;
}

static int add_batch(void *sum, const acmatch_match *matches, const size_t *texts, size_t count) {
    for (size_t i = 0; i < count; i++) *(uint64_t *)sum += texts[i];
    return add_matches(sum, matches, count);
}

static uint64_t sum_text(const acmatch_automaton *a, const void *text, size_t len) {
    uint64_t sum = 0;
    return acmatch_scan(a, text, len, add_matches, &sum) ? 0 : sum;
}

static uint64_t sum_batch(const acmatch_automaton *a, const void *data, const uint64_t *offsets, size_t count) {
    uint64_t sum = 0;
    return acmatch_scan_batch(a, data, offsets[count], offsets, count, add_batch, &sum) ? 0 : sum;
}
*/
import "C"

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"
	"unsafe"

	"acmatch"
)

var rounds = flag.Int("rounds", 41, "how often each search is timed")

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// sum reads each match of the text with this number.
func sum(text int, matches []acmatch.Match) (total int) {
	for _, m := range matches {
		total += text + m.Start + m.End + m.Pattern
	}
	return total
}

// race prints the row of one search.
func race(name string, size int, inGo func() int, inC func() C.uint64_t) {
	bestGo, bestC := math.Inf(1), math.Inf(1)
	for round := 0; round < *rounds; round++ {
		began := time.Now()
		sumGo := inGo()
		between := time.Now()
		sumC := inC()
		bestC = math.Min(bestC, time.Since(between).Seconds())
		bestGo = math.Min(bestGo, between.Sub(began).Seconds())
		if sumGo != int(sumC) {
			log.Fatalf("%s: Go and C find different matches", name)
		}
	}
	megabytes := float64(size) / 1e6
	fmt.Printf("| %s | %.0f | %.0f | %.2f |\n", name, megabytes/bestGo, megabytes/bestC, bestC/bestGo)
}

func compare(folder, name string, options acmatch.Options) {
	list := must(os.ReadFile(filepath.Join(folder, name+".patterns")))
	a := must(acmatch.New(strings.Split(strings.TrimSuffix(string(list), "\n"), "\n"), options))
	defer a.Close()

	// Each side loads the same tables, so that neither's lie better in memory.
	saved := must(a.ToBytes())
	a = must(acmatch.FromBytes(saved))
	defer a.Close()
	var raw *C.acmatch_automaton
	if C.acmatch_load_memory(unsafe.Pointer(&saved[0]), C.size_t(len(saved)), &raw) != C.ACMATCH_OK {
		log.Fatalf("%s: C cannot load the automaton", name)
	}
	defer C.acmatch_free(raw)

	text := must(os.ReadFile(filepath.Join(folder, name+".text")))
	race(name+", one text", len(text),
		func() int { return sum(0, must(a.FindAll(text))) },
		func() C.uint64_t { return C.sum_text(raw, unsafe.Pointer(&text[0]), C.size_t(len(text))) })

	// C is given its lines already packed.
	lines := bytes.Split(text, []byte("\n"))
	packed, offsets := bytes.Join(lines, nil), make([]C.uint64_t, len(lines)+1)
	for i, line := range lines {
		offsets[i+1] = offsets[i] + C.uint64_t(len(line))
	}
	race(fmt.Sprintf("%s, a batch of lines of %d bytes", name, len(packed)/len(lines)), len(packed),
		func() (total int) {
			for i, matches := range must(a.FindAllBatch(lines)) {
				total += sum(i, matches)
			}
			return total
		},
		func() C.uint64_t {
			return C.sum_batch(raw, unsafe.Pointer(&packed[0]), &offsets[0], C.size_t(len(lines)))
		})
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	if flag.NArg() != 1 || *rounds < 1 {
		log.Fatal("usage: bench [-rounds N] FOLDER_OF_REAL_WORKLOADS")
	}
	fmt.Print("\n## Go, MB/s with every match read\n\n| Workload | Go | C | Ratio |\n| --- | ---: | ---: | ---: |\n")
	compare(flag.Arg(0), "profanity", acmatch.Options{Fold: acmatch.FoldASCII})
	compare(flag.Arg(0), "places", acmatch.Options{})
	compare(flag.Arg(0), "places-zh", acmatch.Options{})
	fmt.Printf("\n%s. Best of %d rounds.\n", runtime.Version(), *rounds)
}
