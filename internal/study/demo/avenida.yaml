# A synthetic avenue of five signals, from west to east. Nothing in it was measured on a real street.
# Volumes come from the count sheet and the avenue's saturation flows from the survey, both beside this file.
version: 1
name: Avenida das Palmeiras
standard: contran
units: metric
cycle: {min: 60, max: 120}
counts: {files: [contagem.csv], approaches: from} # "Oeste" is the traffic that comes from the west

periods:
  - {id: tarde, pattern: 1, start: "16:00", count: pm}

intersections:
  - id: mercado
    name: Rua do Mercado
    approaches:
      - id: EB
        speed: 50
        clear_distance: 14
        lanes: [{turns: T, count: 2, phases: [A], survey: {file: saturacao.csv, lanes: [mercado-EB]}}]
      - id: WB
        from: matriz
        length: 520
        speed: 50
        clear_distance: 14
        lanes: [{turns: TR, count: 2, phases: [A], survey: {file: saturacao.csv, lanes: [mercado-WB]}}]
      - {id: NB, speed: 40, clear_distance: 22, lanes: [{turns: LTR, count: 2, saturation_flow: 3200, phases: {T: [B], R: [B]}, permitted: {L: [B]}}]}
    crossings:
      - {id: sul, leg: S, length: 8, phases: [A]}
      - {id: oeste, leg: W, length: 14, phases: [B]}
    phases: [{id: A}, {id: B}]
    stages: [A, B]
    coordinated: [A]
    timing:
      tarde: {cycle: 110, offset: 0, splits: {A: 62, B: 48}}
    controller: ntcip://127.0.0.1:16111

  - id: matriz
    name: Praça da Matriz
    approaches:
      - id: EB
        from: mercado
        length: 520
        speed: 50
        clear_distance: 14
        lanes: [{turns: TR, count: 2, phases: [A], survey: {file: saturacao.csv, lanes: [matriz-EB]}}]
      - id: WB
        from: estacao
        length: 600
        speed: 50
        clear_distance: 14
        lanes: [{turns: T, count: 2, phases: [A], survey: {file: saturacao.csv, lanes: [matriz-WB]}}]
      - {id: SB, speed: 40, clear_distance: 22, lanes: [{turns: LTR, count: 2, saturation_flow: 3100, phases: [B]}]}
    crossings:
      - {id: leste, leg: E, length: 14, phases: [P]}
      - {id: norte, leg: N, length: 8, phases: [P]}
    phases: [{id: A}, {id: B}, {id: P}] # P stops all traffic for pedestrians
    stages: [A, B, P]
    coordinated: [A]
    timing:
      tarde: {cycle: 110, offset: 0, splits: {A: 55, B: 31, P: 24}}
    controller: ntcip://127.0.0.1:16112

  - id: estacao
    name: Av. da Estação
    approaches:
      - id: EB
        from: matriz
        length: 600
        speed: 50
        clear_distance: 20
        lanes:
          - {turns: L, count: 1, storage: 70, saturation_flow: 1600, phases: [E]}
          - {turns: T, count: 2, phases: [A, E], survey: {file: saturacao.csv, lanes: [estacao-EB]}} # green through both stages
      - id: WB
        from: escola
        length: 560
        speed: 50
        clear_distance: 20
        lanes: [{turns: TR, count: 2, phases: [A], survey: {file: saturacao.csv, lanes: [estacao-WB]}}]
      - {id: NB, speed: 40, clear_distance: 24, lanes: [{turns: TR, count: 2, saturation_flow: 3300, phases: [B]}]}
      - {id: SB, speed: 40, clear_distance: 24, lanes: [{turns: TR, count: 2, saturation_flow: 3300, phases: {T: [B]}, permitted: {R: [B]}}]}
    crossings:
      - {id: oeste, leg: W, length: 17, phases: [B]}
    phases: [{id: A}, {id: E}, {id: B}]
    stages: [A, E, B]
    coordinated: [A]
    timing:
      tarde: {cycle: 110, offset: 0, splits: {A: 46, E: 24, B: 40}}
    controller: ntcip://127.0.0.1:16113

  - id: escola
    name: Rua da Escola
    approaches:
      - id: EB
        from: estacao
        length: 560
        speed: 50
        clear_distance: 12
        lanes: [{turns: TR, count: 2, phases: [A], survey: {file: saturacao.csv, lanes: [escola-EB]}}]
      - id: WB
        from: hospital
        length: 540
        speed: 50
        clear_distance: 12
        lanes: [{turns: T, count: 2, phases: [A], survey: {file: saturacao.csv, lanes: [escola-WB]}}]
      - {id: NB, speed: 30, clear_distance: 18, lanes: [{turns: LR, count: 1, saturation_flow: 1550, phases: {L: [B]}, permitted: {R: [B]}}]}
    crossings:
      - {id: leste, leg: E, length: 14, phases: [B], walking_speed: 1} # children
    phases: [{id: A}, {id: B}]
    stages: [A, B]
    coordinated: [A]
    timing:
      tarde: {cycle: 110, offset: 0, splits: {A: 68, B: 42}}
    controller: modbus://127.0.0.1:15031?unit=1

  - id: hospital
    name: Rua do Hospital
    approaches:
      - id: EB
        from: escola
        length: 540
        speed: 50
        clear_distance: 14
        lanes: [{turns: TR, count: 2, phases: [A], survey: {file: saturacao.csv, lanes: [hospital-EB]}}]
      - id: WB
        speed: 50
        clear_distance: 14
        lanes: [{turns: T, count: 2, phases: [A], survey: {file: saturacao.csv, lanes: [hospital-WB]}}]
      - {id: SB, speed: 40, clear_distance: 22, lanes: [{turns: LTR, count: 2, saturation_flow: 3200, phases: {L: [B], T: [B]}, permitted: {R: [B]}}]}
    crossings:
      - {id: norte, leg: N, length: 8, phases: [A]}
      - {id: oeste, leg: W, length: 14, phases: [B]}
    phases: [{id: A}, {id: B}]
    stages: [A, B]
    coordinated: [A]
    timing:
      tarde: {cycle: 110, offset: 0, splits: {A: 62, B: 48}}
    controller: modbus://127.0.0.1:15032?unit=1

corridors:
  - {id: palmeiras, name: Avenida das Palmeiras, intersections: [mercado, matriz, estacao, escola, hospital]}
