# retime's own Modbus register map, for a controller or gateway built to it.
# docs/register-maps.md explains the keys and the commit protocol.
version: 1
name: retime register map 1
base: 0
write_function: 16

identity: {address: 0, values: [0x5254, 1]} # "RT", and the version of this map

commit:
  request: 10 # count, checksum, sequence number; writing the last commits
  result: 13 # sequence number of the last commit, and its result code
  staging: 10000 # pairs of a register's address and its new value
  capacity: 2000 # pairs

objects: # holding registers; only systemPatternControl is written directly
  # Sizes
  maxPhases: {address: 20}
  maxPatterns: {address: 21}
  maxRings: {address: 22}
  maxSequences: {address: 23}
  maxTimebaseAscActions: {address: 24}
  maxTimeBaseScheduleEntries: {address: 25}
  maxDayPlans: {address: 26}
  maxDayPlanEvents: {address: 27}
  # Settings, the pattern call and status
  coordOperationalMode: {address: 28}
  unitBackupTime: {address: 29}
  unitCoordSyncPoint: {address: 30}
  timebaseAscPatternSync: {address: 31}
  systemPatternControl: {address: 32}
  coordPatternStatus: {address: 33}
  localFreeStatus: {address: 34}
  unitControlStatus: {address: 35}
  unitFlashStatus: {address: 36}
  unitAlarmStatus1: {address: 37}
  unitAlarmStatus2: {address: 38}
  globalSetIDParameter: {address: 39}
  globalTime: {address: 40, words: 2}
  controllerLocalTime: {address: 42, words: 2}
  coordCycleStatus: {address: 44}
  coordSyncStatus: {address: 45}
  # Lamps: one bit for each of eight phases
  phaseStatusGroupGreens: {address: 50, rows: 4}
  phaseStatusGroupYellows: {address: 54, rows: 4}
  phaseStatusGroupReds: {address: 58, rows: 4}
  # Phases
  phaseRing: {address: 100, rows: 32}
  phaseOptions: {address: 132, rows: 32}
  phaseMinimumGreen: {address: 164, rows: 32}
  phaseYellowChange: {address: 196, rows: 32}
  phaseRedClear: {address: 228, rows: 32}
  phaseWalk: {address: 260, rows: 32}
  phasePedestrianClear: {address: 292, rows: 32}
  phasePedAdvanceWalkTime: {address: 324, rows: 32}
  phaseConcurrency: {address: 400, rows: 32, words: 16}
  # Patterns
  patternCycleTime: {address: 1000, rows: 32}
  patternOffsetTime: {address: 1032, rows: 32}
  patternSplitNumber: {address: 1064, rows: 32}
  patternSequenceNumber: {address: 1096, rows: 32}
  # Split tables, by phase
  splitTime: {address: 2000, rows: 32, columns: 32}
  splitMode: {address: 3100, rows: 32, columns: 32}
  splitCoordPhase: {address: 4200, rows: 32, columns: 32}
  # Sequences, by ring
  sequenceData: {address: 5300, rows: 16, columns: 4, words: 16}
  # Time of day
  timebaseAscPattern: {address: 7000, rows: 32}
  timeBaseScheduleMonth: {address: 7100, rows: 16}
  timeBaseScheduleDay: {address: 7116, rows: 16}
  timeBaseScheduleDayPlan: {address: 7132, rows: 16}
  timeBaseScheduleDate: {address: 7148, rows: 16, words: 2}
  dayPlanHour: {address: 7200, rows: 8, columns: 16}
  dayPlanMinute: {address: 7400, rows: 8, columns: 16}
  dayPlanActionNumberOID: {address: 7600, rows: 8, columns: 16}
