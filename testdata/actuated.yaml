# Three synthetic actuated signals. Nothing calls the side street of a, so its main street never
# turns red. That of b has so little traffic that it gaps out at its minimum. c runs free, and both
# of its streets have more than it can serve, so both run to their maximums.
version: 1
name: Actuated
standard: basic
units: metric
intersections:
  - id: a
    control: actuated_coordinated
    approaches:
      - {id: EB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: WB, from: b, length: 200, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: NB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [B]}]}
    phases: [{id: A, yellow: 3, all_red: 1, min_green: 10}, {id: B, yellow: 3, all_red: 1, min_green: 10}]
    coordinated: [A]
    volumes:
      peak: {EBT: 600, WBT: 600, NBT: 0}
    timing:
      peak: {cycle: 60, offset: 0, splits: {A: 30, B: 30}}
  - id: b
    control: actuated_coordinated
    approaches:
      - {id: EB, from: a, length: 200, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: WB, from: c, length: 200, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: NB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [B]}]}
    phases: [{id: A, yellow: 3, all_red: 1, min_green: 10}, {id: B, yellow: 3, all_red: 1, min_green: 15, recall: min}]
    coordinated: [A]
    volumes:
      peak: {EBT: 600, WBT: 600, NBT: 20}
    timing:
      peak: {cycle: 60, offset: 20, splits: {A: 30, B: 30}}
  - id: c
    control: actuated
    approaches:
      - {id: EB, from: b, length: 200, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: WB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: NB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [B]}]}
    phases: [{id: A, yellow: 3, all_red: 1, min_green: 10, passage: 2.5}, {id: B, yellow: 3, all_red: 1, min_green: 10, passage: 2}]
    volumes:
      peak: {EBT: 600, WBT: 1500, NBT: 1300}
    timing:
      peak: {cycle: 70, splits: {A: 40, B: 30}}
corridors:
  - {id: main, intersections: [a, b, c]}
