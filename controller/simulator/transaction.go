package simulator

import (
	"fmt"
	"maps"
	"slices"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
)

// transaction is the state machine of dbCreateTransaction (NTCIP 1201 v03).
type transaction struct {
	state   int
	owner   string // a community, not an address
	buffer  []mib.Setting
	verdict int
	message string
}

// writer is who sends a write.
type writer struct {
	community     string
	administrator bool
}

// write applies all of some settings or none. It returns the place, from 1, of the one at
// fault, or zero if the fault is with the request as a whole.
func (c *Controller) write(w writer, settings []mib.Setting) (int, error) {
	t := &c.transaction
	for i, s := range settings {
		if err := c.check(s); err != nil {
			return i + 1, err
		}
		switch class := mib.Find(s.Key.Object).Class; {
		case s.Key.Object == mib.Transaction:
			if t.state != mib.StateNormal && t.state != mib.StateVerify && w.community != t.owner && !w.administrator {
				return 0, errGeneral
			}
			if !slices.Contains(nextStates[t.state], int(s.Value.Number)) {
				return i + 1, errState
			}
		case class == mib.Command:
		case t.state == mib.StateNormal:
			if class == mib.Critical && !c.config.NoTransactions {
				return i + 1, errGeneral
			}
		case t.state != mib.StateTransaction || w.community != t.owner:
			return 0, errGeneral
		}
	}
	command := 0
	for _, s := range settings {
		switch {
		case s.Key.Object == mib.Transaction:
			command = int(s.Value.Number)
		case t.state == mib.StateTransaction && mib.Find(s.Key.Object).InDatabase():
			t.buffer = append(t.buffer, s)
		default:
			c.store([]mib.Setting{s})
		}
	}
	if command != 0 {
		c.moveTransaction(w, command)
	}
	return 0, nil
}

var nextStates = map[int][]int{
	mib.StateNormal:      {mib.StateTransaction},
	mib.StateTransaction: {mib.StateNormal, mib.StateVerify},
	mib.StateDone:        {mib.StateNormal, mib.StateTransaction},
}

func (c *Controller) moveTransaction(w writer, to int) {
	t := &c.transaction
	switch {
	case t.state == mib.StateNormal:
		*t = transaction{owner: w.community}
	case to == mib.StateNormal && t.state == mib.StateDone && t.verdict == mib.VerifyPassed:
		c.store(t.buffer)
	}
	if t.state = to; to == mib.StateNormal {
		t.buffer = nil
	} else {
		t.verdict, t.message = mib.VerifyNotDone, ""
	}
}

func (c *Controller) finishVerify() {
	t := &c.transaction
	t.state, t.verdict, t.message = mib.StateDone, mib.VerifyFailed, c.inconsistency(t.buffer)
	if t.message == "" {
		t.verdict, t.message = mib.VerifyPassed, "NO VERIFICATION ERROR"
	}
}

// inconsistency runs the checks of NTCIP 1202 v02 Annex B on the database as some settings
// would leave it. As in the standard, none concerns cycle, offset, splits or yellow.
func (c *Controller) inconsistency(settings []mib.Setting) string {
	db := maps.Clone(c.db)
	for _, s := range settings {
		db[s.Key] = s.Value
	}
	enabled := asc.Enabled(db)
	for _, phase := range enabled {
		for _, other := range mib.Listed(db, mib.Concurrency, phase) {
			switch {
			case !slices.Contains(enabled, other):
			case db.Int(mib.PhaseRing, other) == db.Int(mib.PhaseRing, phase):
				return fmt.Sprintf("PHASE %02d CONCURRENCY FAULT", phase)
			case !asc.Concurrent(db, phase, other):
				return fmt.Sprintf("PHASE %02d MUTUAL FAULT", phase)
			}
		}
	}
	for n := 1; n <= db.Int(mib.MaxSequences); n++ {
		if n > 1 && blankSequence(db, n) {
			continue
		}
		if fault := sequenceFault(db, n); fault != "" {
			return fmt.Sprintf("SEQ %02d %s", n, fault)
		}
	}
	return ""
}

func sequenceFault(db mib.Database, n int) string {
	enabled, group := asc.Enabled(db), asc.Groups(db)
	for ring := 1; ring <= db.Int(mib.MaxRings); ring++ {
		order := mib.Listed(db, mib.SequenceData, n, ring)
		var groups []int
		for i, phase := range order {
			switch {
			case slices.Contains(order[:i], phase):
				return "SAME PHASE FAULT"
			case !slices.Contains(enabled, phase):
				continue
			case db.Int(mib.PhaseRing, phase) != ring:
				return fmt.Sprintf("RING %d FAULT", ring)
			}
			groups = append(groups, group[phase])
		}
		if slices.ContainsFunc(enabled, func(p int) bool { return db.Int(mib.PhaseRing, p) == ring && !slices.Contains(order, p) }) {
			return fmt.Sprintf("RING %d PHS OMITTED", ring)
		}
		if groups = slices.Compact(groups); len(groups) != len(slices.Compact(slices.Sorted(slices.Values(groups)))) {
			return "RING SEQ FAULT"
		}
	}
	if _, ok := asc.Sequence(db, n, func(int) bool { return true }); !ok {
		return "CG SEQ FAULT"
	}
	return ""
}
