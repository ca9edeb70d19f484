package acmatch

// #include "calls.h"
import "C"

import "io"

// A long Write is rewritten in pieces of this size, so that memory does not grow with it.
const writerPiece = 64 << 10

// A Writer replaces or masks the matches in what is written to it, and writes the result to another
// writer. It holds back the text that could still be part of a match, so it must be closed.
//
// It is for one goroutine at a time, and goes on working if its automaton is closed. After an error,
// every Write and the Close return that error.
type Writer struct {
	handle      *handle[*C.acmatch_rewriter]
	destination io.Writer
	buffer      []byte
	err         error
	isClosed    bool
}

// ReplaceWriter returns a writer that does what [Automaton.Replace] does.
func (a *Automaton) ReplaceWriter(destination io.Writer, replacements ...string) (*Writer, error) {
	list := a.listInC(replacements)
	defer list.free()
	return a.openWriter(destination, func(raw *C.acmatch_automaton, out **C.acmatch_rewriter) C.acmatch_status {
		return C.acmatch_rewriter_open_replace(raw, list.entries, list.count, out)
	})
}

// MaskWriter returns a writer that does what [Automaton.Mask] does.
func (a *Automaton) MaskWriter(destination io.Writer, mask rune) (*Writer, error) {
	return a.openWriter(destination, func(raw *C.acmatch_automaton, out **C.acmatch_rewriter) C.acmatch_status {
		return C.acmatch_rewriter_open_mask(raw, C.uint32_t(mask), out)
	})
}

type opener func(*C.acmatch_automaton, **C.acmatch_rewriter) C.acmatch_status

func (a *Automaton) openWriter(destination io.Writer, open opener) (*Writer, error) {
	return shared(a.handle, func(automaton *C.acmatch_automaton) (*Writer, error) {
		var raw *C.acmatch_rewriter
		if err := check(open(automaton, &raw)); err != nil {
			return nil, err
		}
		free := func(raw *C.acmatch_rewriter) { C.acmatch_rewriter_free(raw) }
		return &Writer{handle: own(raw, free), destination: destination}, nil
	})
}

// Write takes the next part of the text, which may be cut anywhere.
func (w *Writer) Write(text []byte) (taken int, err error) {
	for taken < len(text) && w.err == nil {
		piece := text[taken:]
		if len(piece) > writerPiece {
			piece = piece[:writerPiece]
		}
		w.err = w.pass(func(raw *C.acmatch_rewriter) C.gathered {
			return C.rewriter_feed(raw, address(piece), size(piece))
		})
		if w.err == nil {
			taken += len(piece)
		}
	}
	return taken, w.err
}

// WriteString is [Writer.Write] for a string.
func (w *Writer) WriteString(text string) (taken int, err error) { return w.Write(view(text)) }

// Close ends the text, writes the rest of the result, and frees the writer. It does not close the
// destination. Closing again does nothing.
func (w *Writer) Close() error {
	if w.isClosed {
		return nil
	}
	defer w.handle.close()
	err := w.err
	if err == nil {
		err = w.pass(func(raw *C.acmatch_rewriter) C.gathered { return C.rewriter_finish(raw) })
	}
	w.err, w.isClosed = ErrClosed, true
	return err
}

// pass writes the output of one step to the destination.
func (w *Writer) pass(step func(*C.acmatch_rewriter) C.gathered) (err error) {
	w.buffer, err = exclusive(w.handle, func(raw *C.acmatch_rewriter) ([]byte, error) {
		return takeBytes(w.buffer[:0], step(raw))
	})
	if err != nil || len(w.buffer) == 0 {
		return err
	}
	written, err := w.destination.Write(w.buffer)
	if err == nil && written < len(w.buffer) {
		return io.ErrShortWrite
	}
	return err
}
