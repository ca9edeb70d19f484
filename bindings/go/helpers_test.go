package acmatch_test

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"acmatch"
)

type matches = []acmatch.Match

func match(start, end, pattern int) acmatch.Match {
	return acmatch.Match{Start: start, End: end, Pattern: pattern}
}

func automatonOf(patterns ...string) *acmatch.Automaton {
	return must(acmatch.New(patterns, acmatch.Options{}))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func is(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got the error %v, want %v", err, want)
	}
}

func says(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}
