package calibration

// # Targets
//
// One set of drivers is fitted to the through lanes of the chosen junctions and periods, weighted by flow.
// Each lane is tried alone, under a queue that never clears, at its own speed and today's green. Above 32
// lane groups, a sample stands for them in the targets.
//
//   - capacity of a lane. Met by: the targets below. It comes first where they conflict. Warned of beyond: 4%;
//     at one lane, GEH 5.
//   - saturation_flow, from the fourth car on. Met by: tau; where that would be under the step, a tighter
//     queue. Warned of beyond: 4%.
//   - start_loss. Met by: accel. Warned of beyond: 1 s.
//   - yellow_used: yellow and all-red, less the end loss. Met by: on_yellow, in whole seconds and never
//     into the red. The start loss makes up the rest. Warned of beyond: 1 s.
//   - heavy_pcu. Met by: The heavy vehicle's tau. Warned of beyond: 0.25.
//   - travel_time, on links that state one or have --runs. Met by: speed_factor. Warned of beyond: 15%.
//
// Flows are those of cars going straight on: heavy vehicles and turns are taken out of the study's figure,
// since SUMO slows for them itself. A type of driver belongs to a vehicle, so lanes that differ from the
// mean keep their difference, which is listed. Turning lanes are not fitted.
//
// # Limits
//
//   - A green that passes nearly all that an approach holds also depends on how cars enter it. State a
//     length that holds its queue.
//   - Drivers use no more yellow than the shortest one allows. Where a study counts on nearly all of it,
//     they start faster instead.
