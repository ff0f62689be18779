# Three synthetic signals with controllers: two dual rings, and a stage plan whose stages have
# their own numbers, a leading pedestrian interval and a pedestrian stage.
version: 1
name: Three controllers
standard: basic
units: metric
periods:
  - {id: am, pattern: 1, start: "06:00"}
  - {id: pm, pattern: 2, days: [mon, tue, wed, thu, fri], start: "16:00"}
  - {id: night, mode: flash, start: "23:30"}
intersections:
  - id: west
    approaches:
      - {id: EB, lanes: [{turns: L, count: 1, phases: [5]}, {turns: TR, count: 2, phases: [2]}]}
      - {id: WB, lanes: [{turns: L, count: 1, phases: [1]}, {turns: TR, count: 2, phases: [6]}]}
      - {id: NB, lanes: [{turns: TR, count: 1, phases: [8]}]}
      - {id: SB, lanes: [{turns: TR, count: 1, phases: [4]}]}
    crossings:
      - {id: school, leg: W, length: 12, phases: [4]}
    phases:
      - {id: 1, yellow: 3, all_red: 1, min_green: 5}
      - {id: 2, yellow: 4, all_red: 1, min_green: 10, recall: max}
      - {id: 4, yellow: 3.5, all_red: 2, min_green: 7, walk: 7, flashing: 12}
      - {id: 5, yellow: 3, all_red: 1, min_green: 5}
      - {id: 6, yellow: 4, all_red: 1, min_green: 10, recall: max}
      - {id: 8, yellow: 3.5, all_red: 2, min_green: 7}
    rings: [[[1, 2], [4]], [[5, 6], [8]]]
    coordinated: [2, 6]
    volumes:
      am: {EBL: 80, EBT: 900, WBL: 60, WBT: 500, NBT: 200, SBT: 150}
      pm: {EBL: 60, EBT: 500, WBL: 90, WBT: 950, NBT: 150, SBT: 220}
    timing:
      am: {cycle: 80, offset: 0, splits: {1: 12, 2: 38, 4: 30, 5: 14, 6: 36, 8: 30}}
      pm: {cycle: 90, offset: 5, splits: {1: 14, 2: 46, 4: 30, 5: 12, 6: 48, 8: 30}}
    controller: {address: "ntcip://127.0.0.1:16111", spare_pattern: 9}
  - id: middle
    approaches:
      - {id: EB, lanes: [{turns: TR, count: 2, phases: [main]}]}
      - {id: NB, lanes: [{turns: TR, count: 1, phases: [side]}]}
    crossings:
      - {id: east, leg: E, length: 9, phases: [walk]}
      - {id: north, leg: N, length: 7, phases: [main]}
    phases:
      - {id: main, number: 2, yellow: 4, all_red: 2, min_green: 12, walk: 7, flashing: 8, lpi: 3}
      - {id: side, number: 4, yellow: 3, all_red: 2, min_green: 8}
      - {id: walk, number: 3, all_red: 3, walk: 5, flashing: 9}
    stages: [main, side, walk]
    volumes:
      am: {EBT: 900, NBT: 250}
      pm: {EBT: 600, NBT: 300}
    timing:
      am: {cycle: 80, offset: 20, splits: {main: 38, side: 24, walk: 18}}
      pm: {cycle: 90, offset: 30, splits: {main: 44, side: 28, walk: 18}}
    controller: {address: "ntcip://127.0.0.1:16112", offset_reference: first_yellow, spare_pattern: 9}
  - id: east
    approaches:
      - {id: EB, lanes: [{turns: TR, count: 2, phases: [2]}]}
      - {id: WB, lanes: [{turns: TR, count: 2, phases: [6]}]}
      - {id: NB, lanes: [{turns: TR, count: 1, phases: [8]}]}
    phases:
      - {id: 2, yellow: 4, all_red: 1, min_green: 10}
      - {id: 6, yellow: 4, all_red: 1, min_green: 10}
      - {id: 8, yellow: 3.5, all_red: 1.5, min_green: 7}
    rings: [[[2], []], [[6], [8]]]
    coordinated: [2, 6]
    volumes:
      am: {EBT: 950, WBT: 500, NBT: 200}
      pm: {EBT: 650, WBT: 900, NBT: 200}
    timing:
      am: {cycle: 80, offset: 40, splits: {2: 55, 6: 55, 8: 25}}
      pm: {cycle: 90, offset: 50, splits: {2: 62, 6: 62, 8: 28}}
    controller: {address: "modbus://127.0.0.1:15031?unit=1", spare_pattern: 9}
