package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"retime/internal/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(inEnglish{m}, map[string]func(){"retime": func() { os.Exit(Main()) }})
}

// inEnglish runs the tests whatever the machine's language, and leaves a script's commands their own.
type inEnglish struct{ *testing.M }

func (m inEnglish) Run() int {
	if err := errors.Join(os.Setenv("LC_ALL", "C"), os.Unsetenv("RETIME_LANG")); err != nil {
		fmt.Println(err)
		return 1
	}
	return m.M.Run()
}

// TestScripts runs the command line as a user does. Besides testscript's own, a script has:
//
//	exits N retime ARGS...       run a command that must end with status N
//	corpus NAME [COPY]           copy a file of the reference corpus here, or skip
//	json FILE PATH WANT [WITHIN] check a value in FILE, which may be stdout
//
// A PATH such as intersections.0.phases.id=A.split picks by key, index or field; a last
// step of # counts. WANT may be "absent". $TESTDATA is the repository's testdata folder.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("RETIME_STATE_DIR", filepath.Join(env.WorkDir, "state"))
			env.Setenv("LANG", "C")
			env.Setenv("TESTDATA", filepath.Join(testenv.Root(), "testdata"))
			env.Values[scriptKey{}] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": scriptExits, "corpus": scriptCorpus, "json": scriptJSON,
		},
	})
}

type scriptKey struct{}

func scriptExits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits STATUS COMMAND...")
	}
	status := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

func scriptCorpus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 1 || len(args) > 2 {
		ts.Fatalf("usage: corpus NAME [COPY]")
	}
	data := testenv.ReadCorpus(ts.Value(scriptKey{}).(testing.TB), args[0])
	ts.Check(os.WriteFile(ts.MkAbs(filepath.Base(args[len(args)-1])), data, 0o600))
}

func scriptJSON(ts *testscript.TestScript, negated bool, args []string) {
	if len(args) < 3 || len(args) > 4 {
		ts.Fatalf("usage: json FILE PATH WANT [WITHIN]")
	}
	var value any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &value))
	for step := range strings.SplitSeq(args[1], ".") {
		value = jsonStep(value, step)
	}
	got := "absent"
	if value != nil {
		got = fmt.Sprint(value)
	}
	equal := got == args[2]
	if number, ok := value.(float64); ok && len(args) == 4 {
		want, errWant := strconv.ParseFloat(args[2], 64)
		within, errWithin := strconv.ParseFloat(args[3], 64)
		ts.Check(errors.Join(errWant, errWithin))
		equal = math.Abs(number-want) <= within
	}
	if equal == negated {
		ts.Fatalf("%s is %s", args[1], got)
	}
}

func jsonStep(value any, step string) any {
	if object, ok := value.(map[string]any); ok {
		return object[step]
	}
	list, ok := value.([]any)
	if ok && step == "#" {
		return float64(len(list))
	}
	field, want, byField := strings.Cut(step, "=")
	for i, item := range list {
		if strconv.Itoa(i) == step || byField && fmt.Sprint(jsonStep(item, field)) == want {
			return item
		}
	}
	return nil
}
