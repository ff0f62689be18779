package street

// # Editions
//
//   - hcm6. Running time: As above. Levels A to E need a speed above: 80, 67, 50, 40 and 30 % of Sfo, as
//     its table rounds them.
//   - hcm2010. Running time: No parking term, and no floor at the limit. Levels A to E need a speed above:
//     85, 67, 50, 40 and 30 %.
//   - hcm2000. Running time: Its table, by class, speed and length. Levels A to E need a speed above:
//     Fixed speeds for the class.
//
// # Pedestrians and cyclists
//
// The wait at a crossing is (C − g)²/2C, where g is its walk plus 4 s of flashing, or else the parallel
// green. Side street is the wait to carry on, and Across that to cross the corridor. Sidewalk, corner and
// crosswalk space are for each person, and need the pedestrian counts. Right turns on red, refuge islands,
// pedestrian platoons mid-block and bicycle queues are left out.
//
// # Reliability
//
// --reliability runs 500 scenarios (--scenarios, --seed), each the peak 15 minutes of one day, through the
// flow model. The travel time index is travel time over that at the base speed; its mean, median, 80th and
// 95th percentile are given, and the share under 2.5. With --plan, the present timing meets the same days.
// Weather and incidents change speed and saturation flow by the factors of HCM 6 chapter 17, which are
// American.
//
// # Differences from the sources
//
//   - Samboni's spacing factor floors L at 122 with L in feet, and his running time omits L. Here: 400 ft,
//     and L/Sf, as in his own worksheets.
//   - His worksheets have over 100 % arriving on green, negative stop rates and negative overflow delay.
//     Here: Arrivals come from a flow profile, and none of the three can leave its range. His delays are
//     therefore not reproduced.
//   - They charge 0.15 s of access delay to a segment, even without access points. Here: The table's value
//     for each point.
//   - He labels his model's speed as the base speed. Here: It is Sf; the base speed would miss his times
//     by up to 3.85 s.
//   - He grades W-3 Norte by video as C. Here: B: 45.90 km/h is 67.2 % of the base.
//   - His fit uses 764 of 1031 cars, and does not say which. Here: His coefficients are kept. All 1031
//     give 5.59, 64.93 and −0.044 (street fit --keep-outliers).
//   - The lecture notes invert the limit on the spacing factor, multiply flow by lanes, flip a sign in the
//     cross-section term and convert several coefficients wrongly. Here: The forms above, in the manual's
//     units, which reproduce the notes' own tables.
//   - They join segments' scores by three times a square root. Here: A cube root, which returns a lone
//     segment's own score.
//   - The factor for traffic has no value above 52.8·N·Sf, and the start-up term grows without bound on a
//     short link. Here: Held at 2, with a warning; held at its value for 150 ft.
