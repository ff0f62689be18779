package counts

// # Known layouts
//
//   - JAMAR PetraPro; Miovision, wide: Start Time beside the turns, under From North or Southbound; a
//     sheet or block for each class.
//   - Miovision, long: dt_bin or Entry Direction, with a row for each class.
//   - GridSmart: R T L under Northbound. A blank is zero, and Unassigned is left out.
//   - Synchro (UTDF): DATE,TIME,INTID.
//   - Boston's form: 1L 1T 1R under E.B. on. Its hourly sheets are left out.
//
//   - A sheet such as Cars & Trucks adds only what its parts lack. Bikes, Peds, Adults and Kids are not
//     vehicles.
//   - An unknown class or turn is refused until it is explained, as in --read-as "Bank 1=truck".
//   - An approach with no direction, or with another's, keeps its name until --read-as "Elm St From
//     North=southwestbound".
//   - A hard left is L2. A bear left is L, and a plain left beside it L2; with all three, bear and plain
//     are added. Rights likewise.
//
// # Other layouts
//
// Each column of numbers is a movement, a class, a total that is checked, or left out by name. Where a
// movement has a total and only some classes, the rest are cars, and so is an Outros that the total
// includes. A table whose title is not understood, among tables of classes, is refused until --read-as
// explains it. If the first time has no counts and the last is whole hours later, times mark the ends of
// intervals.
//
// The order of day and month comes from a date that can be read only one way, a weekday in the same cell,
// or days that follow one another. Failing those, the UTDF layout is month-first, and Portuguese sheets
// and dotted dates are day-first. Anything else is refused until --dates says which.
//
// # Checks
//
//   - count-gap, short-count: Intervals or a busy movement are missing. No peak hour spans a gap. A break
//     between peak counts is only listed as assumed. An hour or more of zeros is taken as not counted.
//   - blank-count: Blanks among numbers are taken as zero. For a class, it warns only between counts of 10
//     or more.
//   - unlikely-count: An interval is over four times, or under a quarter of, its two nearest, and 50
//     vehicles off; or no count ever falls, as with running totals.
//   - duplicate-row: The same count appears twice, and is taken once. Two different numbers for one
//     interval are an error.
//   - skipped-row, summary-count: A row has no time, an interval does not fit the others, a table only
//     sums another, or a class such as Pesados equals the sum of others in four intervals of five.
//   - total-mismatch: A column or row of totals differs from the counts, with or without pedestrians and
//     bicycles. The counts are used.
//   - early-count: A count with no am or pm lies wholly in the small hours.
//   - count-imbalance: What leaves one junction and what reaches the next differ by over 10% and over 50
//     vehicles an hour, or by twice both in one hour.
//
// # Time-of-day periods
//
// With six hours or more counted at every junction, the day is cut where the flows of the approaches
// change most, so that a morning and an afternoon of equal volume but opposite direction get different
// plans. The cuts minimise the squared differences within each part, by dynamic programming. A part lasts
// at least an hour. A cut must explain 2% of the day's variation, and more than chance would. The busiest
// hours of 06:00-10:00 and 15:00-20:00 get the periods am and pm. Where their part is over four hours
// long, it is cut down to where the flow is 85% of that hour's. Other parts whose flows differ by under
// 15% share a plan.
