package acmatch

// #include "calls.h"
import "C"

import (
	"io/fs"
	"syscall"
	"unsafe"
)

// Save writes the rules, patterns and tables to a file that the C library, the command and the other
// packages read too. A crash or a full disk leaves the old file whole.
func (a *Automaton) Save(path string) error {
	_, err := shared(a.handle, func(raw *C.acmatch_automaton) (struct{}, error) {
		return struct{}{}, onFile("save", path, func(path *C.char) (C.acmatch_status, error) {
			status, errno := C.acmatch_save(raw, path)
			return status, errno
		})
	})
	return err
}

// Load reads and checks a saved automaton. Its error is an [*fs.PathError].
func Load(path string) (*Automaton, error) { return load(path, false) }

// LoadMapped is like [Load], but the tables stay in the file, and processes share them. Changing that
// file in place, or cutting it, may kill the process. Replacing it, as [Automaton.Save] does, is safe.
func LoadMapped(path string) (*Automaton, error) { return load(path, true) }

func load(path string, mapped bool) (*Automaton, error) {
	var raw *C.acmatch_automaton
	err := onFile("load", path, func(path *C.char) (status C.acmatch_status, errno error) {
		if mapped {
			status, errno = C.acmatch_load_mapped(path, &raw)
		} else {
			status, errno = C.acmatch_load(path, &raw)
		}
		return status, errno
	})
	if err != nil {
		return nil, err
	}
	return adopt(raw), nil
}

// onFile makes a call that takes a path, and reports its failure as package os would.
func onFile(operation, path string, call func(*C.char) (status C.acmatch_status, errno error)) error {
	// Unlike C.CString, it refuses a path that a NUL would cut short.
	name, err := syscall.BytePtrFromString(path)
	if err == nil {
		status, errno := call((*C.char)(unsafe.Pointer(name)))
		if err = check(status); status == C.ACMATCH_ERROR_IO && errno != nil {
			err = errno
		}
	}
	if err != nil {
		return &fs.PathError{Op: operation, Path: path, Err: err}
	}
	return nil
}

// ToBytes returns what [Automaton.Save] would write.
func (a *Automaton) ToBytes() ([]byte, error) {
	return shared(a.handle, func(raw *C.acmatch_automaton) ([]byte, error) {
		var length C.size_t
		if err := check(C.acmatch_save_memory(raw, nil, 0, &length)); err != nil {
			return nil, err
		}
		saved := make([]byte, length)
		if err := check(C.acmatch_save_memory(raw, unsafe.Pointer(&saved[0]), length, &length)); err != nil {
			return nil, err
		}
		return saved, nil
	})
}

// FromBytes is [Load] for the contents of a file, such as an embedded one. It copies them.
func FromBytes(saved []byte) (*Automaton, error) {
	var raw *C.acmatch_automaton
	if err := check(C.load_memory(address(saved), size(saved), &raw)); err != nil {
		return nil, err
	}
	return adopt(raw), nil
}
