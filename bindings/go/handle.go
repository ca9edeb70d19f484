package acmatch

import (
	"runtime"
	"sync"
)

// A handle owns an object of the library, to which P points. The object is freed once, by close or
// by the garbage collector, and never during a call. A nil handle counts as closed.
type handle[P any] struct {
	lock sync.RWMutex
	raw  P
	free func(P) // nil once it has been called
}

func own[P any](raw P, free func(P)) *handle[P] {
	h := &handle[P]{raw: raw, free: free}
	runtime.SetFinalizer(h, (*handle[P]).close)
	return h
}

// shared makes a call that others may make at the same time.
func shared[P, R any](h *handle[P], call func(P) (R, error)) (none R, err error) {
	if h == nil {
		return none, ErrClosed
	}
	h.lock.RLock()
	// This also keeps h from the garbage collector until the call is over.
	defer h.lock.RUnlock()
	if h.free == nil {
		return none, ErrClosed
	}
	return call(h.raw)
}

// exclusive makes a call that needs the object to itself.
func exclusive[P, R any](h *handle[P], call func(P) (R, error)) (none R, err error) {
	if h == nil {
		return none, ErrClosed
	}
	h.lock.Lock()
	defer h.lock.Unlock()
	if h.free == nil {
		return none, ErrClosed
	}
	return call(h.raw)
}

// close waits for the calls under way. Closing again does nothing.
func (h *handle[P]) close() {
	if h == nil {
		return
	}
	h.lock.Lock()
	defer h.lock.Unlock()
	if h.free != nil {
		h.free(h.raw)
		h.free = nil
		runtime.SetFinalizer(h, nil)
	}
}
