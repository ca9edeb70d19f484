package acmatch

// #include "calls.h"
import "C"

import (
	"strings"
	"unsafe"
)

// Replace returns a copy of text with each match replaced. Give one replacement for all patterns, or
// one for each, where exceptions at the end need none. Without a [Leftmost] rule it replaces the
// leftmost-longest matches.
//
// Each call copies all the replacements, so for a long list and many texts use a [Replacer].
func (a *Automaton) Replace(text []byte, replacements ...string) ([]byte, error) {
	return shared(a.handle, func(raw *C.acmatch_automaton) ([]byte, error) {
		list := a.listInC(replacements)
		defer list.free()
		return takeBytes(nil, C.replace(raw, address(text), size(text), list.entries, list.count))
	})
}

// ReplaceString is [Automaton.Replace] for a string.
func (a *Automaton) ReplaceString(text string, replacements ...string) (string, error) {
	return asString(a.Replace(view(text), replacements...))
}

// Mask returns a copy of text with mask for each character, or stray byte, that any match covers.
func (a *Automaton) Mask(text []byte, mask rune) ([]byte, error) {
	return shared(a.handle, func(raw *C.acmatch_automaton) ([]byte, error) {
		return takeBytes(nil, C.mask(raw, address(text), size(text), C.uint32_t(mask)))
	})
}

// MaskString is [Automaton.Mask] for a string.
func (a *Automaton) MaskString(text string, mask rune) (string, error) {
	return asString(a.Mask(view(text), mask))
}

// A Replacer does what [Automaton.Replace] does, in a time that does not depend on the number of
// replacements. Any number of goroutines may use it at once, while its automaton is open.
type Replacer struct {
	automaton    *handle[*C.acmatch_automaton]
	replacements *handle[*C.acmatch_replacements]
}

// Replacer prepares one replacement for all patterns, or one for each.
func (a *Automaton) Replacer(replacements ...string) (*Replacer, error) {
	list := a.listInC(replacements)
	defer list.free()
	var raw *C.acmatch_replacements
	if err := check(C.acmatch_replacements_create(list.entries, list.count, &raw)); err != nil {
		return nil, err
	}
	r := &Replacer{a.handle, own(raw, func(raw *C.acmatch_replacements) { C.acmatch_replacements_free(raw) })}
	// The library checks the length of the list only when it is used.
	if _, err := r.Replace(nil); err != nil {
		r.replacements.close()
		return nil, err
	}
	return r, nil
}

// Replace returns a copy of text with each match replaced.
func (r *Replacer) Replace(text []byte) ([]byte, error) {
	return shared(r.replacements, func(list *C.acmatch_replacements) ([]byte, error) {
		return shared(r.automaton, func(raw *C.acmatch_automaton) ([]byte, error) {
			return takeBytes(nil, C.replace_prepared(raw, address(text), size(text), list))
		})
	})
}

// ReplaceString is [Replacer.Replace] for a string.
func (r *Replacer) ReplaceString(text string) (string, error) { return asString(r.Replace(view(text))) }

// Close frees the replacements. The error is always nil.
func (r *Replacer) Close() error {
	r.replacements.close()
	return nil
}

// A cList is replacements as the library takes them. Their bytes are copied to C's memory, since Go
// memory that is passed to C must hold no pointer to Go memory.
type cList struct {
	entries *C.acmatch_bytes
	count   C.size_t
	bytes   unsafe.Pointer
}

func (a *Automaton) listInC(replacements []string) cList {
	count := len(replacements)
	// The library wants an entry for each exception too, and an empty one will do.
	if count != 1 && a.firstTrailingException <= count && count < a.patternCount {
		count = a.patternCount
	}
	// With one entry to spare, even an empty list has an address.
	entries := make([]C.acmatch_bytes, count+1)
	bytes, start := unsafe.Pointer(C.CString(strings.Join(replacements, ""))), 0
	for i, replacement := range replacements {
		entries[i] = C.acmatch_bytes{data: unsafe.Add(bytes, start), len: C.size_t(len(replacement))}
		start += len(replacement)
	}
	return cList{&entries[0], C.size_t(count), bytes}
}

func (list cList) free() { C.free(list.bytes) }
