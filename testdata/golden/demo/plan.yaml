# A retime plan. Times are in seconds; a split includes its yellow and all-red.
# After an edit, check it with: retime validate STUDY --plan THIS_FILE
version: 1
study: Avenida das Palmeiras
plans:
  - period: tarde
    intersections:
      - id: mercado
        cycle: 80
        offset: 73
        stages: [A, B]
        coordinated: [A]
        phases:
          - {id: A, split: 53, yellow: 4, all_red: 3, walk: 7, flashing: 8}
          - {id: B, split: 27, yellow: 3, all_red: 4, walk: 7, flashing: 13}
      - id: matriz
        cycle: 80
        offset: 37
        stages: [A, B, P]
        coordinated: [A]
        phases:
          - {id: A, split: 40, yellow: 4, all_red: 2}
          - {id: B, split: 19, yellow: 3, all_red: 4}
          - {id: P, split: 21, yellow: 0, all_red: 1, walk: 7, flashing: 13}
      - id: estacao
        cycle: 80
        offset: 0
        stages: [A, E, B]
        coordinated: [A]
        phases:
          - {id: A, split: 32, yellow: 4, all_red: 2}
          - {id: E, split: 17, yellow: 4, all_red: 3}
          - {id: B, split: 31, yellow: 3, all_red: 3, walk: 7, flashing: 16}
      - id: escola
        cycle: 80
        offset: 34
        stages: [A, B]
        coordinated: [A]
        phases:
          - {id: A, split: 52, yellow: 4, all_red: 3}
          - {id: B, split: 28, yellow: 3, all_red: 3, walk: 7, flashing: 15}
      - id: hospital
        cycle: 80
        offset: 70
        stages: [A, B]
        coordinated: [A]
        phases:
          - {id: A, split: 52, yellow: 4, all_red: 3, walk: 7, flashing: 8}
          - {id: B, split: 28, yellow: 3, all_red: 4, walk: 7, flashing: 13}
