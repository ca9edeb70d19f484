package acmatch

// A call into C costs more than searching a line. So short texts are packed end to end, in a buffer
// that stays in the cache, and each pack takes one call. "ab", "" and "cde" become the data "abcde"
// with the offsets 0, 2, 2 and 5.

// #include "calls.h"
import "C"

import "sync"

const (
	packBytes = 64 << 10
	packTexts = 4096
	// A longer text is worth a call of its own, and is searched where it lies.
	longestPacked = 4 << 10
)

type pack struct {
	data    [packBytes]byte
	offsets [packTexts + 1]C.uint64_t
}

var packs = sync.Pool{New: func() any { return new(pack) }}

// FindAllBatch returns what [Automaton.FindAll] would for each text. For short texts it is faster
// than a call for each.
func (a *Automaton) FindAllBatch(texts [][]byte) ([][]Match, error) {
	return findAllBatch(a, texts, func(text []byte) []byte { return text })
}

// FindAllBatchString is [Automaton.FindAllBatch] for strings.
func (a *Automaton) FindAllBatchString(texts []string) ([][]Match, error) {
	return findAllBatch(a, texts, view)
}

func findAllBatch[T string | []byte](a *Automaton, texts []T, bytes func(T) []byte) ([][]Match, error) {
	return shared(a.handle, func(raw *C.acmatch_automaton) ([][]Match, error) {
		p := packs.Get().(*pack)
		defer packs.Put(p)
		results := make([][]Match, len(texts))
		for done := 0; done < len(texts); {
			var err error
			if count := packFirst(p, texts[done:]); count > 0 {
				err = p.search(raw, results[done:done+count])
				done += count
			} else {
				long := bytes(texts[done])
				results[done], err = takeMatches(C.find_all(raw, address(long), size(long)))
				done++
			}
			if err != nil {
				return nil, err
			}
		}
		return results, nil
	})
}

// packFirst fills p with as many of the first texts as belong there, and returns their number.
func packFirst[T string | []byte](p *pack, texts []T) int {
	end := 0
	for i, text := range texts {
		if i == packTexts || len(text) > longestPacked || len(text) > packBytes-end {
			return i
		}
		end += copy(p.data[end:], text)
		p.offsets[i+1] = C.uint64_t(end)
	}
	return len(texts)
}

// search sets the result of each packed text that has matches.
func (p *pack) search(raw *C.acmatch_automaton, results [][]Match) error {
	data := p.data[:p.offsets[len(results)]]
	all := C.find_all_batch(raw, address(data), size(data), &p.offsets[0], C.size_t(len(results)))
	defer release(all)
	if err := check(all.status); err != nil {
		return err
	}
	found := rawMatches(all)
	matches := toMatches(found)
	for start, end := 0, 0; start < len(found); start = end {
		text := found[start].value
		for end < len(found) && found[end].value == text {
			end++
		}
		// With no spare capacity, appending to one result cannot overwrite the next.
		results[text] = matches[start:end:end]
	}
	return nil
}
