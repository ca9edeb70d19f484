package acmatch_test

import (
	"io"
	"math/rand"
	"runtime"
	"strings"
	"testing"

	"acmatch"
)

func TestManyMatches(t *testing.T) {
	all := must(automatonOf("a", "aa").FindAllString(strings.Repeat("a", 50_000)))
	same(t, len(all), 99_999)
	same(t, all[len(all)-2:], matches{match(49_998, 50_000, 1), match(49_999, 50_000, 0)})
}

func TestBatchesOfEveryShape(t *testing.T) {
	a := automatonOf("ab", "bba", "aaaa")
	random := rand.New(rand.NewSource(1))
	// These fill a pack with texts, fill it with bytes, and pass it by.
	for _, shape := range []struct{ count, longest int }{{0, 0}, {10_000, 3}, {2000, 200}, {60, 8000}} {
		texts, want := make([]string, shape.count), make([]matches, shape.count)
		for i := range texts {
			text := make([]byte, random.Intn(shape.longest+1))
			for j := range text {
				text[j] = "ab"[random.Intn(2)]
			}
			texts[i], want[i] = string(text), must(a.FindAll(text))
		}
		same(t, must(a.FindAllBatchString(texts)), want)
	}
}

func TestAppendingToOneResultOfABatchLeavesTheNext(t *testing.T) {
	results := must(automatonOf("a").FindAllBatchString([]string{"a", "-a"}))
	results[0] = append(results[0], acmatch.Match{})
	same(t, results[1], matches{match(1, 2, 0)})
}

func TestTheTextIsNotCopied(t *testing.T) {
	a, text := automatonOf("needle"), strings.Repeat("hay ", 1<<20)+"needle"
	stream, writer := must(a.Stream()), must(a.MaskWriter(io.Discard, '*'))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	same(t, len(must(a.FindAllString(text))), 1)
	same(t, must(a.CountString(text)), 1)
	same(t, len(must(a.FindAllBatchString([]string{text}))[0]), 1)
	same(t, len(must(stream.FeedString(text))), 1)
	same(t, must(writer.WriteString(text)), len(text))
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > uint64(len(text)/4) {
		t.Errorf("%d bytes were allocated for a text of %d", allocated, len(text))
	}
}

func TestATextBesidePointers(t *testing.T) {
	a := automatonOf("ab")
	packet := &struct {
		next *int
		data [2]byte
	}{new(int), [2]byte{'a', 'b'}}
	text := packet.data[:]
	same(t, must(a.FindAll(text)), matches{match(0, 2, 0)})
	same(t, must(a.Contains(text)), true)
	same(t, must(a.Count(text)), 1)
	same(t, must(a.Mask(text, '*')), []byte("**"))
	is(t, errorOf(acmatch.FromBytes(text)), acmatch.ErrForeignFile)
}
