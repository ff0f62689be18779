package highway

// # Range
//
// An out-of-range warning names a free-flow speed outside the model's range, other than two or three
// lanes, signals under 3.2 km apart, over 25 % of heavy vehicles, lanes under 3 m, or a grade of 2 % or
// more. Truck equivalents for specific grades are not included. Where the curve would rise with flow
// (below 67 km/h for rural), the speed is refused.
//
// # Fitting a local curve
//
//  1. Cleaning drops motorcycles and missing or impossible records. With the columns date, rain and
//     holiday, it keeps only dry, ordinary Tuesdays to Thursdays; --any-day keeps the rest of the week
//     too.
//  2. Capacity. Speeds at flows from 1750 pc/h/ln (--cluster-from) are split in two by k-means. Capacity
//     is the highest flow of the faster group. If the slower is not 25 % slower, traffic never broke down,
//     and a warning says that this is only a lower bound.
//  3. Free-flow speed, breakpoint, speed at capacity and exponent (1 to 4) minimise the squared error in
//     speed of the uncongested records. With only heavy flows, the fit stops at capacity.
//
// # Differences from Samboni (2020)
//
//   - Prints a suburban breakpoint of 449 at 96 km/h. Here: 448, by his own equation.
//   - Gives the access term as 0.40 km/h for each point in a kilometre. Here: That is for each point in a
//     mile; 0.65 km/h.
//   - Puts the breakpoint at the foot of a parabola through the scatter of speeds. Here: Least squares.
//     His rule is shown as By scatter; on synthetic curves breaking at 622, 464 and 1400 it gives 616, 317
//     and 778.
//   - Proposes no levels, and his curves end below the HCM's density for F. Here: F means flow above
//     capacity.
//   - Fits the rural breakpoint to four of six sites; all six reverse its slope. Here: His line is kept,
//     with its range.
