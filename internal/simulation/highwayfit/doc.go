package highwayfit

// # Method
//
//  1. Direct solution. Each class gets a cumulative curve of 8 points from its observed speeds, whose mean
//     and spread are corrected in five rounds.
//  2. Screening. tau, min_gap, sigma, accel, lc_speed_gain and lc_keep_right each run at three levels,
//     three times, in the busiest quarter of an hour. Those that change exit flow or travel time
//     (Kruskal-Wallis, 5%) join the search.
//  3. Genetic search from the direct solution: --population 30, --generations 15, crossover 0.7 and
//     mutation 0.3. Its winner must beat the direct solution on four other seeds.
//  4. Judgement on five fresh seeds. A calibration-gap warning names an unseen mean speed over 3% out, a
//     failed Kolmogorov-Smirnov test, or a GEH of 3.
//
//	fitness = 20·exp(−5·MER at entry) + 30·exp(−5·MER at exit) + 50·exp(−5·RSR)
//
// MER is the mean relative error of the intervals' light and heavy counts. RSR sums the gaps between
// cumulative speed curves that exceed 1.36·√((n₁ + n₂)/(n₁·n₂)), averaged over the classes. Without exit,
// the rest is scaled to 100. The fitness is flat once every gap passes, so unlike Samboni's, the search
// also charges for error in mean speed, for the largest gap, and for leaving default behaviour. Counts are
// fed in as demand, so a good GEH does not show that the drivers are right, and a link that never queued
// says nothing of capacity.
//
// Export and verification use only the mean and deviation of a class's speed curve.
