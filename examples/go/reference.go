// acmatch from Go, through cgo.
package main

// #cgo LDFLAGS: -lacmatch
// #include <acmatch.h>
import "C"

import (
	"fmt"
	"unsafe"
)

func check(status C.acmatch_status) {
	if status < 0 {
		panic(C.GoString(C.acmatch_status_message(status)))
	}
}

// first points to the elements of a slice. The library takes nil for none, and keeps no pointer.
func first[T any](slice []T) *T {
	if len(slice) == 0 {
		return nil
	}
	return &slice[0]
}

func findAll(automaton *C.acmatch_automaton, text []byte) []C.acmatch_match {
	data, size := unsafe.Pointer(first(text)), C.size_t(len(text))
	var total C.uint64_t
	check(C.acmatch_query(automaton, data, size, nil, 0, &total))
	matches := make([]C.acmatch_match, total)
	check(C.acmatch_query(automaton, data, size, first(matches), C.size_t(total), &total))
	return matches
}

func main() {
	patterns := []string{"a", "ab", "bab", "bc", "bca", "c", "caa"}
	text := "abccab"

	var automaton *C.acmatch_automaton
	check(C.acmatch_create(C.ACMATCH_FOLD_ASCII, &automaton))
	defer C.acmatch_free(automaton)
	for _, pattern := range patterns {
		data := unsafe.Pointer(first([]byte(pattern)))
		check(C.acmatch_insert(automaton, data, C.size_t(len(pattern)), 0))
	}
	check(C.acmatch_build(automaton))
	matches := findAll(automaton, []byte(text))

	fmt.Println(text)
	for _, match := range matches {
		fmt.Printf("Found target pattern at position[%d],pattern [%s]\n", match.end-1, patterns[match.pattern])
	}
	fmt.Println("ans =", len(matches))
}
