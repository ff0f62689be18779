package simulator

import (
	"testing"
	"time"

	"retime/controller/internal/mib"
)

// lit lets a change take hold, and returns for how many seconds of an 80 s cycle a phase shows a lamp.
func (b *bench) lit(lamp string, phase int) float64 {
	b.pass(160 * time.Second)
	halves := 0
	for range 160 {
		halves += b.number(lamp, 1) >> (phase - 1) & 1
		b.pass(500 * time.Millisecond)
	}
	return float64(halves) / 2
}

// Phase 8 of signal east has a split of 25 s, 5 s of clearance and a minimum green of 7 s.
func TestAPhaseRunsAsItIsCalled(t *testing.T) {
	mode := func(code int) mib.Setting { return set(mib.SplitMode, code, 1, 8) }
	for name, c := range map[string]struct {
		settings []mib.Setting
		vehicles []int
		green    float64
	}{
		"as programmed":       {green: 20},
		"no recall":           {settings: []mib.Setting{mode(2)}},
		"traffic":             {[]mib.Setting{mode(2)}, []int{8}, 20},
		"min recall":          {settings: []mib.Setting{mode(3)}, green: 7},
		"recall in the phase": {settings: []mib.Setting{mode(2), set(mib.PhaseOptions, 1|1<<6, 8)}, green: 7},
		"maximum inhibited":   {settings: []mib.Setting{set(mib.Maximum1, 10, 8)}, green: 20},
		"maximum 1":           {settings: []mib.Setting{set(mib.Maximum1, 10, 8), set(mib.MaximumMode, 2)}, green: 10},
		"pattern's maximum 2": {settings: []mib.Setting{set(mib.Maximum2, 12, 8), set(mib.PatternOptions, 5, 1)}, green: 12},
	} {
		b := newBench(targets(t)[2])
		b.Enter(c.settings...)
		b.Detect(c.vehicles, nil)
		if got := b.lit(mib.Greens, 8); got != c.green {
			t.Errorf("%s: its green lasts %v s, want %v s", name, got, c.green)
		}
		b.want(t, set(mib.FlashStatus, mib.NotFlash), set(mib.AlarmStatus2, 0))
	}
}

func TestAWalkNeedsACall(t *testing.T) {
	b := newBench(targets(t)[0])
	recalled := b.lit(mib.Walks, 4)
	b.Enter(set(mib.SplitMode, mib.ModeMaxRecall, 1, 4))
	uncalled := b.lit(mib.Walks, 4)
	b.Detect(nil, []int{4})
	if pressed := b.lit(mib.Walks, 4); recalled != 7 || uncalled != 0 || pressed != 7 {
		t.Errorf("the walk lasts %v s on recall, %v s without a call and %v s with one", recalled, uncalled, pressed)
	}
	b.want(t, set(mib.PedestrianCalls, 0b1000, 1))
}

func TestOnlyStoredPatternsHaveRecalls(t *testing.T) {
	b := newBench(targets(t)[0])
	b.want(t, set(mib.SplitMode, mib.ModeMaxRecall, 2, 2), set(mib.SplitMode, mib.ModeNone, 3, 2))
	b.Enter(set(mib.PatternControl, mib.PatternFree))
	if side, main := b.lit(mib.Greens, 8), b.lit(mib.Greens, 2); side != 0 || main == 0 {
		t.Errorf("running free without calls, the side street has %v s and the main one %v s", side, main)
	}
}

func TestACalledPatternCountsFromItsSync(t *testing.T) {
	b := newBench(targets(t)[0])
	b.pass(30 * time.Second)
	b.Enter(set(mib.BackupTime, 600), set(mib.PatternControl, 1))
	b.want(t, set(mib.SyncStatus, 0))
	b.Enter(set(mib.SyncControl, 12))
	b.pass(5 * time.Second)
	b.want(t, set(mib.SyncStatus, 17))
	b.Enter(set(mib.SyncControl, 255))
	b.want(t, set(mib.SyncStatus, 35))
	b.pass(600 * time.Second)
	b.want(t, set(mib.SyncControl, 0))
}
