// Package timing times one traffic signal: clearances, pedestrian times, cycle,
// splits, validation and delay.
//
// A [Signal] is a controller with the junctions that it runs and one period's
// traffic. Its phases run in rings, split by barriers; a stage plan is a single
// ring. A [Plan] gives each phase its time, and resolves to a [Timeline] of
// greens, yellows and reds on the common clock.
//
// [Design] makes a plan, [Validate] judges one, and [Evaluate] predicts how it
// performs. Traffic keeps to the right. The package does no I/O.
package timing
