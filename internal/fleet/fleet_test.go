package fleet

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"retime/controller"
	"retime/internal/job"
	"retime/internal/testenv"
)

// morningWithoutPattern is one period of a study that has no controller addresses and no patterns.
func morningWithoutPattern(t *testing.T) *job.Job {
	t.Helper()
	path := filepath.Join(testenv.Root(), "testdata", "pair.yaml")
	choice := job.Choice{Period: "am"}
	s, err := job.Read(path, choice)
	if err != nil {
		t.Fatal(err)
	}
	j, err := job.Choose(s, path, choice)
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func TestARehearsalLeavesNoTrace(t *testing.T) {
	j := morningWithoutPattern(t)
	state := filepath.Join(t.TempDir(), "state")
	p, err := PreparePush(t.Context(), j, Access{StateDir: state}, PushOptions{})
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	p.Apply(t.Context())
	if p.Outcome != Stored || p.Rehearsal == nil || p.Err != nil {
		t.Fatalf("outcome %q, rehearsal %v, error %v", p.Outcome, p.Rehearsal, p.Err)
	}
	if pattern := j.Periods[0].Pattern; pattern != 0 {
		t.Errorf("the job's period now has pattern %d", pattern)
	}
	for _, period := range j.Study.Periods {
		if period.Pattern != 0 {
			t.Errorf("the study's period %s now has pattern %d", period.ID, period.Pattern)
		}
	}
	if _, err := os.Stat(state); err == nil {
		t.Error("it made a journal")
	}
}

func TestOnlyAReadyPushIsApplied(t *testing.T) {
	for _, want := range []Outcome{DryRun, Refused} {
		p, err := PreparePush(t.Context(), morningWithoutPattern(t), Access{}, PushOptions{DryRun: want == DryRun})
		if err != nil {
			t.Fatal(err)
		}
		if want == Refused {
			p.Decline(errors.New("the user said no"))
		}
		p.Apply(t.Context())
		p.Close()
		if p.Outcome != want || p.Standings[0].State != StateDiffers || !errors.Is(p.Err, errNotReady) {
			t.Errorf("%s: outcome %q, state %q, error %v", want, p.Outcome, p.Standings[0].State, p.Err)
		}
	}
}

func TestAnAddressFindsItsTransport(t *testing.T) {
	f := newFleet(Access{})
	for address, want := range map[string]string{
		" NTCIP://localhost:16101":                 "ntcip://127.0.0.1:16101",
		"modbus://localhost?timeout=1s":            "modbus://127.0.0.1:502?unit=1",
		"modbus+rtutcp://127.0.0.1:15041?unit=7":   "modbus+rtutcp://127.0.0.1:15041?unit=7",
		"modbus+rtu://no-such-port?unit=2&map=plc": "modbus+rtu://no-such-port?unit=2",
	} {
		e, err := f.transportOf(address).parse(address)
		if err != nil || e.name() != want {
			t.Errorf("%q gives %q and %v, want %q", address, e.name(), err, want)
		}
	}
	const unknown = "bacnet://127.0.0.1"
	_, err := f.transportOf(unknown).parse(unknown)
	for _, p := range protocols {
		for _, scheme := range p.schemes {
			if err == nil || !strings.Contains(err.Error(), scheme+"://") {
				t.Errorf("the error for an unknown scheme does not offer %s: %v", scheme, err)
			}
		}
	}
}

func TestACityThatIsDownFitsTheScreen(t *testing.T) {
	standings := make([]Standing, 200)
	for i := range standings {
		standings[i] = Standing{Signal: fmt.Sprint(i), Err: errors.New("refused")}
	}
	standings[199].Err = controller.ErrUnreachable
	err := controllerErrors(standings)
	text := err.Error()
	if strings.Count(text, "\n") != 10 || !strings.Contains(text, "21 and 178 more") {
		t.Errorf("error is %v", err)
	}
	if !errors.Is(err, controller.ErrUnreachable) {
		t.Error("an error that is not spelled out was lost")
	}
}
