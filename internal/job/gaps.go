package job

import (
	"cmp"

	"gonum.org/v1/gonum/stat"

	"retime/internal/capacity/priority"
	"retime/internal/format/table"
	"retime/timing"
)

// GapSurvey is what surveys at junctions without signals measured. Times are in seconds, and nil
// where nothing was surveyed.
type GapSurvey struct {
	Sites []GapSite
	// CriticalGap and FollowUp are the means of the sites.
	CriticalGap, FollowUp *float64
	RightTurns            *RightTurnWeight
	Notes
}

// GapSite is one junction of a survey.
type GapSite struct {
	ID string
	// Accepted and Rejected count gaps.
	Accepted, Rejected    *float64
	CriticalGap, FollowUp *float64
}

// RightTurnWeight is the share of the major road's right turns that minor traffic waits for.
type RightTurnWeight struct{ Measured, Peak float64 }

// SurveyGaps reads sheets of gaps and headways. rightTurns is nil, or the three counts of
// [priority.RightTurnWeight].
func SurveyGaps(sheets []*table.Sheet, rightTurns []int) (*GapSurvey, error) {
	surveys, unread, err := priority.ReadSurveys(sheets)
	if err != nil {
		return nil, err
	}
	result := &GapSurvey{}
	if len(unread) > 0 { // one of them may be a misnamed count
		result.Notes = result.Assume(timing.Say("these columns are not read: %s", SomeOf(unread)))
	}
	var criticals, followUps []float64
	for _, s := range surveys {
		site, err := measureGaps(s)
		if err != nil {
			return nil, timing.Problem("site %s: %w", cmp.Or(s.Site, "1"), err)
		}
		result.Sites = append(result.Sites, site)
		if site.CriticalGap != nil {
			criticals = append(criticals, *site.CriticalGap)
		}
		if site.FollowUp != nil {
			followUps = append(followUps, *site.FollowUp)
		}
	}
	result.CriticalGap = meanIfAny(criticals)
	result.FollowUp = meanIfAny(followUps)
	if n := rightTurns; n != nil {
		measured, peak, err := priority.RightTurnWeight(float64(n[0]), float64(n[1]), float64(n[2]))
		if err != nil {
			return nil, err
		}
		result.RightTurns = &RightTurnWeight{measured, peak}
	}
	return result, nil
}

func measureGaps(s *priority.Survey) (GapSite, error) {
	site := GapSite{ID: s.Site}
	if s.Gaps != nil {
		critical, err := priority.CriticalGap(s.Gaps)
		if err != nil {
			return site, err
		}
		cumulative := priority.Cumulate(s.Gaps)
		site.Accepted = &cumulative[len(cumulative)-1].Accepted
		site.Rejected = &cumulative[0].Rejected
		site.CriticalGap = &critical
	}
	if s.Headways != nil {
		followUp, err := priority.FollowUp(s.Headways)
		if err != nil {
			return site, err
		}
		site.FollowUp = &followUp
	}
	return site, nil
}

func meanIfAny(values []float64) *float64 {
	if len(values) == 0 {
		return nil
	}
	return new(stat.Mean(values, nil))
}
