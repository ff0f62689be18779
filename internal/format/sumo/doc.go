package sumo

// # What is read
//
//   - A signal's last loaded program, or the one that its WAUT runs longest in the period: A controller,
//     with one ring unless it is NEMA. A signal that is off is unsignalised.
//   - actuated, delay_based: minDur, maxDur and max-gap, with every stage on recall. It runs free, unless
//     it is coordinated and its durations meet its earliestEnd and latestEnd.
//   - NEMA: Its rings, minimums, maximums, vehext, recalls, force-offs, detectors and offset. Latching and
//     cross-phase switching are not modelled.
//   - A green state, with equal neighbours merged: A stage, whose id is the state's place in the program.
//   - The states with a yellow, or with no green, that follow it: Its yellow and all-red, as found. A
//     yellow that follows a red is all-red.
//   - A stage under 5 s, or one that only clears pedestrians or vehicles: A minimum green of its present
//     length. Other stages have their minDur, or 5 s.
//   - G and g: Protected and permitted. A permitted turn gives way as the junction's right of way says.
//   - s through all of a turn's red: on_red. A turn that has it for only a part of its red is taken to
//     wait.
//   - The way from the stop line to where a left turn waits, less 10 m: waiting_room.
//   - States that the program shows together: compatible.
//   - A joined signal: Junctions ID, ID+1 and so on, on one controller.
//   - Each lane at a stop line: A lane group. One that begins along the link is a bay.
//   - A lane closed to cars, such as a bus lane: A group with a share: those who must use it, and those
//     who may until it is as busy as the others.
//   - Unsignalised nodes: Part of the link between two signals.
//   - Vehicles, trips and flows that start between begin and end, times the scenario's and their type's
//     scale: Hourly volumes, five-minute profiles, and routes from signal to signal. Bicycles are left
//     out.
//   - A demand of over an hour; a shorter one: The hour in which most of the signals' traffic starts; its
//     own rate. The warm-up of an exported scenario is left out.
//   - from, via, stops and to without a route: The quickest way for its class on empty streets, as
//     duarouter gives it.
//   - A turn that is never green and has no traffic: Nothing: it is taken as closed.
//   - The busiest chains of signals: Corridors.
//
// A sumo-controller warning names what is not read. A program whose next jumps out of order, or whose
// rings share only some phases, is left as it is. An actuated one with switching rules of its own is taken
// as fixed time.
//
// # The driver
//
// These values come from SUMO 1.15's Krauss driver, on synthetic junctions with a standing queue.
//
//   - Saturation headway: 1.1 s + (length + minGap) / v, where v is 75% of the lane's or the turn's speed
//     and at most 9 m/s.
//   - Start loss; yellow used: 1.7 s; 1 s.
//   - Critical gap; sneakers: 10 s; 1.
//   - On red: critical gap; follow-up time: 10 s; 6.4 s.
//   - Travel time between stop lines: At the speed limits, plus 2 s.
//
// Other drivers are the mean of the scenario's cars, with the defaults of their vClass. Each of tau,
// sigma, accel, speedDev, startupDelay and the step length moves the headway and start loss as it does on
// a saturated lane at 50 km/h, and their effects are added. The critical gap is long because it also holds
// the time that a driver needs to cross from a standstill.
//
// # Limits
//
//   - A scenario has at most 1000 files, 20,000 signals of up to 64 stages, and 30 million edges over all
//     its vehicles' routes.
//   - A file has at most 64 MiB, also once unzipped, 2 million elements and 32 levels. XML entities are
//     refused.
