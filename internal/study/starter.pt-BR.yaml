# Um estudo inicial: duas interseções fictícias em uma avenida. Ponha as suas no lugar delas, e rode
#   retime design ESTE_ARQUIVO -o plano.yaml
# Os tempos são em segundos, e os volumes por hora. As chaves ficam em inglês; os valores podem vir em português.
# Dentro de { } e [ ] a vírgula separa os itens, então ali escreva os decimais com ponto.
version: 1
name: Minha avenida
standard: contran # a norma: contran (Brasil), mutcd (Estados Unidos), basic, ou o arquivo do seu órgão
units: metric # unidades: metric (m, km/h) ou us (ft, mph)
cycle: {min: 50, max: 120} # limites do ciclo; um corredor ou uma interseção pode ter os seus

# counts: contagens.xlsx # planilhas de campo no lugar de `volumes`, ligadas às interseções pelo id ou pelo nome

periods: # períodos: o número do plano no controlador e o horário de início; dispensável se há um só
  - {id: pico, pattern: 1, start: "06:30"} # acrescente `days: seg-sex` para só os dias úteis

intersections: # interseções
  - id: mercado
    name: Avenida x Rua do Mercado
    approaches: # aproximações, pelo sentido do tráfego: EB vai para leste, WB para oeste, NB para norte, SB para sul
      - id: EB
        speed: 50 # a velocidade regulamentada
        grade: 0 # declividade em %, positiva no aclive
        clear_distance: 16 # da linha de retenção até o fim da área de conflito
        lanes: # grupos de faixas iguais, da esquerda para a direita: U retorno, L esquerda, T em frente, R direita
          - {turns: T, count: 2, saturation_flow: 3600, phases: [A]} # fluxo de saturação do grupo todo; estimado se omitido
      - id: WB
        from: escola # a interseção a montante,
        length: 400 # e a distância entre as linhas de retenção
        speed: 50
        clear_distance: 16
        lanes:
          - {turns: TR, count: 2, saturation_flow: 3500, phases: [A]} # ou meça-o: `survey: pesquisa.csv`
      - id: NB
        speed: 40
        clear_distance: 20
        lanes:
          - {turns: LTR, count: 2, saturation_flow: 3300, phases: [B]}
    crossings: # travessias: `leg` é o lado da interseção (N, S, leste, oeste); com botoeira, acrescente `push_button: sim`
      - {id: oeste, leg: oeste, length: 14, phases: [P]}
    phases: # os tempos são calculados, a menos que você informe `yellow` (amarelo), `all_red` (vermelho geral),
      # `min_green` (verde mínimo), `walk` e `flashing` (verde e intermitente de pedestres); `lpi: 4` antecipa a travessia
      - {id: A}
      - {id: B}
      - {id: P}
    stages: [A, B, P] # a sequência de estágios; para um plano NEMA, escreva `rings: [[[1, 2], [3, 4]], [[5, 6], [7, 8]]]`
    coordinated: [A] # a defasagem é o início deste verde
    peak_hour_factor: 0.95 # fator de hora de pico
    heavy_percent: 4 # % de veículos pesados: um número, ou um por movimento: {EBT: 8, WBT: 6}
    volumes: # por período, e depois por aproximação e movimento: EBT vai para leste, em frente
      pico: {EBT: 950, WBT: 700, WBR: 60, NBL: 90, NBT: 310, NBR: 80}
    timing: # a programação atual, para comparar: ciclo, defasagem e duração de cada estágio, com os entreverdes
      pico: {cycle: 100, offset: 0, splits: {A: 48, B: 29, P: 23}}
    # controller: ntcip://127.0.0.1:16101 # ou modbus://127.0.0.1:15021?unit=1; informe em todas as interseções, ou em nenhuma

  - id: escola
    name: Avenida x Rua da Escola
    approaches:
      - id: EB
        from: mercado
        length: 400
        speed: 50
        clear_distance: 14
        lanes:
          - {turns: L, count: 1, storage: 40, permitted: [A]} # cede a vez ao fluxo oposto; `storage` é o comprimento da baia
          - {turns: T, count: 2, phases: [A]}
      - {id: WB, speed: 50, clear_distance: 14, lanes: [{turns: TR, count: 2, phases: [A]}]}
      - {id: SB, speed: 40, clear_distance: 20, lanes: [{turns: LR, count: 1, phases: [B]}]}
    phases:
      - {id: A}
      - {id: B, yellow: 3, all_red: 3, min_green: 12}
    stages: [A, B]
    coordinated: [A]
    peak_hour_factor: 0.95
    heavy_percent: 4
    volumes:
      pico: {EBL: 60, EBT: 970, WBT: 670, WBR: 50, SBL: 120, SBR: 90}
    timing:
      pico: {cycle: 100, offset: 0, splits: {A: 66, B: 34}}

corridors: # corredores: interseções com o mesmo ciclo e onda verde, na ordem da ida
  - {id: avenida, intersections: [mercado, escola]}
