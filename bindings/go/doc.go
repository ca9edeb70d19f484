// Package acmatch finds thousands or millions of fixed strings in one pass.
//
// [New] makes an [Automaton] from a list of patterns. Its methods search, replace and mask, each in
// a []byte, or with the suffix String in a string. Offsets count bytes, so text[m.Start:m.End] is
// what a [Match] covers.
//
// The package calls the C library, which it finds through pkg-config.
package acmatch

// #cgo pkg-config: acmatch
import "C"

import "math"

// The offsets of a stream have 64 bits and must fit in an int, so this stops a 32-bit build.
const _ int = math.MaxInt64
