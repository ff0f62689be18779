# A starter study: two synthetic junctions on one avenue. Put your own in their place, then run
#   retime design THIS_FILE -o plan.yaml
# Times are in seconds and volumes per hour. Write decimals with a point.
version: 1
name: My avenue
standard: contran # contran (Brazil), mutcd (United States), basic, or the path of your agency's file
units: metric # metric (m, km/h) or us (ft, mph)
cycle: {min: 50, max: 120} # a corridor or a junction may set its own

# counts: counts.xlsx # field sheets in place of `volumes`, matched to the junctions by id or name

periods: # the controller's pattern for each, and when it starts; a study with one period may leave this out
  - {id: peak, pattern: 1, start: "06:30"} # add `days: [mon, tue, wed, thu, fri]` for weekdays only

intersections:
  - id: market
    name: Avenue & Market Street
    approaches: # named by direction of travel: EB is the traffic that heads east
      - id: EB
        speed: 50 # the limit
        grade: 0 # percent, uphill positive
        clear_distance: 16 # from the stop line to the far edge of the conflict area
        lanes: # groups of like lanes, left to right; turns are U, L, T (through) and R
          - {turns: T, count: 2, saturation_flow: 3600, phases: [A]} # for the whole group; estimated if left out
      - id: WB
        from: school # the junction upstream,
        length: 400 # and the distance between the stop lines
        speed: 50
        clear_distance: 16
        lanes:
          - {turns: TR, count: 2, saturation_flow: 3500, phases: [A]} # or measure it: `survey: discharge.csv`
      - id: NB
        speed: 40
        clear_distance: 20
        lanes:
          - {turns: LTR, count: 2, saturation_flow: 3300, phases: [B]}
    crossings: # leg is the side of the junction; add `push_button: true` if it is served on demand
      - {id: west, leg: W, length: 14, phases: [P]}
    phases: # yellow, all_red, walk, flashing and min_green are computed unless you give them; `lpi: 4` starts a walk early
      - {id: A}
      - {id: B}
      - {id: P}
    stages: [A, B, P] # one after another; for a NEMA plan write `rings: [[[1, 2], [3, 4]], [[5, 6], [7, 8]]]`
    coordinated: [A] # the offset is the start of this green
    peak_hour_factor: 0.95
    heavy_percent: 4 # one number, or one for each movement: {EBT: 8, WBT: 6}
    volumes: # by period, then by approach and turn
      peak: {EBT: 950, WBT: 700, WBR: 60, NBL: 90, NBT: 310, NBR: 80}
    timing: # what runs today, to compare with; a split includes yellow and all-red
      peak: {cycle: 100, offset: 0, splits: {A: 48, B: 29, P: 23}}
    # controller: ntcip://127.0.0.1:16101 # or modbus://127.0.0.1:15021?unit=1; give one for every junction, or none

  - id: school
    name: Avenue & School Street
    approaches:
      - id: EB
        from: market
        length: 400
        speed: 50
        clear_distance: 14
        lanes:
          - {turns: L, count: 1, storage: 40, permitted: [A]} # gives way to opposing traffic
          - {turns: T, count: 2, phases: [A]}
      - {id: WB, speed: 50, clear_distance: 14, lanes: [{turns: TR, count: 2, phases: [A]}]}
      - {id: SB, speed: 40, clear_distance: 20, lanes: [{turns: LR, count: 1, phases: [B]}]}
    phases:
      - {id: A}
      - {id: B, yellow: 3, all_red: 3, min_green: 12}
    stages: [A, B]
    coordinated: [A]
    peak_hour_factor: 0.95
    heavy_percent: 4
    volumes:
      peak: {EBL: 60, EBT: 970, WBT: 670, WBR: 50, SBL: 120, SBR: 90}
    timing:
      peak: {cycle: 100, offset: 0, splits: {A: 66, B: 34}}

corridors: # junctions that share a cycle and get a green wave, in outbound order
  - {id: avenue, intersections: [market, school]}
