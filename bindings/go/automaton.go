package acmatch

// #include "calls.h"
import "C"

import "fmt"

// An Automaton is a set of patterns, numbered from 0, and the tables that find them. It never
// changes, and any number of goroutines may use it at once.
type Automaton struct {
	handle       *handle[*C.acmatch_automaton]
	patternCount int
	// The patterns from this number on are exceptions, which need no replacements.
	firstTrailingException int
}

// New builds an automaton of these patterns, which may be any bytes.
func New(patterns []string, options Options) (*Automaton, error) {
	return build(len(patterns), func(i int) Pattern { return Pattern{Text: patterns[i]} }, &options)
}

// NewFromPatterns is [New] for patterns that have labels or rules of their own.
func NewFromPatterns(patterns []Pattern, options Options) (*Automaton, error) {
	return build(len(patterns), func(i int) Pattern { return patterns[i] }, &options)
}

func build(count int, pattern func(int) Pattern, options *Options) (*Automaton, error) {
	if err := options.validate(); err != nil {
		return nil, err
	}
	var raw *C.acmatch_automaton
	if err := check(C.acmatch_create(options.flags(), &raw)); err != nil {
		return nil, err
	}
	if err := fill(raw, count, pattern, options); err != nil {
		C.acmatch_free(raw)
		return nil, err
	}
	return adopt(raw), nil
}

func fill(raw *C.acmatch_automaton, count int, pattern func(int) Pattern, options *Options) error {
	ignored := view(options.Ignore)
	if err := check(C.acmatch_ignore(raw, address(ignored), size(ignored))); err != nil {
		return fmt.Errorf("ignored characters: %w", err)
	}
	if err := check(C.acmatch_set_memory_limit(raw, C.size_t(options.MemoryLimit))); err != nil {
		return err
	}
	for i := 0; i < count; i++ {
		if err := insert(raw, pattern(i)); err != nil {
			return fmt.Errorf("pattern %d: %w", i, err)
		}
	}
	for i, text := range options.Exceptions {
		if err := insert(raw, Pattern{Text: text, Exception: true}); err != nil {
			return fmt.Errorf("exception %d: %w", i, err)
		}
	}
	return check(C.acmatch_build(raw))
}

func insert(raw *C.acmatch_automaton, pattern Pattern) error {
	if err := pattern.validate(); err != nil {
		return err
	}
	text, label := view(pattern.Text), view(pattern.Label)
	options := C.acmatch_options{
		flags:     pattern.flags(),
		min_start: C.uint64_t(pattern.MinStart),
		max_end:   C.uint64_t(pattern.MaxEnd),
		label_len: size(label),
	}
	return check(C.insert(raw, address(text), size(text), options, address(pattern.Mask), address(label)))
}

// adopt takes over an automaton that is built.
func adopt(raw *C.acmatch_automaton) *Automaton {
	count := int(C.acmatch_pattern_count(raw))
	first := count
	for first > 0 && isException(raw, first-1) {
		first--
	}
	return &Automaton{
		patternCount:           count,
		firstTrailingException: first,
		handle:                 own(raw, func(raw *C.acmatch_automaton) { C.acmatch_free(raw) }),
	}
}

func isException(raw *C.acmatch_automaton, number int) bool {
	options, err := optionsOf(raw, number)
	return err == nil && options.flags&C.ACMATCH_EXCEPTION != 0
}

// Close waits for the searches under way, and frees the automaton. Its streams and writers go on
// working. The error is always nil.
//
// The garbage collector frees an automaton that was not closed, but does not see how large it is.
func (a *Automaton) Close() error {
	a.handle.close()
	return nil
}

// PatternCount is how many pattern numbers there are, those of exceptions too.
func (a *Automaton) PatternCount() int { return a.patternCount }

// Pattern returns the pattern with this number, as it was given.
func (a *Automaton) Pattern(number int) (string, error) {
	return shared(a.handle, func(raw *C.acmatch_automaton) (string, error) {
		if number < 0 || number >= a.patternCount {
			return "", ErrNoSuchPattern
		}
		var data *C.char
		var length C.size_t
		var value C.uint32_t
		err := check(C.acmatch_pattern(raw, C.uint32_t(number), &data, &length, &value))
		return copyString(data, length), err
	})
}

// Label returns the label of the pattern with this number, which is empty if it has none.
func (a *Automaton) Label(number int) (string, error) {
	return shared(a.handle, func(raw *C.acmatch_automaton) (string, error) {
		if number < 0 || number >= a.patternCount {
			return "", ErrNoSuchPattern
		}
		options, err := optionsOf(raw, number)
		return copyString(options.label, options.label_len), err
	})
}

func optionsOf(raw *C.acmatch_automaton, number int) (C.acmatch_options, error) {
	options := C.acmatch_options{size: C.sizeof_acmatch_options}
	err := check(C.acmatch_pattern_options(raw, C.uint32_t(number), &options))
	return options, err
}
