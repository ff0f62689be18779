# A retime plan. Times are in seconds; a split includes its yellow and all-red.
# After an edit, check it with: retime validate STUDY --plan THIS_FILE
version: 1
study: mill-road
plans:
  - period: peak
    intersections:
      - id: 1
        cycle: 80
        offset: 0
        rings: [[[1, 2], [4]], [[5, 6], [8]]]
        coordinated: [2, 6]
        phases:
          - {id: 1, split: 10, yellow: 3.5, all_red: 1.5}
          - {id: 2, split: 41, yellow: 4, all_red: 1, walk: 7, flashing: 12}
          - {id: 4, split: 29, yellow: 3.5, all_red: 2, walk: 7, flashing: 16}
          - {id: 5, split: 13, yellow: 3.5, all_red: 1.5}
          - {id: 6, split: 38, yellow: 4, all_red: 1, walk: 7, flashing: 12}
          - {id: 8, split: 29, yellow: 3.5, all_red: 2}
      - id: 2
        cycle: 80
        offset: 27
        rings: [[[1, 2], [3]]]
        coordinated: [1]
        phases:
          - {id: 1, split: 46, yellow: 4, all_red: 1}
          - {id: 2, split: 17, yellow: 3.5, all_red: 1.5}
          - {id: 3, split: 17, yellow: 0, all_red: 2, walk: 5, flashing: 10}
