# A retime plan. Times are in seconds; a split includes its yellow and all-red.
# After an edit, check it with: retime validate STUDY --plan THIS_FILE
version: 1
study: Avenida das Palmeiras
plans:
  - period: tarde
    intersections:
      - id: mercado
        cycle: 78
        offset: 73
        stages: [A, B]
        coordinated: [A]
        phases:
          - {id: A, split: 48, yellow: 4, all_red: 3, walk: 7, flashing: 8}
          - {id: B, split: 30, yellow: 3, all_red: 4, walk: 7, flashing: 13}
      - id: matriz
        cycle: 78
        offset: 36
        stages: [A, B, P]
        coordinated: [A]
        phases:
          - {id: A, split: 38, yellow: 4, all_red: 2}
          - {id: B, split: 19, yellow: 3, all_red: 4}
          - {id: P, split: 21, yellow: 0, all_red: 1, walk: 7, flashing: 13}
      - id: estacao
        cycle: 78
        offset: 0
        stages: [A, E, B]
        coordinated: [A]
        phases:
          - {id: A, split: 31, yellow: 4, all_red: 2}
          - {id: E, split: 17, yellow: 4, all_red: 3}
          - {id: B, split: 30, yellow: 3, all_red: 3, walk: 7, flashing: 16}
      - id: escola
        cycle: 78
        offset: 33
        stages: [A, B]
        coordinated: [A]
        phases:
          - {id: A, split: 50, yellow: 4, all_red: 3}
          - {id: B, split: 28, yellow: 3, all_red: 3, walk: 7, flashing: 15}
      - id: hospital
        cycle: 78
        offset: 70
        stages: [A, B]
        coordinated: [A]
        phases:
          - {id: A, split: 51, yellow: 4, all_red: 3, walk: 7, flashing: 8}
          - {id: B, split: 27, yellow: 3, all_red: 4, walk: 7, flashing: 13}
