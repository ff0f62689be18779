# Two synthetic signals, 20 s apart, each with 26 s of green in 60. All is worked by hand:
# with an offset of 20 s the outbound band is the whole green, and the inbound one 6 s.
version: 1
name: Pair
standard: basic
units: metric
intersections:
  - id: a
    approaches:
      - {id: EB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: WB, from: b, length: 200, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: NB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [B]}]}
    phases: [{id: A, yellow: 3, all_red: 1, min_green: 10}, {id: B, yellow: 3, all_red: 1, min_green: 10}]
    stages: [A, B]
    volumes:
      am: {EBT: 600, WBT: 300, NBT: 390}
      pm: {EBT: 300, WBT: 600, NBT: 390}
    timing:
      am: {cycle: 60, offset: 0, splits: {A: 30, B: 30}}
      pm: {cycle: 60, offset: 0, splits: {A: 48, B: 12}}
  - id: b
    approaches:
      - {id: EB, from: a, length: 200, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: WB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: NB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [B]}]}
    phases: [{id: A, yellow: 3, all_red: 1, min_green: 10}, {id: B, yellow: 3, all_red: 1, min_green: 10}]
    stages: [A, B]
    volumes:
      am: {EBT: 600, WBT: 300, NBT: 390}
      pm: {EBT: 300, WBT: 600, NBT: 390}
    timing:
      am: {cycle: 60, offset: 20, splits: {A: 30, B: 30}}
      pm: {cycle: 60, offset: 20, splits: {A: 30, B: 30}}
corridors:
  - {id: main, intersections: [a, b]}
