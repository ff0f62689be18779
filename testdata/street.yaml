# A synthetic avenue: two signals with a side road between them, then 4 km of highway to a third.
version: 1
name: Avenida Sintética
standard: contran
units: metric
street:
  links: {median: 100, curb: 100, access_points: 2, opposite_access_points: 0}
intersections:
  - id: praca
    approaches:
      - {id: EB, speed: 60, lanes: [{turns: TR, count: 2, saturation_flow: 3600, phases: [A]}]}
      - {id: WB, from: travessa, length: 200, speed: 60, lanes: [{turns: T, count: 2, saturation_flow: 3600, phases: [A]}]}
      - {id: NB, speed: 40, lanes: [{turns: LR, count: 1, saturation_flow: 1700, phases: [B]}]}
    phases: [{id: A, yellow: 4, all_red: 2}, {id: B, yellow: 3, all_red: 3}]
    stages: [A, B]
    volumes: {peak: {EBT: 1100, EBR: 80, WBT: 900, NBL: 150, NBR: 100}}
    timing: {peak: {cycle: 80, offset: 0, splits: {A: 50, B: 30}}}
  - id: travessa
    control: priority
    priority:
      gaps: {NBR: {critical: 4.945, follow_up: 3.504}}
      right_turn_weight: 65
    approaches:
      - {id: EB, from: praca, length: 200, speed: 60, lanes: [{turns: TR, count: 2}]}
      - {id: WB, from: mercado, length: 200, speed: 60, lanes: [{turns: T, count: 2}]}
      - {id: NB, speed: 40, sign: stop, lanes: [{turns: R, count: 1}]}
    volumes: {peak: {EBT: 1116, EBR: 24, WBT: 900, NBR: 120}}
  - id: mercado
    approaches:
      - id: EB
        from: travessa
        length: 200
        speed: 60
        link:
          bicycle_lane: 1.5
          pavement: 4
          sidewalk: {width: 3, buffer: 0.6, pedestrians: 600, crossing: 300}
          transit: {buses: 12, stops: 1, dwell: 20, on_time: 80, shelters: 100}
        lanes: [{turns: TR, count: 2, saturation_flow: 3600, phases: [A]}]
      - id: WB
        from: trevo
        length: 4000
        speed: 80
        link: {free_flow_speed: 89, highway: {model: suburban, terrain: rolling}}
        lanes: [{turns: T, count: 2, saturation_flow: 3600, phases: [A]}]
      - {id: NB, speed: 40, lanes: [{turns: LR, count: 1, saturation_flow: 1700, phases: [B]}]}
    crossings:
      - {id: south, leg: S, length: 7, phases: [A]}
    phases: [{id: A, yellow: 5, all_red: 2, walk: 30, flashing: 13}, {id: B, yellow: 3, all_red: 3}]
    stages: [A, B]
    volumes: {peak: {EBT: 1150, EBR: 86, WBT: 800, NBL: 100, NBR: 50}}
    timing: {peak: {cycle: 80, offset: 27, splits: {A: 50, B: 30}}}
  - id: trevo
    approaches:
      - {id: EB, from: mercado, length: 4000, speed: 80, lanes: [{turns: T, count: 2, saturation_flow: 3600, phases: [A]}]}
      - {id: WB, speed: 80, lanes: [{turns: T, count: 2, saturation_flow: 3600, phases: [A]}]}
      - {id: NB, speed: 40, lanes: [{turns: L, count: 1, saturation_flow: 1700, phases: [B]}]}
    phases: [{id: A, yellow: 5, all_red: 2}, {id: B, yellow: 3, all_red: 3}]
    stages: [A, B]
    volumes: {peak: {EBT: 1200, WBT: 700, NBL: 100}}
    timing: {peak: {cycle: 80, offset: 0, splits: {A: 55, B: 25}}}
corridors:
  - {id: avenida, intersections: [praca, mercado, trevo]}
