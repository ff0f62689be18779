package drivers

import (
	"cmp"
	"math"
	"slices"

	"retime/coordination"
	"retime/timing"
)

// Discharge is how a standing queue leaves one lane.
type Discharge struct {
	Flow      float64 // saturation flow, in vehicles an hour of green
	StartLoss float64 // s
	// Extension is the effective green that follows the end of the displayed one, in seconds.
	Extension float64
}

// Served returns the vehicles that leave in a green of some seconds.
func (d Discharge) Served(green float64) float64 {
	return d.Flow / hour * max(green-d.StartLoss+d.Extension, 0)
}

// Lane is a through lane as drivers meet it, in metres and seconds. Its flow is that of cars going straight on.
type Lane struct {
	Discharge
	// Green and Yellow are whole seconds, as a run with steps of one second shows them.
	Green, Yellow float64
	Speed         float64
	Spacing       float64 // the length of queue that a car takes
	// varied says that it stands for lanes of many greens. A green passes whole vehicles, so a prediction then
	// takes in a second to either side, lest drivers be fitted to the luck of one length.
	varied bool
}

// Group is a lane group of a study, and one of its lanes.
type Group struct {
	Lane
	ID    timing.LaneGroupID
	Name  string
	Count int
	// Volume is in vehicles an hour, and Cycle in seconds.
	Volume, Cycle float64
	// Weight is how much it counts in a mean.
	Weight float64
	// Travel is the running time from the junction upstream, in seconds, where the study gives it.
	Travel float64
	// From is that junction. Length is the link's, in metres, if Travel was measured and not at the limit.
	From   string
	Length float64
	// Estimated says that the study states no saturation flow.
	Estimated bool
	Period    string // for a caller that gathers the groups of several
}

// Street is what drivers are fitted to.
type Street struct {
	// Lane is the mean of the study's, weighted by flow.
	Lane
	HeavyPCU, HeavySpacing float64
	// LongestOnYellow is for how many seconds drivers may ignore every yellow, and still not meet its red.
	LongestOnYellow float64
}

const (
	hour = 3600
	// The timing of a study that has no lanes to go by, in seconds.
	usualGreen, usualYellow = 30, 3
	// A green outside these limits is tried at the limit, in seconds.
	shortestGreen, longestGreen = 5, 120
	// What a turn takes of a through car's green, where a stated flow has it built in (HCM chapter 19).
	leftEquivalent, rightEquivalent = 1.05, 1.18
)

// Groups lists the signalled lane groups that carry through traffic or, if there are none, any traffic.
// Greens are those of today's timing, or of a design where there is none, and never those of a plan on trial.
func Groups(n *coordination.Network) []Group {
	var through, turning []Group
	for _, s := range n.Signals {
		plan := s.Present
		if plan == nil && len(s.Phases) > 0 {
			plan = timing.Design(s, n.Standard, timing.DesignOptions{}).Plan
		}
		if plan == nil || plan.Cycle <= 0 {
			continue
		}
		line := timing.NewTimeline(s, plan)
		for _, st := range timing.Streams(s, n.Standard) {
			g, ok := newGroup(s, &st, line, n.Standard)
			switch {
			case ok && st.Group.Turns[st.Main].Turn == timing.Through:
				through = append(through, g)
			case ok:
				turning = append(turning, g)
			}
		}
	}
	if totalWeight(through) == 0 && totalWeight(turning) > 0 || len(through) == 0 {
		return turning
	}
	return through
}

func newGroup(s *timing.Signal, st *timing.Stream, line *timing.Timeline, std *timing.Standard) (Group, bool) {
	if len(st.Group.Turns) == 0 || st.SaturationFlow <= 0 {
		return Group{}, false
	}
	main := st.Group.Turns[st.Main].Turn
	i := slices.IndexFunc(line.Turns, func(t timing.TurnLights) bool { return t.Group == st.ID && t.Turn == main })
	if i < 0 || line.Turns[i].Free || len(line.Turns[i].Greens) == 0 {
		return Group{}, false
	}
	green := slices.MaxFunc(line.Turns[i].Greens, func(a, b timing.Green) int { return cmp.Compare(a.Length, b.Length) })
	if green.Length >= line.Cycle {
		return Group{}, false
	}
	effective := s.EffectiveGreen(st.Group, green, line.Cycle, std)
	cycle := float64(line.Cycle.Seconds())
	shown := float64(green.Length.Seconds())
	startLoss := math.Remainder(float64(effective.Start-green.Start.Seconds()), cycle)
	junction := slices.IndexFunc(s.Junctions, func(j timing.Junction) bool { return j.ID == st.ID.Junction })
	count := max(st.Group.Count, 1)
	travel := 0.0
	if st.Approach.From != "" {
		travel = float64(st.Approach.TravelTime)
	}
	return Group{
		ID: st.ID, Name: st.ID.Bound.Bound() + " " + st.Group.Name(), Count: count, Cycle: cycle,
		Volume: float64(st.Flow), Weight: float64(st.Flow), Travel: travel, From: st.Approach.From, Estimated: st.Group.SaturationFlow <= 0,
		Lane: Lane{
			Discharge: Discharge{
				Flow:      float64(st.SaturationFlow) * carsPerVehicle(st, std) / float64(count),
				StartLoss: startLoss,
				Extension: float64(effective.Length) + startLoss - shown,
			},
			Green:   clamp(math.Round(shown), shortestGreen, longestGreen),
			Yellow:  max(math.Round(float64(green.Yellow.Seconds())), 1),
			Speed:   speedOf(st.Approach, std),
			Spacing: float64(cmp.Or(s.Junctions[junction].CarLength, std.CarLength)),
		},
	}, true
}

// speedOf is the limit that a scenario gives an approach.
func speedOf(a *timing.Approach, std *timing.Standard) float64 {
	if a.From != "" && a.Length > 0 && a.TravelTime > 0 {
		return float64(a.Length) / float64(a.TravelTime)
	}
	return float64(cmp.Or(a.Speed, std.AssumedSpeed))
}

// carsPerVehicle takes heavy vehicles and turns out of a saturation flow, since SUMO slows for them itself.
func carsPerVehicle(st *timing.Stream, std *timing.Standard) float64 {
	var heavy, turns float64
	for i, t := range st.Turns {
		turn := st.Group.Turns[i].Turn
		share := 0.0
		switch {
		case st.Flow > 0:
			share = float64(t.Flow / st.Flow)
		case i == st.Main:
			share = 1
		}
		if m := st.Approach.Movement(turn); m != nil {
			heavy += share * m.HeavyPercent / 100
		}
		switch {
		case turn.Leftward():
			turns += share * (leftEquivalent - 1)
		case turn.Rightward():
			turns += share * (rightEquivalent - 1)
		}
	}
	return (1 + heavy*(std.HeavyPCU-1)) * (1 + turns)
}

func totalWeight(groups []Group) (total float64) {
	for _, g := range groups {
		total += g.Weight
	}
	return total
}

// Weights are the groups' shares of the traffic. Without any traffic, they are equal.
func Weights(groups []Group) []float64 {
	total := totalWeight(groups)
	weights := make([]float64, len(groups))
	for i, g := range groups {
		weights[i] = 1 / float64(len(groups))
		if total > 0 {
			weights[i] = g.Weight / total
		}
	}
	return weights
}

// NewStreet averages lane groups, since a type of driver belongs to a vehicle and not to a lane.
func NewStreet(groups []Group, std *timing.Standard) Street {
	if len(groups) == 0 {
		groups = []Group{{Lane: Lane{
			Discharge: Discharge{float64(std.BaseSaturationFlow), float64(std.StartLoss), float64(std.StartLoss)},
			Green:     usualGreen, Yellow: usualYellow, Speed: float64(std.AssumedSpeed), Spacing: float64(std.CarLength),
		}}}
	}
	s := Street{HeavyPCU: std.HeavyPCU, HeavySpacing: float64(std.HeavyLength), LongestOnYellow: math.Inf(1)}
	for i, weight := range Weights(groups) {
		g := groups[i]
		s.Flow += weight * g.Flow
		s.StartLoss += weight * g.StartLoss
		s.Extension += weight * g.Extension
		s.Green += weight * g.Green
		s.Yellow += weight * g.Yellow
		s.Speed += weight * g.Speed
		s.Spacing += weight * g.Spacing
		if weight > 0 {
			s.LongestOnYellow = min(s.LongestOnYellow, g.longestOnYellow())
		}
	}
	var scatter float64
	for i, weight := range Weights(groups) {
		scatter += weight * math.Abs(groups[i].Green-s.Green)
	}
	s.varied = scatter >= 1
	s.Green = math.Round(s.Green)
	s.Yellow = math.Round(s.Yellow)
	return s
}

// longestOnYellow leaves a fast driver who can no longer stop the time to reach the line before red.
func (l Lane) longestOnYellow() float64 {
	fast := l.Speed * (1 + 3*speedDeviation)
	return max(math.Floor(l.Yellow-brakingDistance(fast)/fast), 0)
}

func clamp(value, low, high float64) float64 { return min(max(value, low), high) }
