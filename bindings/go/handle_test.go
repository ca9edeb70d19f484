package acmatch_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"acmatch"
)

func TestUseAfterClose(t *testing.T) {
	closed := automatonOf("cat")
	replacer := must(closed.Replacer("dog"))
	same(t, closed.Close(), nil)
	is(t, errorOf(replacer.ReplaceString("cat")), acmatch.ErrClosed)
	for _, a := range []*acmatch.Automaton{closed, {}} {
		same(t, a.Close(), nil)
		_, _, err := a.Find(nil)
		for _, err := range []error{
			err, errorOf(a.FindAll(nil)), errorOf(a.Contains(nil)), errorOf(a.Count(nil)),
			errorOf(a.FindAllBatch(nil)), errorOf(a.Stream()), errorOf(a.Pattern(0)), errorOf(a.Label(0)),
			errorOf(a.Replace(nil, "")), errorOf(a.Mask(nil, '*')), errorOf(a.Replacer("")),
			errorOf(a.ReplaceWriter(io.Discard, "")), errorOf(a.MaskWriter(io.Discard, '*')),
			errorOf(a.ToBytes()), a.Save(filepath.Join(t.TempDir(), "file")),
		} {
			is(t, err, acmatch.ErrClosed)
		}
	}
}

func TestWhatAnAutomatonOpensClosesToo(t *testing.T) {
	a := automatonOf("cat")
	stream, replacer, writer := must(a.Stream()), must(a.Replacer("")), must(a.MaskWriter(io.Discard, '*'))
	for _, closer := range []io.Closer{stream, replacer, writer, stream, replacer, writer} {
		same(t, closer.Close(), nil)
	}
	is(t, errorOf(stream.Feed(nil)), acmatch.ErrClosed)
	is(t, errorOf(stream.Finish()), acmatch.ErrClosed)
	is(t, errorOf(replacer.Replace(nil)), acmatch.ErrClosed)
	is(t, errorOf(writer.Write(nil)), acmatch.ErrClosed)
}

func TestStreamsAndWritersOutliveTheirAutomaton(t *testing.T) {
	var result strings.Builder
	a := automatonOf("cat")
	stream, writer := must(a.Stream()), must(a.MaskWriter(&result, '*'))
	a.Close()
	same(t, must(stream.FeedString("a cat")), matches{match(2, 5, 0)})
	must(writer.WriteString("a cat"))
	same(t, writer.Close(), nil)
	same(t, result.String(), "a ***")
}

func TestCloseWhileOthersSearch(t *testing.T) {
	text := strings.Repeat("a cat, ", 500)
	for round := 0; round < 20; round++ {
		a := automatonOf("cat")
		stream, replacer := must(a.Stream()), must(a.Replacer("c"))
		searches := []func() (int, error){
			func() (int, error) { return a.CountString(text) },
			func() (int, error) { all, err := a.FindAllString(text); return len(all), err },
			func() (int, error) { all, err := a.FindAllBatchString(make([]string, 500)); return len(all), err },
			func() (int, error) { all, err := stream.FeedString(text); return len(all), err },
			func() (int, error) { all, err := replacer.ReplaceString(text); return strings.Count(all, "c,"), err },
		}
		var started, ended sync.WaitGroup
		for _, search := range append(searches, searches...) {
			started.Add(1)
			ended.Add(1)
			go func(search func() (int, error)) {
				defer ended.Done()
				count, err := search()
				started.Done()
				for err == nil && count == 500 {
					runtime.Gosched()
					count, err = search()
				}
				if !errors.Is(err, acmatch.ErrClosed) {
					t.Errorf("got %d matches, and the error %v", count, err)
				}
			}(search)
		}
		started.Wait()
		a.Close()
		stream.Close()
		ended.Wait()
	}
}

// A mapped file shows when the library lets go of an automaton's tables.
func TestWhatIsNotClosedIsFreed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "forgotten.acm")
	same(t, automatonOf("cat").Save(path), nil)
	isMapped := func() bool { return strings.Contains(string(must(os.ReadFile("/proc/self/maps"))), path) }

	a := must(acmatch.LoadMapped(path))
	must(a.Stream())
	must(a.MaskWriter(io.Discard, '*'))
	same(t, isMapped(), true)
	runtime.KeepAlive(a)
	for tries := 0; isMapped(); tries++ {
		if tries == 3000 {
			t.Fatal("the file is still mapped")
		}
		runtime.GC()
		time.Sleep(10 * time.Millisecond)
	}

	a = must(acmatch.LoadMapped(path))
	a.Close()
	same(t, isMapped(), false)
}
