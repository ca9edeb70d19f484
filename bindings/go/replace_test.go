package acmatch_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"acmatch"
)

func TestReplacements(t *testing.T) {
	a := automatonOf("cat", "猫", "dog")
	same(t, must(a.ReplaceString("a cat, 猫", "pet")), "a pet, pet")
	same(t, must(a.ReplaceString("cat", "")), "")
	same(t, must(a.Replace([]byte("cat猫dog"), "a\x00b", "", "\xff")), []byte("a\x00b\xff"))
	for _, list := range [][]string{{}, {"a", "b"}, {"a", "b", "c", "d"}} {
		is(t, errorOf(a.ReplaceString("cat", list...)), acmatch.ErrReplacementCount)
		is(t, errorOf(a.Replacer(list...)), acmatch.ErrReplacementCount)
		is(t, errorOf(a.ReplaceWriter(io.Discard, list...)), acmatch.ErrReplacementCount)
	}
}

func TestAMaskIsACharacter(t *testing.T) {
	a := automatonOf("cat")
	for _, mask := range []rune{-1, 0xd800, 0x110000} {
		says(t, errorOf(a.MaskString("cat", mask)), "mask")
		says(t, errorOf(a.MaskWriter(io.Discard, mask)), "mask")
	}
}

func TestALongWrite(t *testing.T) {
	var result strings.Builder
	writer := must(automatonOf("cat").ReplaceWriter(&result, "tiger"))
	same(t, must(io.Copy(writer, strings.NewReader(strings.Repeat("a cat, ", 50_000)+"ca"))), 350_002)
	same(t, writer.Close(), nil)
	same(t, result.String() == strings.Repeat("a tiger, ", 50_000)+"ca", true)
}

type writerFunc func([]byte) (int, error)

func (write writerFunc) Write(data []byte) (int, error) { return write(data) }

func TestAWriterKeepsTheErrorOfItsDestination(t *testing.T) {
	full := errors.New("full")
	for _, c := range []struct{ given, want error }{{full, full}, {nil, io.ErrShortWrite}} {
		calls := 0
		writer := must(automatonOf("cat").MaskWriter(writerFunc(func([]byte) (int, error) {
			calls++
			return 1, c.given
		}), '*'))
		is(t, errorOf(writer.WriteString("a cat and more")), c.want)
		is(t, errorOf(writer.WriteString("another")), c.want)
		is(t, writer.Close(), c.want)
		same(t, calls, 1)
	}
}
