package acmatch

// #include "calls.h"
import "C"

import (
	"errors"
	"fmt"
)

// Leftmost is a way to choose among matches that overlap. The zero value keeps them all.
type Leftmost int

// With either of these, the earliest start wins.
const (
	LeftmostLongest Leftmost = C.ACMATCH_LEFTMOST_LONGEST // and then the longest match
	LeftmostFirst   Leftmost = C.ACMATCH_LEFTMOST_FIRST   // and then the first pattern
)

// Fold is a way to ignore case. With the zero value, case matters.
type Fold int

// The ways to ignore case.
const (
	FoldASCII   Fold = C.ACMATCH_FOLD_ASCII   // A-Z equals a-z.
	FoldUnicode Fold = C.ACMATCH_FOLD_UNICODE // Unicode's case folding, which includes that.
)

// Options are the rules of an automaton. The zero value finds every match, overlapping ones too, of
// any bytes.
type Options struct {
	Leftmost Leftmost
	Fold     Fold

	Normalize     bool   // Text that Unicode counts as the same is equal.
	IgnoreAccents bool   // That, and accents do not count.
	AnySpace      bool   // A run of white space equals one space.
	Ignore        string // These characters are dropped from patterns and skipped in texts.

	WholeWords bool // Only matches with a word boundary at both edges.
	WholeLines bool // Only matches that are a whole line.
	WholeHosts bool // Only matches that are a host name, or the end of one after a dot.
	AtStart    bool // Only matches that start the text.
	AtEnd      bool // Only matches that end the text.

	// These are never reported, and drop the matches that lie within their own. They take the
	// numbers after the patterns.
	Exceptions []string

	Compact     bool // Prefer less memory to speed.
	MemoryLimit int  // Refuse a build that needs more bytes than this. 0 is no limit.
}

// A Pattern is a string to find, with a label and rules of its own.
type Pattern struct {
	Text  string // Any bytes.
	Label string // Kept with the pattern, in saved files too.

	// It is never reported, and drops the matches that lie within its own.
	Exception bool

	// These are added to the automaton's [Options]. One pattern cannot have FoldUnicode.
	Fold       Fold
	WholeWords bool
	WholeLines bool
	WholeHosts bool
	AtStart    bool
	AtEnd      bool

	MinStart int    // A match starts here or later.
	MaxEnd   int    // A match ends here or earlier. 0 is no limit.
	Mask     []byte // Empty, or a byte for each of Text's. Only its set bits must agree.
}

func flagIf(isSet bool, flag C.uint32_t) C.uint32_t {
	if isSet {
		return flag
	}
	return 0
}

func (f Fold) validate() error {
	if f != 0 && f != FoldASCII && f != FoldUnicode {
		return fmt.Errorf("acmatch: Fold is %d: use 0, FoldASCII or FoldUnicode", f)
	}
	return nil
}

func (o *Options) validate() error {
	if o.Leftmost != 0 && o.Leftmost != LeftmostLongest && o.Leftmost != LeftmostFirst {
		return fmt.Errorf("acmatch: Leftmost is %d: use 0, LeftmostLongest or LeftmostFirst", o.Leftmost)
	}
	if o.MemoryLimit < 0 {
		return errors.New("acmatch: MemoryLimit is negative: give a number of bytes, or 0 for no limit")
	}
	return o.Fold.validate()
}

func (o *Options) flags() C.uint32_t {
	return C.uint32_t(o.Leftmost) | C.uint32_t(o.Fold) |
		flagIf(o.Normalize, C.ACMATCH_NORMALIZE) |
		flagIf(o.IgnoreAccents, C.ACMATCH_IGNORE_ACCENTS) |
		flagIf(o.AnySpace, C.ACMATCH_ANY_SPACE) |
		flagIf(o.WholeWords, C.ACMATCH_WHOLE_WORDS) |
		flagIf(o.WholeLines, C.ACMATCH_WHOLE_LINES) |
		flagIf(o.WholeHosts, C.ACMATCH_WHOLE_HOSTS) |
		flagIf(o.AtStart, C.ACMATCH_AT_START) |
		flagIf(o.AtEnd, C.ACMATCH_AT_END) |
		flagIf(o.Compact, C.ACMATCH_COMPACT)
}

func (p *Pattern) validate() error {
	if p.MinStart < 0 || p.MaxEnd < 0 {
		return errors.New("acmatch: MinStart or MaxEnd is negative: count from the start of the text")
	}
	if len(p.Mask) != 0 && len(p.Mask) != len(p.Text) {
		return errors.New("acmatch: the mask is not as long as the pattern: give one byte for each of the pattern's")
	}
	return p.Fold.validate()
}

func (p *Pattern) flags() C.uint32_t {
	return C.uint32_t(p.Fold) |
		flagIf(p.Exception, C.ACMATCH_EXCEPTION) |
		flagIf(p.WholeWords, C.ACMATCH_WHOLE_WORDS) |
		flagIf(p.WholeLines, C.ACMATCH_WHOLE_LINES) |
		flagIf(p.WholeHosts, C.ACMATCH_WHOLE_HOSTS) |
		flagIf(p.AtStart, C.ACMATCH_AT_START) |
		flagIf(p.AtEnd, C.ACMATCH_AT_END)
}
