# A plain PLC that runs up to eight stages in the order of their numbers, with one timing.
# It has no commit step, so a write CANNOT BE ATOMIC: for a moment the PLC may run part of
# the old plan and part of the new. The addresses are an example. Copy this file, make it
# match your program, and name the copy in the controller's address: ?unit=1&map=my-plc.yaml
version: 1
name: plain PLC
base: 40001 # as in most manuals: 40001 is holding register 0
write_function: 16
write_batch: 32

constants: # what the PLC has no register for
  maxPhases: 8
  maxPatterns: 1
  patternSplitNumber: 1

objects: # scale is register units in a second
  patternCycleTime: {address: 40001, rows: 1, scale: 10}
  patternOffsetTime: {address: 40002, rows: 1, scale: 10}
  splitTime: {address: 40003, rows: 1, columns: 8, scale: 10}
  splitCoordPhase: {address: 40011, rows: 1, columns: 8}
  phaseMinimumGreen: {address: 40021, rows: 8, scale: 10}
  phaseYellowChange: {address: 40031, rows: 8, scale: 1000, signed: true}
  phaseRedClear: {address: 40041, rows: 8, scale: 1000, signed: true}
  phaseWalk: {address: 40051, rows: 8, scale: 10}
  phasePedestrianClear: {address: 40061, rows: 8, scale: 10}
