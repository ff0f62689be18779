package utdf

// # Missing sections
//
//   - Without [Network]: assumes feet and mph, and says so.
//   - Without [Nodes]: takes a node with SignControl and no timing as unsignalised, and any other with
//     lanes as a signal.
//   - Without [Links]: has no street names, reads distances and speeds from [Lanes], and follows a street
//     through one bend at most.
//
// # Lanes and traffic
//
//   - A movement with Lanes: A lane group, with its Width, Lost Time Adjust, BusStops and Parking.
//   - Storage, StLanes: A bay of the outermost lanes on that side. A group that is only partly in it has
//     full lanes.
//   - Shared: The neighbouring turn joins the group, with its own phases. A right turn without any follows
//     the owner. A left turn without any is permitted in the owner's phases.
//   - Traffic in shared lane: share, on both groups.
//   - SatFlow, SatFlowPerm: Saturation flows, in vehicles. Where absent, they are estimated, from the
//     IdealFlow of the busiest such lanes.
//   - Volume, Growth: The volume is their product. PHF, HeavyVehicles and Peds stay by movement.
//   - Phase -1, or Right Channeled 2: free, if the turn has a lane of its own.
//   - Right Channeled 1 or 3 (yield, stop): The turn keeps its phases, and is free if it has none.
//   - Allow RTOR: on_red, for a right turn that has a signal and no sharper turn's lanes on its right.
//     Without the record, none goes on red.
//   - DetectPhase1 to 4, FirstDetect, LastDetect: calls, detector and detector_setback.
//   - Dest Node: exits, at junctions that are not square. receiving_lanes is the widest movement into the
//     leg.
//   - Unsignalised nodes, roundabouts: control: priority with each approach's sign, or roundabout.
//
// An approach is traced upstream through bends, and through unsignalised junctions at which it has no
// sign, to the signal that feeds it. That gives from, fed_by and the summed length and travel time. Travel
// time is distance over speed, unless the file's time has a *.
//
// # Slips
//
//   - Traffic without a lane joins the nearest lane group.
//   - A phase that is not in use, an implausible value, or only one of Walk and DontWalk is left out.
//   - Phases that do not add up to the cycle are kept, so validation rejects today's timing.
//   - Where two controllers claim one node, the node's own keeps it.
//   - Where Start, End, Yield, LostTime or Lane Group Flow disagrees with the inputs, the inputs are used.
//     Start gives the offset only if Offset or Referenced To is missing, and settles which "start of red"
//     code 2 means.
//
// # Records that an export may change
//
//   - [Timeplans]: Cycle Length; Offset, in the controller's own Referenced To convention; Control Type if
//     the plan frees or coordinates the signal.
//   - [Phases]: MinGreen, VehExt, MaxGreen, Yellow, AllRed, Walk, DontWalk; BRP if the order of phases
//     changed.
//   - [Phases], where the file has them: Start, End, Yield, Yield170, LocalStart, LocalYield,
//     LocalYield170; ActGreen, which takes retime's mean greens under the file's traffic unless only the
//     offset changed.
