package band

// # Why no solver is needed
//
// Shift each green back by the travel time to its stop line, and a band becomes one
// interval that lies in a green of every signal. Once the starts of the two bands are chosen, each
// signal's best offset follows on its own. A widest band starts with some signal's green, so a branch and
// bound over those moments finds the best whole-second offsets directly, and nothing is lost to later
// rounding. Each signal's spare green is then shared before and after the bands.
//
// # Speed tolerance
//
// The widest two-way bands over all link speeds within the tolerance are found with continuous offsets.
// The whole-second search then runs at those speeds. Both directions of a link change by the same
// fraction, and the change from one link to the next is not limited. The study's speeds stay if they do as
// well. The bands hold only for drivers who keep the listed speeds, so the bands at the study's speeds are
// reported too.
//
// # Bands for each link
//
// --multiband follows MULTIBAND (Gartner, Assmann, Lasaga and Hou, 1991). Each link's bands are centred on
// one progression line each way, and their weighted sum is maximised, with K taken link by link. Lines are
// tried every 0.25 s, and for each pair the best offsets follow by dynamic programming. The band from end
// to end may shrink. The band listed for a link is its widest, which can exceed the centred one. A
// corridor without any two-way band gets the ordinary wave.
