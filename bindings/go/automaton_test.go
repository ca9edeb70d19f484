package acmatch_test

import (
	"fmt"
	"testing"

	"acmatch"
)

func TestPatternsAndLabels(t *testing.T) {
	a := must(acmatch.NewFromPatterns([]acmatch.Pattern{{Text: "猫", Label: "pet"}, {Text: "\x00\xff"}}, acmatch.Options{}))
	same(t, a.PatternCount(), 2)
	same(t, must(a.Pattern(1)), "\x00\xff")
	same(t, must(a.Label(0)), "pet")
	same(t, must(a.Label(1)), "")
	for _, number := range []int{-1, 2, 1 << 32} {
		is(t, errorOf(a.Pattern(number)), acmatch.ErrNoSuchPattern)
		is(t, errorOf(a.Label(number)), acmatch.ErrNoSuchPattern)
	}
}

func TestNoPatterns(t *testing.T) {
	a := automatonOf()
	same(t, must(a.FindAllString("text")), nil)
	same(t, must(a.ReplaceString("text")), "text")
	same(t, must(a.MaskString("", '*')), "")
}

func TestOptionsOfOnePattern(t *testing.T) {
	const text = "ab\nAB\nab-ab xab\nab"
	for _, c := range []struct {
		pattern acmatch.Pattern
		starts  []int
	}{
		{acmatch.Pattern{}, []int{0, 6, 9, 13, 16}},
		{acmatch.Pattern{Fold: acmatch.FoldASCII}, []int{0, 3, 6, 9, 13, 16}},
		{acmatch.Pattern{WholeWords: true}, []int{0, 6, 9, 16}},
		{acmatch.Pattern{WholeLines: true}, []int{0, 16}},
		{acmatch.Pattern{WholeHosts: true, Fold: acmatch.FoldASCII}, []int{0, 3, 16}},
		{acmatch.Pattern{AtStart: true}, []int{0}},
		{acmatch.Pattern{AtEnd: true}, []int{16}},
		{acmatch.Pattern{MinStart: 6, MaxEnd: 11}, []int{6, 9}},
		{acmatch.Pattern{Mask: []byte{0xff, 0}, MaxEnd: 5}, []int{0}},
	} {
		c.pattern.Text = "ab"
		if c.pattern.Mask != nil {
			c.pattern.Text = "a?"
		}
		var starts []int
		for _, m := range must(must(acmatch.NewFromPatterns([]acmatch.Pattern{c.pattern}, acmatch.Options{})).FindAllString(text)) {
			starts = append(starts, m.Start)
		}
		same(t, starts, c.starts)
	}
}

func TestRefusedPatterns(t *testing.T) {
	build := func(pattern acmatch.Pattern, options acmatch.Options) error {
		return errorOf(acmatch.NewFromPatterns([]acmatch.Pattern{{Text: "fine"}, pattern}, options))
	}
	plain, unicode := acmatch.Options{}, acmatch.Options{Fold: acmatch.FoldUnicode}
	is(t, build(acmatch.Pattern{}, plain), acmatch.ErrEmptyPattern)
	says(t, build(acmatch.Pattern{}, plain), "pattern 1: acmatch: empty pattern")
	is(t, build(acmatch.Pattern{Text: "\xff"}, unicode), acmatch.ErrInvalidUTF8)
	says(t, build(acmatch.Pattern{Text: "a", Fold: acmatch.FoldUnicode}, plain), "for a whole automaton")
	says(t, build(acmatch.Pattern{Text: "a", Fold: 16}, plain), "Fold is 16")
	says(t, build(acmatch.Pattern{Text: "a", MinStart: -1}, plain), "negative")
	says(t, build(acmatch.Pattern{Text: "a", MaxEnd: -1}, plain), "negative")
	says(t, build(acmatch.Pattern{Text: "ab", Mask: []byte{0xff}}, plain), "not as long")
	says(t, build(acmatch.Pattern{Text: "a", Mask: []byte{1}}, plain), "no fixed byte")
}

func TestRefusedOptions(t *testing.T) {
	words := make([]string, 1000)
	for i := range words {
		words[i] = fmt.Sprint("word", i)
	}
	is(t, errorOf(acmatch.New(words, acmatch.Options{MemoryLimit: 1000})), acmatch.ErrMemoryLimit)
	is(t, errorOf(acmatch.New(words, acmatch.Options{MemoryLimit: 1 << 30})), nil)
	is(t, errorOf(acmatch.New(words, acmatch.Options{Ignore: "\xff"})), acmatch.ErrInvalidUTF8)
	says(t, errorOf(acmatch.New(words, acmatch.Options{MemoryLimit: -1})), "negative")
	says(t, errorOf(acmatch.New(words, acmatch.Options{Leftmost: 4})), "Leftmost is 4")
	says(t, errorOf(acmatch.New(words, acmatch.Options{Fold: 1})), "Fold is 1")
}

func TestExceptions(t *testing.T) {
	const text = "grapes, rapeseed, canola"
	built := must(acmatch.New([]string{"rape", "canola"}, acmatch.Options{Exceptions: []string{"grape", "drape"}}))
	for _, a := range []*acmatch.Automaton{built, must(acmatch.FromBytes(must(built.ToBytes())))} {
		same(t, must(a.FindAllString(text)), matches{match(8, 12, 0), match(18, 24, 1)})
		same(t, must(a.Pattern(2)), "grape")
		same(t, must(a.ReplaceString(text, "*")), "grapes, *seed, *")
		same(t, must(a.ReplaceString(text, "A", "B")), "grapes, Aseed, B")
		same(t, must(a.ReplaceString(text, "A", "B", "C", "D")), "grapes, Aseed, B")
		is(t, errorOf(a.ReplaceString(text)), acmatch.ErrReplacementCount)
	}
	says(t, errorOf(acmatch.New([]string{"a"}, acmatch.Options{Exceptions: []string{""}})), "exception 0: acmatch: empty")
}
