package verification

// # Delay by junction
//
// Time lost belongs to the junction ahead, and the wait to enter to the first. SUMO counts halts by trip,
// so they are placed where the trip lost most time.
//
// # A user's own scenario
//
// A .sumocfg runs with its own drivers and traffic, and the plan's programs are loaded after its
// additional files. Its outputs go to a scratch folder. It stops at its own end, if it has one, and
// max-depart-delay is ignored. The verdict covers all its vehicles, whatever --only says.
