package priority

import (
	"cmp"
	"slices"

	"retime/timing"
)

// GapCount is how often gaps of one length, or one class of lengths, were taken and refused.
type GapCount struct{ Gap, Accepted, Rejected float64 }

// Cumulate merges equal gaps and returns, for each length, the accepted gaps that were no
// longer and the rejected gaps that were no shorter.
func Cumulate(counts []GapCount) []GapCount {
	sorted := slices.SortedFunc(slices.Values(counts), func(a, b GapCount) int { return cmp.Compare(a.Gap, b.Gap) })
	var curve []GapCount
	for _, c := range sorted {
		if len(curve) == 0 || curve[len(curve)-1].Gap != c.Gap {
			curve = append(curve, GapCount{Gap: c.Gap})
		}
		curve[len(curve)-1].Accepted += c.Accepted
		curve[len(curve)-1].Rejected += c.Rejected
	}
	for i := 1; i < len(curve); i++ {
		curve[i].Accepted += curve[i-1].Accepted
		curve[len(curve)-1-i].Rejected += curve[len(curve)-i].Rejected
	}
	return curve
}

// CriticalGap is Raff's estimate: the length at which the two cumulative counts cross.
func CriticalGap(counts []GapCount) (float64, error) {
	curve := Cumulate(counts)
	if len(curve) == 0 || curve[0].Rejected == 0 || curve[len(curve)-1].Accepted == 0 {
		return 0, timing.Problem("the survey needs both accepted and rejected gaps")
	}
	excess := func(i int) float64 { return curve[i].Rejected - curve[i].Accepted }
	first := slices.IndexFunc(curve, func(c GapCount) bool { return c.Rejected <= c.Accepted })
	switch {
	case first < 0 || excess(0) < 0:
		return 0, timing.Problem("the counts of accepted and rejected gaps do not cross; use narrower classes, or survey a wider range of gaps")
	case excess(first) == 0:
		// The curves may run together for a stretch; take its middle.
		last := first
		for last+1 < len(curve) && excess(last+1) == 0 {
			last++
		}
		return (curve[first].Gap + curve[last].Gap) / 2, nil
	}
	before := first - 1
	return curve[before].Gap + (curve[first].Gap-curve[before].Gap)*excess(before)/(excess(before)-excess(first)), nil
}

// HeadwayCount is how often queued drivers followed each other into a gap at one headway.
type HeadwayCount struct{ Headway, Count float64 }

// FollowUp is the mean headway.
func FollowUp(counts []HeadwayCount) (float64, error) {
	var sum, n float64
	for _, c := range counts {
		sum += c.Headway * c.Count
		n += c.Count
	}
	if n == 0 {
		return 0, timing.Problem("the survey has no follow-up headways")
	}
	return sum / n, nil
}

// RightTurnWeight returns the share of major right turns for which minor drivers wait
// (Andrade's equation 4.1), and the value that he adopts for the peak, halfway to the default.
// The arguments count turners who gave no signal, who signalled and were waited for all the
// same, and who signalled and were trusted.
func RightTurnWeight(unsignalled, ignored, trusted float64) (measured, peak float64, err error) {
	all := unsignalled + ignored + trusted
	if all == 0 {
		return 0, 0, timing.Problem("the survey has no right turns")
	}
	measured = (unsignalled + ignored) / all
	return measured, (measured + defaultRightTurnWeight) / 2, nil
}
