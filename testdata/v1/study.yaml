# A synthetic study in format version 1. Every later release must open it as it stands.
version: 1
name: Estrada do Porto
standard: agency.yaml
units: us
cycle: {min: 60, max: 150}
max_saturation: 0.9

x-main: &main {speed: 40, clear_distance: 60}

periods:
  - {id: am, pattern: 3, days: [mon, fri], start: "06:30"}
  - {id: pm, pattern: 4, start: "16:00"}
  - {id: am, days: [sat], start: "9:00"}
  - {id: night, mode: flash, start: "23:00"}

intersections:
  - id: 10
    name: Porto & Harbour Street
    control: actuated_coordinated
    cbd: true
    base_saturation_flow: 1850
    car_length: 20
    critical_gap: 5
    sneakers: 1.5
    max_saturation: 0.88
    cycle: {max: 140}
    approaches:
      - <<: *main
        id: EB
        name: Porto
        grade: -2
        receiving_lanes: 2
        exits: {R: S}
        gives_way_to: {L: [WBT]}
        lanes:
          - turns: [U, L]
            count: 1
            width: 11
            storage: 200
            saturation_flow: 1700
            permitted_saturation_flow: 400
            saturation_unit: vehicles
            phases: [5]
            permitted: {L: [2]}
            stops_after: [5]
          - {turns: T, count: 1, phases: [2], share: {T: 55}, start_loss: 2.4, end_loss: 3, lost_time_adjust: -1}
          - {turns: TR, count: 1, phases: [2], free: R, parking_moves: 10, bus_stops: 6}
      - {<<: *main, id: WB, from: lane, length: 500, lanes: [{turns: T, count: 2, phases: [6]}]}
      - {id: NB, speed: 25, lanes: [{turns: LR, count: 1, phases: [8]}]}
    crossings:
      - {id: east, leg: E, length: 50, phases: [8], push_button: true, walking_speed: 3}
    conflicts: [[EBU, east]]
    compatible: [[EBR, NBR]]
    phases:
      - {id: 2, recall: max, min_green: 15, yellow: 4.5, all_red: 1.5, start_loss: 2, end_loss: 2.5}
      - {id: 5, yellow: 3.6, all_red: 2, passage: 2.5, max_green: 20, max_saturation: 0.95}
      - {id: 6, recall: min, yellow: 4.5, all_red: 1.5}
      - {id: 8, number: 4, yellow: 3.5, all_red: 2, walk: 10, flashing: 17, lpi: 3, push_button: true}
    rings: [[[2], []], [[5, 6], [8]]]
    coordinated: [2, 6]
    peak_hour_factor: 0.9
    heavy_percent: {EBT: 7}
    pedestrians: {NBR: 40}
    volumes:
      am: {EBU: 5, EBL: 80, EBT: 900, EBR: 70, WBT: 600, NBL: 60, NBR: 90}
      pm: {EBU: 5, EBL: 60, EBT: 650, EBR: 50, WBT: 950, NBL: 80, NBR: 70}
    turn_equivalents: {EBU: 1.6}
    profiles:
      am: {NBL: [4, 6, 9, 5, 4, 3, 5, 5, 6, 4, 5, 4]}
    routes:
      am: {WBT: [{from: ramp-w, movement: WBT, volume: 500, travel_time: 24}]}
    timing:
      am: {cycle: 100, offset: 12.5, splits: {2: 66, 5: 18, 6: 48, 8: 34}}
      pm: {cycle: 100, offset: 40, splits: {2: 66, 5: 16, 6: 50, 8: 34}, rings: [[[2], []], [[6, 5], [8]]]}
    controller: {address: "ntcip://127.0.0.1:16110", offset_reference: last_yellow, spare_pattern: 20}

  - id: lane
    control: priority
    approaches:
      - {id: EB, from: 10, length: 500, speed: 40, lanes: [{turns: TR, count: 2}]}
      - {id: WB, from: ramp-w, fed_by: [WBT, SBR], length: 820, speed: 30, lanes: [{turns: T, count: 2}]}
      - {id: NB, sign: stop, lanes: [{turns: R, count: 1}]}
    volumes:
      am: {EBT: 970, EBR: 20, WBT: 600, NBR: 25}
      pm: {EBT: 690, EBR: 30, WBT: 950, NBR: 15}

  - id: ramp-w
    locked: true
    approaches:
      - {<<: *main, id: EB, from: lane, length: 820, travel_time: 15, lanes: [{turns: T, count: 2, phases: [main]}]}
      - {<<: *main, id: WB, from: ramp-e, length: 300, lanes: [{turns: T, count: 2, phases: [main]}]}
      - {id: SB, speed: 30, lanes: [{turns: LR, count: 1, phases: [ramps]}]}
    phases:
      - {id: main, yellow: 4.5, all_red: 1}
      - {id: ramps, yellow: 4, all_red: 2}
    stages: [main, ramps]
    volumes:
      am: {EBT: 995, WBT: 520, SBL: 110, SBR: 80}
      pm: {EBT: 705, WBT: 830, SBL: 90, SBR: 120}
    timing:
      am: {cycle: 100, offset: 30, splits: {main: 70, ramps: 30}}
      pm: {cycle: 100, offset: 0, splits: {main: 70, ramps: 30}, stages: [ramps, main]}
    controller: modbus://127.0.0.1:15030?unit=2

  - id: ramp-e
    controlled_by: ramp-w
    approaches:
      - {<<: *main, id: EB, from: ramp-w, length: 300, lanes: [{turns: T, count: 2, phases: [main]}]}
      - {<<: *main, id: WB, lanes: [{turns: T, count: 2, phases: [main]}]}
      - {id: NB, speed: 30, lanes: [{turns: LR, count: 1, phases: [ramps]}]}
    volumes:
      am: {EBT: 1105, WBT: 450, NBL: 70, NBR: 60}
      pm: {EBT: 795, WBT: 720, NBL: 110, NBR: 50}

  - {id: future, placeholder: true, approaches: []}

corridors:
  - {id: porto, name: Estrada do Porto, intersections: [10, lane, ramp-w, ramp-e], cycle: {min: 80}}
