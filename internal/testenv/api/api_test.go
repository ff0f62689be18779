package api

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"retime/internal/testenv"
)

var record = flag.String("record", "", "rewrite testdata/api.txt from this `commit`")

func TestReleasedAPIStillHolds(t *testing.T) {
	file := filepath.Join(testenv.Root(), "testdata", "api.txt")
	if *record != "" {
		recordRelease(t, *record, file)
	}
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	var released []string
	for line := range strings.Lines(string(text)) {
		if !strings.HasPrefix(line, "#") {
			released = append(released, strings.TrimSpace(line))
		}
	}
	if len(released) == 0 {
		t.Fatalf("%s lists nothing", file)
	}
	for _, fact := range broken(released, list(publicPackages(t, testenv.Root()))) {
		t.Errorf("released, but no longer true: %s", fact)
	}
}

func recordRelease(t *testing.T, commit, file string) {
	folder := t.TempDir()
	hash := strings.TrimSpace(run(t, testenv.Root(), "git", "rev-parse", "--short", commit+"^{commit}"))
	run(t, testenv.Root(), "git", "archive", "--output", filepath.Join(folder, "release.tar"), hash)
	run(t, folder, "tar", "-xf", "release.tar")
	heading := "# The Go API of release " + hash + ", recorded by internal/testenv/api. Do not edit.\n"
	text := heading + strings.Join(list(publicPackages(t, folder)), "\n") + "\n"
	if err := os.WriteFile(file, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

// broken returns the released facts that are not among the present ones.
func broken(released, present []string) []string {
	return slices.DeleteFunc(slices.Clone(released), func(fact string) bool {
		// A pointer has its value's methods too, and a direct field does all that a promoted one did.
		stronger := strings.NewReplacer(" pointer method ", " method ", " promoted field ", " field ").Replace(fact)
		return slices.Contains(present, fact) || slices.Contains(present, stronger)
	})
}

const (
	samplePublic = `package device
import "sample/internal/store"
type Key = store.Key
const Free = store.Free
type Device interface { Read(key Key) error }
type Plan struct { Cycle int; limits }
type limits struct { Longest int }
func (p *Plan) Check() {}
func Open(address string) Device { return nil }
`
	sampleInternal = `package store
const Free = 254
type Key struct { Object string }
func (k Key) Row() Row { return Row{} }
type Row struct { Index int }
func Unreached() {}
`
)

// sampleAPI lists a small module, after replacing old text by new.
func sampleAPI(t *testing.T, oldAndNew ...string) []string {
	change := strings.NewReplacer(oldAndNew...)
	folder := t.TempDir()
	err := os.CopyFS(folder, fstest.MapFS{
		"go.mod":                  {Data: []byte("module sample\ngo 1.26\n")},
		"device/device.go":        {Data: []byte(change.Replace(samplePublic))},
		"internal/store/store.go": {Data: []byte(change.Replace(sampleInternal))},
	})
	if err != nil {
		t.Fatal(err)
	}
	return list(publicPackages(t, folder))
}

func TestIncompatibleChangesAreCaught(t *testing.T) {
	released := sampleAPI(t)
	for _, c := range []struct{ change, old, new, want string }{
		{"an aliased type's method goes", ") Row()", ") row()", "Key.Row method"},
		{"it needs a pointer", "(k Key)", "(k *Key)", "Key.Row method"},
		{"an aliased type's field changes", "Object string", "Object int", "Key.Object field"},
		{"a key can no longer index a map", "Object string", "Object string; rows []int", "Key is comparable"},
		{"a type reached through it changes", "Index int", "Index uint", "Row.Index field"},
		{"a field goes", "Cycle int;", "", "Plan.Cycle field"},
		{"an embedded field goes", "Longest", "longest", "Plan.Longest promoted field"},
		{"a field moves into an embedded struct", "Cycle int; limits }\ntype limits struct {",
			"limits }\ntype limits struct { Cycle int;", "Plan.Cycle field"},
		{"a constant's value changes", "254", "255", "Free const"},
		{"an interface gains a method", "error }", "error; Close() }", "Device asks only"},
		{"an interface is sealed", "error }", "error; close() }", "Device asks only"},
		{"a function gains options", "address string", "address string, options ...int", "Open func"},
	} {
		got := strings.Join(broken(released, sampleAPI(t, c.old, c.new)), "\n")
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.change, got, c.want)
		}
	}
}

func TestCompatibleChangesPass(t *testing.T) {
	changed := sampleAPI(t,
		"Cycle int;", "Offset, Cycle int;",
		"func Open(address", "func Close() {}\nfunc (Plan) Copy() {}\nfunc Open(url",
		"(p *Plan)", "(p Plan)",
		"func Unreached() {}", "",
		"store.Key", "store.Name",
		"type Key struct", "type Name struct",
		"(k Key)", "(k Name)")
	if got := broken(sampleAPI(t), changed); len(got) > 0 {
		t.Errorf("these were taken to be broken: %q", got)
	}
}
