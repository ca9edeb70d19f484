package acmatch_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"sort"
	"strings"
	"testing"

	"acmatch"
)

// A sharedCase is a line of the cases that every language runs.
type sharedCase struct {
	Name, Ignore, Text string
	Flags, Patterns    []string
	PatternFlags       [][]string `json:"pattern_flags"`
	Matches            []acmatch.Match
}

func (c sharedCase) automaton(t *testing.T, compact bool) *acmatch.Automaton {
	options := acmatch.Options{Ignore: c.Ignore, Compact: compact}
	for _, flag := range c.Flags {
		switch flag {
		case "LEFTMOST_LONGEST":
			options.Leftmost = acmatch.LeftmostLongest
		case "LEFTMOST_FIRST":
			options.Leftmost = acmatch.LeftmostFirst
		case "FOLD_ASCII":
			options.Fold = acmatch.FoldASCII
		case "FOLD_UNICODE":
			options.Fold = acmatch.FoldUnicode
		default:
			switchOn(t, &options, flag)
		}
	}
	patterns := make([]acmatch.Pattern, len(c.Patterns))
	for i, text := range c.Patterns {
		patterns[i].Text = text
	}
	for i, flags := range c.PatternFlags {
		for _, flag := range flags {
			switchOn(t, &patterns[i], flag)
		}
	}
	return must(acmatch.NewFromPatterns(patterns, options))
}

// switchOn sets the field WholeWords for the flag WHOLE_WORDS, and so on.
func switchOn(t *testing.T, target any, flag string) {
	field := reflect.ValueOf(target).Elem().FieldByNameFunc(func(name string) bool {
		return strings.ToUpper(name) == strings.ReplaceAll(flag, "_", "")
	})
	if !field.IsValid() {
		t.Fatalf("%T has no field for %s", target, flag)
	}
	field.SetBool(true)
}

// replaced works out what Replace should give from the case's matches.
func (c sharedCase) replaced(replacements []string) string {
	matches := append([]acmatch.Match(nil), c.Matches...)
	sort.SliceStable(matches, func(i, j int) bool {
		a, b := matches[i], matches[j]
		return a.Start < b.Start || a.Start == b.Start && a.End > b.End
	})
	result, done := "", 0
	for _, m := range matches {
		if m.Start >= done {
			result, done = result+c.Text[done:m.Start]+replacements[m.Pattern], m.End
		}
	}
	return result + c.Text[done:]
}

func (c sharedCase) masked() string {
	var result []rune
	for offset, character := range c.Text {
		for _, m := range c.Matches {
			if m.Start <= offset && offset < m.End {
				character = '█'
			}
		}
		result = append(result, character)
	}
	return string(result)
}

func (c sharedCase) checkSearches(t *testing.T, a *acmatch.Automaton) {
	text := []byte(c.Text)
	same(t, must(a.FindAll(text)), c.Matches)
	same(t, must(a.FindAllString(c.Text)), c.Matches)
	same(t, must(a.CountString(c.Text)), len(c.Matches))
	same(t, must(a.ContainsString(c.Text)), len(c.Matches) > 0)
	first, found, err := a.FindString(c.Text)
	same(t, err, nil)
	same(t, found, len(c.Matches) > 0)
	if found {
		same(t, first, c.Matches[0])
	}
	thrice := [][]acmatch.Match{c.Matches, nil, c.Matches}
	same(t, must(a.FindAllBatch([][]byte{text, nil, text})), thrice)
	same(t, must(a.FindAllBatchString([]string{c.Text, "", c.Text})), thrice)

	stream := must(a.Stream())
	defer stream.Close()
	for cut := range text {
		all := append(must(stream.Feed(text[:cut])), must(stream.FeedString(c.Text[cut:]))...)
		same(t, append(all, must(stream.Finish())...), c.Matches)
	}
}

func (c sharedCase) checkRewriting(t *testing.T, a *acmatch.Automaton) {
	replacements := make([]string, len(c.Patterns))
	for i := range replacements {
		replacements[i] = fmt.Sprintf("<%d>", i)
	}
	same(t, must(a.ReplaceString(c.Text, replacements...)), c.replaced(replacements))
	same(t, must(must(a.Replacer(replacements...)).ReplaceString(c.Text)), c.replaced(replacements))
	same(t, must(a.MaskString(c.Text, '█')), c.masked())

	var replaced, masked strings.Builder
	writers := []*acmatch.Writer{
		must(a.ReplaceWriter(&replaced, replacements...)),
		must(a.MaskWriter(&masked, '█')),
	}
	for _, writer := range writers {
		for i := 0; i < len(c.Text); i++ {
			same(t, must(writer.WriteString(c.Text[i:i+1])), 1)
		}
		same(t, writer.Close(), nil)
	}
	same(t, replaced.String(), c.replaced(replacements))
	same(t, masked.String(), c.masked())
}

func TestSharedCases(t *testing.T) {
	lines := bytes.Split(bytes.TrimSpace(must(os.ReadFile("../../tests/data/cases.jsonl"))), []byte("\n"))
	if len(lines) < 67 {
		t.Fatalf("only %d cases", len(lines))
	}
	for _, line := range lines {
		var c sharedCase
		decoder := json.NewDecoder(bytes.NewReader(line))
		decoder.DisallowUnknownFields()
		same(t, decoder.Decode(&c), nil)
		if len(c.Matches) == 0 {
			c.Matches = nil
		}
		t.Run(c.Name, func(t *testing.T) {
			plain := c.automaton(t, false)
			loaded := must(acmatch.FromBytes(must(plain.ToBytes())))
			for _, a := range []*acmatch.Automaton{plain, loaded, c.automaton(t, true)} {
				c.checkSearches(t, a)
				c.checkRewriting(t, a)
				a.Close()
			}
		})
	}
}
