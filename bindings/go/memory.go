package acmatch

// This file passes bytes between Go and C.

// #include "calls.h"
import "C"

import "unsafe"

// view is the bytes of a string, without a copy. Nothing may write to them.
func view(text string) []byte {
	// This is unsafe.StringData, which Go 1.19 lacks.
	return unsafe.Slice(*(**byte)(unsafe.Pointer(&text)), len(text))
}

// asString is a string of bytes that nothing else refers to, without a copy.
func asString(fresh []byte, err error) (string, error) {
	return *(*string)(unsafe.Pointer(&fresh)), err
}

func address(data []byte) *C.char {
	if len(data) == 0 {
		return nil
	}
	return (*C.char)(unsafe.Pointer(&data[0]))
}

func size(data []byte) C.size_t { return C.size_t(len(data)) }

// copyString is C.GoStringN for any length.
func copyString(data *C.char, length C.size_t) string {
	return string(unsafe.Slice((*byte)(unsafe.Pointer(data)), length))
}

// release frees what was gathered. Most short texts have no match, and are spared the call.
func release(all C.gathered) {
	if all.data != nil {
		C.free(unsafe.Pointer(all.data))
	}
}

// rawMatches is valid until all is released.
func rawMatches(all C.gathered) []C.acmatch_match {
	return unsafe.Slice((*C.acmatch_match)(unsafe.Pointer(all.data)), all.len/C.sizeof_acmatch_match)
}

func toMatch(raw *C.acmatch_match) Match {
	return Match{Start: int(raw.start), End: int(raw.end), Pattern: int(raw.pattern)}
}

func toMatches(raw []C.acmatch_match) []Match {
	if len(raw) == 0 {
		return nil
	}
	matches := make([]Match, len(raw))
	for i := range raw {
		matches[i] = toMatch(&raw[i])
	}
	return matches
}

// takeMatches moves gathered matches to Go's memory.
func takeMatches(all C.gathered) ([]Match, error) {
	defer release(all)
	if err := check(all.status); err != nil {
		return nil, err
	}
	return toMatches(rawMatches(all)), nil
}

// takeBytes moves gathered output to the end of buffer.
func takeBytes(buffer []byte, all C.gathered) ([]byte, error) {
	defer release(all)
	if err := check(all.status); err != nil {
		return nil, err
	}
	return append(buffer, unsafe.Slice((*byte)(unsafe.Pointer(all.data)), all.len)...), nil
}
