# A retime plan. Times are in seconds; a split includes its yellow and all-red.
# After an edit, check it with: retime validate STUDY --plan THIS_FILE
version: 1
study: Estrada do Porto
plans:
  - period: am
    intersections:
      - id: 10
        cycle: 90
        offset: 7
        rings: [[[2], []], [[5, 6], [8]]]
        coordinated: [2, 6]
        phases:
          - {id: 2, split: 56, yellow: 4.5, all_red: 1.5}
          - {id: 5, split: 15, yellow: 3.6, all_red: 2}
          - {id: 6, split: 41, yellow: 4.5, all_red: 1.5}
          - {id: 8, split: 34, yellow: 3.5, all_red: 2, walk: 10, flashing: 17, lpi: 3}
      - id: ramp-w
        cycle: 90
        offset: 31
        stages: [main, ramps]
        phases:
          - {id: main, split: 62, yellow: 4.5, all_red: 1}
          - {id: ramps, split: 28, yellow: 4, all_red: 2}
  - period: pm
    intersections:
      - id: ramp-w
        cycle: 80
        offset: 0
        stages: [ramps, main]
        phases:
          - {id: main, split: 54, yellow: 4.5, all_red: 1}
          - {id: ramps, split: 26, yellow: 4, all_red: 2}
