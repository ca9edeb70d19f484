package acmatch

// #include "calls.h"
import "C"

// A Stream searches a text that may be cut anywhere, in constant memory.
type Stream struct {
	handle *handle[*C.acmatch_stream]
}

// Stream opens a stream, which goes on working if the automaton is closed.
func (a *Automaton) Stream() (*Stream, error) {
	return shared(a.handle, func(automaton *C.acmatch_automaton) (*Stream, error) {
		var raw *C.acmatch_stream
		if err := check(C.acmatch_stream_open(automaton, &raw)); err != nil {
			return nil, err
		}
		return &Stream{own(raw, func(raw *C.acmatch_stream) { C.acmatch_stream_free(raw) })}, nil
	})
}

// Feed returns the matches that this chunk decides, with offsets from the start of the text.
func (s *Stream) Feed(chunk []byte) ([]Match, error) {
	return exclusive(s.handle, func(raw *C.acmatch_stream) ([]Match, error) {
		return takeMatches(C.stream_feed(raw, address(chunk), size(chunk)))
	})
}

// FeedString is [Stream.Feed] for a string.
func (s *Stream) FeedString(chunk string) ([]Match, error) { return s.Feed(view(chunk)) }

// Finish ends the text, returns the matches that a rule held back, and gets ready for a new text.
func (s *Stream) Finish() ([]Match, error) {
	return exclusive(s.handle, func(raw *C.acmatch_stream) ([]Match, error) {
		return takeMatches(C.stream_finish(raw))
	})
}

// Close frees the stream, and drops what it held back. The error is always nil.
func (s *Stream) Close() error {
	s.handle.close()
	return nil
}
