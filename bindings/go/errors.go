package acmatch

// #include "calls.h"
import "C"

import "errors"

// ErrClosed is the error of any use after Close.
var ErrClosed = errors.New("acmatch: used after Close")

// An Error is a refusal by the library, and has the value of its status in C. Its message says what
// to change. It may come wrapped, with a pattern's number or a path, so test it with errors.Is.
type Error int

// The refusals that a program may want to tell apart.
const (
	ErrEmptyPattern     Error = C.ACMATCH_ERROR_EMPTY_PATTERN
	ErrInvalidUTF8      Error = C.ACMATCH_ERROR_INVALID_UTF8
	ErrNoSuchPattern    Error = C.ACMATCH_ERROR_NO_SUCH_PATTERN
	ErrReplacementCount Error = C.ACMATCH_ERROR_REPLACEMENT_COUNT
	ErrTooLarge         Error = C.ACMATCH_ERROR_TOO_LARGE
	ErrMemoryLimit      Error = C.ACMATCH_ERROR_MEMORY_LIMIT
	ErrOutOfMemory      Error = C.ACMATCH_ERROR_OUT_OF_MEMORY
	ErrForeignFile      Error = C.ACMATCH_ERROR_FOREIGN_FILE
	ErrTruncatedFile    Error = C.ACMATCH_ERROR_TRUNCATED_FILE
	ErrDamagedFile      Error = C.ACMATCH_ERROR_DAMAGED_FILE
	ErrNewerFile        Error = C.ACMATCH_ERROR_NEWER_FILE
)

func (e Error) Error() string {
	return "acmatch: " + C.GoString(C.acmatch_status_message(C.acmatch_status(e)))
}

func check(status C.acmatch_status) error {
	if status == C.ACMATCH_OK {
		return nil
	}
	return Error(status)
}
