# Synthetic signals for inspect: a dual ring with a lagging left in one period and no left turns in
# another, and stages with a leading walk and a pedestrian stage. Both run free at night.
version: 1
standard: basic
units: metric
periods:
  - {id: am, pattern: 1, start: "06:00", days: [mon, tue, wed, thu, fri]}
  - {id: day, pattern: 3, start: "09:30"}
  - {id: pm, pattern: 7, start: "16:00", days: [mon, tue, wed, thu, fri]}
  - {id: day, start: "19:00", days: [mon, tue, wed, thu, fri]}
  - {id: night, mode: free, start: "23:00"}
intersections:
  - id: rings
    name: Mill Road & First Street
    control: actuated_coordinated
    approaches:
      - {id: EB, lanes: [{turns: L, count: 1, phases: [5], permitted: [2]}, {turns: T, count: 2, phases: [2]}]}
      - {id: WB, lanes: [{turns: L, count: 1, phases: [1], permitted: [6]}, {turns: T, count: 2, phases: [6]}]}
      - {id: NB, lanes: [{turns: T, count: 1, phases: [8]}]}
      - {id: SB, lanes: [{turns: T, count: 1, phases: [4]}]}
    phases:
      - {id: 1, yellow: 3, all_red: 1, min_green: 5, passage: 2}
      - {id: 2, yellow: 4.3, all_red: 1.2, min_green: 10, recall: min, walk: 7, flashing: 11, lpi: 4, push_button: true}
      - {id: 4, yellow: 3.5, all_red: 2, min_green: 7, passage: 2.5, walk: 7, flashing: 20, push_button: true}
      - {id: 5, yellow: 3, all_red: 1, min_green: 5, passage: 2}
      - {id: 6, yellow: 4.3, all_red: 1.2, min_green: 10, recall: max}
      - {id: 8, yellow: 3.5, all_red: 2, min_green: 7, passage: 2.5}
    rings: [[[1, 2], [4]], [[5, 6], [8]]]
    coordinated: [2, 6]
    timing:
      am: {cycle: 80, offset: 7, splits: {1: 12, 2: 38, 4: 30, 5: 14, 6: 36, 8: 30}}
      day: {cycle: 70, offset: 66, rings: [[[2], [4]], [[6], [8]]], splits: {2: 45, 4: 25, 6: 45, 8: 25}}
      pm: {cycle: 90, offset: 5, rings: [[[2, 1], [4]], [[5, 6], [8]]], splits: {1: 14, 2: 46, 4: 30, 5: 12, 6: 48, 8: 30}}
    controller: {address: "ntcip://127.0.0.1:16121", offset_reference: last_green}
  - id: stages
    approaches:
      - {id: EB, lanes: [{turns: T, count: 2, phases: [main]}]}
      - {id: NB, lanes: [{turns: T, count: 1, phases: [side]}]}
    crossings:
      - {id: east, leg: E, length: 9, phases: [walk]}
      - {id: north, leg: N, length: 7, phases: [main]}
    phases:
      - {id: main, number: 2, yellow: 4, all_red: 2, min_green: 12, walk: 7, flashing: 8, lpi: 3}
      - {id: side, number: 4, yellow: 3, all_red: 2, min_green: 8}
      - {id: walk, number: 3, all_red: 3, walk: 5, flashing: 9}
    stages: [main, side, walk]
    coordinated: [main]
    timing:
      am: {cycle: 80, offset: 20, splits: {main: 38, side: 24, walk: 18}}
      day: {cycle: 70, offset: 0, splits: {main: 32, side: 20, walk: 18}}
      pm: {cycle: 90, offset: 88, stages: [main, walk, side], splits: {main: 44, side: 28, walk: 18}}
    controller: {address: "modbus://127.0.0.1:15121?unit=1", offset_reference: first_yellow}
