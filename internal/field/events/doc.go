package events

// # Measures
//
//   - Green, split: From event code 1 to code 7 or 8, and to code 11. A green with no end is left out.
//   - Cycle, offset: The time between local zeros, and their time since midnight modulo the cycle. Without
//     them, the yellows of the steadiest phase. A cycle is in step if it keeps both, with no preemption or
//     transition.
//   - Gap-outs, max-outs, force-offs: Codes 4, 5 and 6, as logged.
//   - Volume: Code 82 on the count channels. It is the flow served, not the demand.
//   - Arrivals on green: Advance detections + distance / speed − latency, from code 1 to 8. As in Oregon's
//     atspm, those before the log first shows the light are not on green; a warning gives the share
//     without them if it differs by 2 points. A queue over the detector spoils it.
//   - Platoon ratio, wait: Share on green / share of time green; the mean wait for green, which ignores
//     the queue.
//   - Split failure: A phase's presence channels, merged, are on for 80% of the green and of the first 5 s
//     of red. A missing on or off is put halfway.
//   - Saturation flow: 3600 × vehicles after the fourth / their time, in queues of eight or more that
//     start within 6 s. A headway of 3.5 s ends a queue (5 s among the first four); the flows at 3 and 5 s
//     show how much that matters.
//
// Nothing is measured in or across a gap: five minutes of silence, or 30 s and more that outlast the 200
// events on either side. The same holds where the clock is set, power is lost, or a time is logged twice,
// as when summer time ends. A detector is faulty if it never fires, stays on for 15 minutes, or misses 20
// vehicles that the other channels say it should have seen. Tables name it beside the result.
//
// # Link Pivot
//
// --pivot sets offsets by Link Pivot. It folds each approach's arrivals and greens into one cycle, and
// finds for each link the shift that brings most onto green, both ways; --bias weighs outbound traffic.
// The flow model corrects its prediction for platoons that change shape. A link keeps its offset unless 2%
// of its traffic gains, or if a direction lacks working advance detectors or ten cycles in step. Locked
// signals stay. It refuses a street that runs another cycle or offset than the plan's. The result is an
// ordinary validated plan.
//
// # Before and after
//
// --before pairs whole quarters of an hour on the same weekday and time, with the same working detectors.
// Intervals are Student's, over days or, with under three, over quarters of an hour. They are widened for
// the number of rows, so that chance marks none of them 19 times in 20.
