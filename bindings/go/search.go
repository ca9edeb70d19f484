package acmatch

// #include "calls.h"
import "C"

// A Match is one occurrence of a pattern. Matches come in order of End, then Start, then Pattern.
type Match struct {
	Start   int // The offset of its first byte.
	End     int // The offset past its last byte.
	Pattern int // The pattern's number.
}

// FindAll returns every match, or nil if there is none.
func (a *Automaton) FindAll(text []byte) ([]Match, error) {
	return shared(a.handle, func(raw *C.acmatch_automaton) ([]Match, error) {
		return takeMatches(C.find_all(raw, address(text), size(text)))
	})
}

// FindAllString is [Automaton.FindAll] for a string.
func (a *Automaton) FindAllString(text string) ([]Match, error) { return a.FindAll(view(text)) }

// Find returns the first match of [Automaton.FindAll], if there is one. It stops there.
func (a *Automaton) Find(text []byte) (match Match, found bool, err error) {
	answer, err := a.summarize(func(raw *C.acmatch_automaton) C.summary {
		return C.find(raw, address(text), size(text))
	})
	return toMatch(&answer.first), answer.found != 0, err
}

// FindString is [Automaton.Find] for a string.
func (a *Automaton) FindString(text string) (match Match, found bool, err error) {
	return a.Find(view(text))
}

// Contains reports whether there is any match. It stops at the first.
func (a *Automaton) Contains(text []byte) (bool, error) {
	answer, err := a.summarize(func(raw *C.acmatch_automaton) C.summary {
		return C.contains(raw, address(text), size(text))
	})
	return answer.found != 0, err
}

// ContainsString is [Automaton.Contains] for a string.
func (a *Automaton) ContainsString(text string) (bool, error) { return a.Contains(view(text)) }

// Count returns the number of matches.
func (a *Automaton) Count(text []byte) (int, error) {
	answer, err := a.summarize(func(raw *C.acmatch_automaton) C.summary {
		return C.count(raw, address(text), size(text))
	})
	return int(answer.count), err
}

// CountString is [Automaton.Count] for a string.
func (a *Automaton) CountString(text string) (int, error) { return a.Count(view(text)) }

func (a *Automaton) summarize(search func(*C.acmatch_automaton) C.summary) (C.summary, error) {
	return shared(a.handle, func(raw *C.acmatch_automaton) (C.summary, error) {
		answer := search(raw)
		return answer, check(answer.status)
	})
}
