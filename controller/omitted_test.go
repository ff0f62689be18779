package controller_test

import (
	"slices"
	"testing"

	"retime/controller/internal/mib"
	"retime/timing"
)

// omitPhase1 lets the turns of phase 1 go with phase 6 too, and gives its time to phase 2.
func omitPhase1(r *rig) {
	period := &r.targets[0].Periods[0]
	signal := *period.Signal
	signal.Junctions = slices.Clone(signal.Junctions)
	junction := &signal.Junctions[0]
	junction.Approaches = slices.Clone(junction.Approaches)
	approach := junction.Approach(timing.West)
	approach.Lanes = slices.Clone(approach.Lanes)
	approach.Lanes[0].Turns = []timing.LaneTurn{{Turn: timing.Left, Protected: []timing.PhaseID{"1"}, Permitted: []timing.PhaseID{"6"}}}
	period.Signal = &signal

	plan := r.plan()
	plan.Phase("2").Split += plan.Phase("1").Split
	plan.Phases = slices.DeleteFunc(plan.Phases, func(t timing.PhaseTime) bool { return t.ID == "1" })
	plan.Sequence[0][0] = []timing.PhaseID{"2"}
}

func TestAPhaseThatIsLeftOutIsOmittedInItsPatternOnly(t *testing.T) {
	for _, k := range []kind{viaNTCIP, viaModbus, viaSpare} {
		t.Run(k.name, func(t *testing.T) {
			r := newRig(t, k, west).onlyAM()
			u, pattern := r.units[0], 1
			if k.config.NoTransactions {
				pattern = r.targets[0].SparePattern
			}
			omitPhase1(r)
			r.push(plain)
			wantNumbers(t, u, set(mib.SplitMode, mib.ModeOmitted, pattern, 1), set(mib.SplitTime, 0, pattern, 1),
				set(mib.SplitMode, mib.ModeMaxRecall, 2, 1), set(mib.FreeStatus, mib.NotFree))
			r.rollback()
			r.wantUnchanged()
		})
	}
}

func TestADeviceWithoutSplitModesCannotOmitAPhase(t *testing.T) {
	r := newRig(t, viaPLC, west).onlyAM()
	omitPhase1(r)
	r.wantRefusal(plain, "phase-not-planned")
}
