# A synthetic avenue with greens of 14 s in 60. Links of 30 s carry the whole green both ways.
# The middle link is 1,950 m long and takes 195 s: it carries the green outbound, and nothing back.
version: 1
name: Stretches
standard: basic
units: metric
intersections:
  - id: a
    approaches:
      - {id: EB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: WB, from: b, length: 300, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: NB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [B]}]}
    phases: [{id: A, yellow: 3, all_red: 1, min_green: 10}, {id: B, yellow: 3, all_red: 1, min_green: 10}]
    stages: [A, B]
    volumes:
      am: {EBT: 300, WBT: 200, NBT: 900}
    timing:
      am: {cycle: 60, offset: 0, splits: {A: 18, B: 42}}
  - id: b
    approaches:
      - {id: EB, from: a, length: 300, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: WB, from: c, length: 1950, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: NB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [B]}]}
    phases: [{id: A, yellow: 3, all_red: 1, min_green: 10}, {id: B, yellow: 3, all_red: 1, min_green: 10}]
    stages: [A, B]
    volumes:
      am: {EBT: 300, WBT: 200, NBT: 900}
    timing:
      am: {cycle: 60, offset: 30, splits: {A: 18, B: 42}}
  - id: c
    approaches:
      - {id: EB, from: b, length: 1950, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: WB, from: d, length: 300, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: NB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [B]}]}
    phases: [{id: A, yellow: 3, all_red: 1, min_green: 10}, {id: B, yellow: 3, all_red: 1, min_green: 10}]
    stages: [A, B]
    volumes:
      am: {EBT: 300, WBT: 200, NBT: 900}
    timing:
      am: {cycle: 60, offset: 45, splits: {A: 18, B: 42}}
  - id: d
    approaches:
      - {id: EB, from: c, length: 300, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: WB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: NB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [B]}]}
    phases: [{id: A, yellow: 3, all_red: 1, min_green: 10}, {id: B, yellow: 3, all_red: 1, min_green: 10}]
    stages: [A, B]
    volumes:
      am: {EBT: 300, WBT: 200, NBT: 900}
    timing:
      am: {cycle: 60, offset: 15, splits: {A: 18, B: 42}}
corridors:
  - {id: main, intersections: [a, b, c, d]}
