package acmatch_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"acmatch"
)

var loaders = []func(string) (*acmatch.Automaton, error){acmatch.Load, acmatch.LoadMapped}

func TestSaveAndLoad(t *testing.T) {
	path := filepath.Join(t.TempDir(), "猫.acm")
	a := must(acmatch.NewFromPatterns([]acmatch.Pattern{{Text: "cat", Label: "pet"}}, acmatch.Options{Fold: acmatch.FoldASCII}))
	same(t, a.Save(path), nil)
	same(t, must(os.ReadFile(path)), must(a.ToBytes()))
	for _, load := range loaders {
		loaded := must(load(path))
		same(t, must(loaded.FindAllString("a CAT")), matches{match(2, 5, 0)})
		same(t, must(loaded.Label(0)), "pet")
	}
}

func TestAFileThatTheCommandSaved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "words.acm")
	must(exec.Command("acmatch", "build", "-e", "he", "-e", "she", "-i", "--longest", "-o", path).Output())
	a := must(acmatch.Load(path))
	same(t, must(a.FindAllString("USHERS")), matches{match(1, 4, 1)})
	same(t, must(a.Pattern(1)), "she")
}

func TestRefusedFiles(t *testing.T) {
	folder := t.TempDir()
	path, a := filepath.Join(folder, "file"), automatonOf("cat")
	says(t, a.Save(filepath.Join(path, "inside")), "save "+path+"/inside: no such file")
	is(t, a.Save(path+"\x00more"), syscall.EINVAL)
	for _, load := range loaders {
		is(t, errorOf(load(path)), fs.ErrNotExist)
	}

	saved := must(a.ToBytes())
	damaged := append([]byte(nil), saved...)
	damaged[len(damaged)-1] ^= 1
	for want, contents := range map[error][]byte{
		acmatch.ErrForeignFile:   []byte("a list of words is no saved automaton"),
		acmatch.ErrTruncatedFile: saved[:len(saved)-1],
		acmatch.ErrDamagedFile:   damaged,
	} {
		is(t, errorOf(acmatch.FromBytes(contents)), want)
		same(t, os.WriteFile(path, contents, 0o600), nil)
		for _, load := range loaders {
			is(t, errorOf(load(path)), want)
			says(t, errorOf(load(path)), path)
		}
	}
}
