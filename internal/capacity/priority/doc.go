package priority

// # Ranks, waits and practical capacity
//
// Rank 1 is the major through and right, rank 2 the major left and minor right, rank 3 the minor through,
// and rank 4 the minor left, which is rank 3 at a T. Practical capacity is C − 3600/tolerable wait in the
// German method, and 0.85·C in the English. The reserve scale is that of HCM 1985, since those two have
// none of their own.
//
// Wait is the steady-state 3600·(1 − g)/(C − v). It has no value at capacity, and is an upper bound (g =
// 0) in a shared lane and outside the German method. Delay and Queue (95th percentile) are the HCM's over
// 15 minutes, at the chosen method's capacity. A lane with no capacity is given one vehicle an hour for
// these, to keep them finite.
//
// The German table has no row for merging into or crossing a two-way road. The one-way merge and the left
// turn stand in.
//
// A junction with no sign, with priority on three approaches, or with two minor approaches on one side is
// not evaluated. An all-way stop has up to three lanes on an approach.
//
// # Gap survey
//
// The critical gap is where the accepted gaps up to t equal the rejected gaps from t up (Raff). The
// right-turn weight is the share of major right turns that gave no signal or were waited for; the value
// for the peak lies halfway between that and 50%.
//
// # Differences from the sources
//
//   - Andrade rounds two terms to three decimals, and prints 857 veh/h at V = 200. Here: Exact: 859.04.
//   - His equation 2.7 leaves open which flow enters g at rank 3. Here: The whole conflicting flow, which
//     gives the lower capacity.
//   - His equation 3.36 calls the total wait s/veh. Here: It is vehicle-seconds an hour; the mean wait is
//     that over v.
//   - His English table prints 8 s for curve C, and loses one cell. Here: 6 s for both.
//   - His American table gives −1 s for a sharp angle and omits the acceleration lane. Here: −0.5 s and −1
//     s, as HCM 1985 is usually quoted; not confirmed.
//   - HCM 7's exhibits and its worked examples differ on the flows that a minor left and through meet.
//     Here: The examples' form, which is that of HCM 6.
//   - Synchro charges nothing to through traffic behind a major left turn. Here: The HCM's delay is
//     charged, so a junction's mean is a little higher.
