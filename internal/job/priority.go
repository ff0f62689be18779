package job

import (
	"retime/internal/capacity/priority"
	"retime/internal/capacity/street"
	"retime/internal/rule"
	"retime/timing"
)

// Unsignalled is how a period's junctions without signals perform.
type Unsignalled struct {
	Period    Period
	Junctions []*priority.Result
	// Controls set signs against a designed signal, if that was asked for.
	Controls []street.Control
	Notes
}

// JudgeSigns evaluates the chosen junctions without signals. With againstSignal it also sets signs
// against a designed signal, at those and at the signals that --only names.
func (j *Job) JudgeSigns(p Period, o street.Options, againstSignal bool) (*Unsignalled, error) {
	namesSignals := againstSignal && j.Choice.Only != nil
	if len(j.Periods[0].Unsignalised) == 0 && !namesSignals {
		return nil, timing.Problem("%s has no junction without signals among those chosen\n"+
			"Mark one with `control: priority`, or try signs at a signal with --signal --only ID", j.Path)
	}
	result := street.Priority(j.Study, p.Part(), o)
	u := &Unsignalled{Period: p, Junctions: result.Priority, Notes: Notes{}.Add(result.Findings, result.Assumptions)}
	if againstSignal {
		compared := street.CompareControl(j.Study, p.Part(), j.Choice.Only, o)
		u.Controls = compared.Controls
		u.Notes = u.Add(compared.Findings, compared.Assumptions)
	}
	u.Notes = u.Add(j.FindingsWithoutSignals(p), nil)
	return u, nil
}

// RatedMovement is one movement that gives way, and belongs to no study.
type RatedMovement struct {
	Method priority.Method
	Gaps   priority.Gaps
	Lane   priority.Lane
	Notes
}

// UsualMethod rates a movement for which no method is given.
const UsualMethod = priority.German

// RateMovement finds the capacity and delay of a flow that gives way to a conflicting one, both in veh/h.
func RateMovement(method priority.Method, flow, conflicting float64, gaps priority.Gaps) RatedMovement {
	var notes Notes
	if method == "" {
		method = UsualMethod
		notes = notes.Assume(timing.Say("the method is the German one"))
	}
	gaps = method.Complete(gaps)
	if gaps.FollowUp > gaps.Critical {
		notes = notes.warn(timing.Finding{Rule: rule.OutOfRange, Value: gaps.FollowUp, Limit: gaps.Critical,
			Message: timing.Say("the follow-up time is longer than the critical gap; have the two been swapped?")})
	}
	return RatedMovement{method, gaps, method.Rate(flow, conflicting, gaps), notes.Assume(method.StandIns()...)}
}
