package counts

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/timing"
	"retime/timing/saturation"
)

// user is who was counted.
type user int

const (
	vehicles user = iota
	pedestrians
	bicycles
)

// meaning is what a heading or a label says about the numbers under or beside it.
type meaning struct {
	bound timing.Compass // the direction of travel, where that is beyond doubt
	point timing.Compass // a bare North, which may be the side or the direction
	exit  timing.Compass // the second point of "Norte-Sul"
	turn  string         // as in package timing
	// onRed tells right turns on red from the others, to which they are added.
	onRed   bool
	classes []saturation.Class
	user    user
	// total and count both mean vehicles of every class, but a total sums other numbers.
	total, count bool
	// derived marks what is worked out from counts, such as PCU and percentages.
	derived bool
	// unknown says that some words were not understood; named, that they are a street's
	// name beside a direction.
	unknown, named bool
}

func (m meaning) hasApproach() bool { return m.bound != 0 || m.point != 0 }

// tells reports whether the meaning narrows down what was counted.
func (m meaning) tells() bool {
	return m.hasApproach() || m.exit != 0 || m.turn != "" || len(m.classes) > 0 || m.user != vehicles
}

// over lays a meaning over that of a wider heading.
func (m meaning) over(wider meaning) meaning {
	m.bound, m.point, m.exit = cmp.Or(m.bound, wider.bound), cmp.Or(m.point, wider.point), cmp.Or(m.exit, wider.exit)
	m.turn, m.user = cmp.Or(m.turn, wider.turn), cmp.Or(m.user, wider.user)
	m.onRed, m.derived = m.onRed || wider.onRed, m.derived || wider.derived
	m.total, m.count = m.total || wider.total, m.count || wider.count
	if len(m.classes) == 0 {
		m.classes = wider.classes
	}
	return m
}

func lookup[T comparable](lists map[T]string) map[string]T {
	index := map[string]T{}
	for value, words := range lists {
		for word := range strings.FieldsSeq(words) {
			index[word] = value
		}
	}
	return index
}

var (
	boundWords = lookup(map[timing.Compass]string{
		timing.North: "nb northbound", timing.South: "sb southbound", timing.East: "eb eastbound", timing.West: "wb westbound",
		timing.NorthEast: "neb northeastbound", timing.NorthWest: "nwb northwestbound",
		timing.SouthEast: "seb southeastbound", timing.SouthWest: "swb southwestbound",
	})
	pointWords = lookup(map[timing.Compass]string{
		timing.North: "north norte", timing.South: "south sul", timing.East: "east leste", timing.West: "west oeste",
		timing.NorthEast: "northeast nordeste ne", timing.NorthWest: "northwest noroeste nw",
		timing.SouthEast: "southeast sudeste se", timing.SouthWest: "southwest sudoeste sw",
	})
	pointLetters = map[bool]map[string]timing.Compass{ // by whether the sheet is in Portuguese
		false: {"n": timing.North, "s": timing.South, "e": timing.East, "w": timing.West},
		true:  {"n": timing.North, "s": timing.South, "l": timing.East, "o": timing.West, "w": timing.West},
	}
	turnWords = lookup(map[string]string{
		"U": "u ut uturn uturns retorno retornos ret", "L2": "l2 hardleft", "R2": "r2 hardright",
		"L": "lt left lefts esquerda esq bearleft", "R": "rt right rights direita dir bearright rtor ror",
		"T": "th thru through straight ahead frente reto reta direto",
	})
	turnLetters = map[bool]map[string]string{
		false: {"l": "L", "t": "T", "r": "R", "s": "T"},
		true:  {"l": "L", "t": "T", "r": "R", "e": "L", "f": "T", "d": "R"},
	}
	sideWords       = table.NewWords("from leg approach appr aproximacao origem ramo vindo entry")
	headingWords    = table.NewWords("sentido heading toward towards rumo")
	pedestrianWords = table.NewWords("ped peds pedestrian pedestrians pedestre pedestres crosswalk crosswalks xwalk crossing crossings travessia travessias nx sx ex wx")
	bicycleWords    = table.NewWords("bike bikes bicycle bicycles cyclist cyclists bicicleta bicicletas bici ciclista ciclistas scooter scooters patinete patinetes")
	totalWords      = table.NewWords("total totals totais tot subtotal sum soma all todos app int geral both combined ambos ambas")
	countWords      = table.NewWords("volume volumes vol count counts vehicle vehicles veh veiculo veiculos veic contagem quantidade qtd qtde fluxo unshifted")
	derivedWords    = table.NewWords("pcu pce ucp uvp veq eq equiv equivalente equivalentes phf fhp percent pct hourly rolling acumulado cumulative exclu inclu ignore")
	fillerWords     = table.NewWords(`turn turns turning movement movements movimento movimentos mov conversao virar vira seguir segue siga
		em a de da do para to of on in and e the unit goods cw ccw direction directions sentidos os n no`)
	// measureWords head numbers that are about vehicles, but do not count them.
	measureWords = table.NewWords(`speed speeds delay queue occupancy occupants passengers length gap gaps headway parked violations
		velocidade atraso fila ocupacao ocupantes passageiros estacionados infracoes`)
	toWords = table.NewWords("to para")

	countUnit = regexp.MustCompile(`(?i)[(\[](?:veh|ve[ií]c)\pL*\.?(?: ?/ ?\d+ ?min)?[)\]]`)
	// subclass is a word that tells kinds of one class apart, such as the 2C of a truck with two axles.
	subclass  = regexp.MustCompile(`^(?:\d{1,2}|\d[cdis]\d?|c\d|eixos?|axles?|ou|or|mais|more|(?:bi)?articulados?|padron|urbanos?|rodoviarios?|fretados?|escolar|school|transit)$`)
	sizeWords = table.NewWords("light lights medium mediums heavy heavies leve leves medio medios pesado pesados")
	camelCase = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	// A movement in one word, such as NBL, EBThru or the SWR of a six-leg junction.
	oneWordMovement = regexp.MustCompile(`^(?:([nsew]b)([a-z]+2?)|([ns][ew])([ultr]2?))$`)
	phrases         = strings.NewReplacer(" on road ", " ", " on the road ", " ", " two way ", " both ", " n s total ", " total ", " e w total ", " total ", " para o ", " para ",
		" n b ", " nb ", " s b ", " sb ", " e b ", " eb ", " w b ", " wb ", " u turn", " uturn", " bound ", "bound ", " right on red ", " rtor ", " right turn on red ", " rtor ",
		" right turns on red ", " rtor ", " hard left", " hardleft", " hard right", " hardright", " bear left", " bearleft",
		" bear right", " bearright", " slight left", " bearleft", " slight right", " bearright")
)

func words(cell string) []string {
	return strings.Fields(phrases.Replace(" " + table.Key(camelCase.ReplaceAllString(cell, "$1 $2")) + " "))
}

// vocabulary reads the headings and labels of one sheet.
type vocabulary struct {
	portuguese bool
	readAs     map[string]string // by table.Key
}

func (v vocabulary) rename(cell string) string {
	if len(v.readAs) == 0 {
		return cell
	}
	return cmp.Or(v.readAs[table.Key(cell)], cell)
}

// read takes the meaning of a cell. A single letter is a turn if the approach is known
// already, and a point of the compass if not: E is East or Esquerda, L Left or Leste.
func (v vocabulary) read(cell string, approachKnown bool) meaning {
	cell = countUnit.ReplaceAllString(v.rename(cell), " ")
	original := v.splitMovements(words(shortRua.ReplaceAllString(cell, "${1}Rua $2")))
	if measureWords.Any(original) && !namesStreet(original) || joinsTurns(original) {
		return meaning{unknown: true, derived: strings.Contains(cell, "%")}
	}
	list, named := v.withoutName(original)
	underApproach := approachKnown
	m := meaning{derived: strings.Contains(cell, "%"), classes: table.Classes(strings.Join(list, " ")), unknown: named}
	approachKnown = approachKnown || slices.ContainsFunc(list, func(w string) bool { return boundWords[w] != 0 })
	for _, word := range list {
		known := v.readPlace(&m, word, approachKnown, len(list)) || m.readKind(word) || len(m.classes) > 0 && subclass.MatchString(word)
		m.unknown = m.unknown || !known
	}
	switch {
	case joinsBounds(list): // "NB+SB"
		m.bound, m.total = 0, true
	case m.point == 0 || m.bound != 0:
	case m.exit != 0:
		m.bound = m.point.Opposite()
	case toWords[list[0]] && underApproach:
		m.point, m.exit = 0, m.point
	case headingWords.Any(list), toWords[list[0]]:
		m.bound = m.point
	case sideWords.Any(list):
		m.bound = m.point.Opposite()
	case m.unknown: // as in North 45
		m.point = 0
	}
	// "NB Other" and "NB Speed" are not a street's traffic, and "Rolling Hills NB" is.
	m.named = m.bound != 0 && (namesStreet(original) || !slices.ContainsFunc(original[v.directionEnd(original):], v.isNameWord))
	if m.named && m.unknown {
		m.derived, m.total = strings.Contains(cell, "%"), totalWords[original[len(original)-1]]
	}
	return m
}

// joinsTurns reports whether a heading, such as "Left/Thru", is of two turns together.
func joinsTurns(list []string) bool { return !namesStreet(list) && namesSeveral(list, turnWords) }

func joinsBounds(list []string) bool { return namesSeveral(list, boundWords) }

func namesSeveral[T comparable](list []string, index map[string]T) bool {
	found := map[T]bool{}
	for _, word := range list {
		if value, ok := index[word]; ok {
			found[value] = true
		}
	}
	return len(found) > 1
}

func (v vocabulary) splitMovements(list []string) []string {
	var split []string
	for _, word := range list {
		parts := oneWordMovement.FindStringSubmatch(word)
		switch {
		case parts != nil && cmp.Or(turnWords[parts[2]], turnLetters[false][parts[2]]) != "":
			split = append(split, parts[1], parts[2])
		case parts != nil && parts[3] != "" && len(list) == 1:
			split = append(split, parts[3]+"b", parts[4])
		default:
			split = append(split, word)
		}
	}
	return split
}

func (v vocabulary) readPlace(m *meaning, word string, approachKnown bool, length int) bool {
	point := pointWords[word]
	// The second letter of "N-S" is a point too, but that of an English "N L" is a turn.
	second := m.point != 0 && length == 2 && (v.portuguese || word != "l")
	if second || !approachKnown && !m.hasApproach() {
		point = cmp.Or(point, pointLetters[v.portuguese][word])
	}
	turn := turnWords[word]
	if len(m.classes) == 0 || word != "e" { // "ônibus e caminhões"
		turn = cmp.Or(turn, turnLetters[v.portuguese][word])
	}
	switch {
	case boundWords[word] != 0:
		m.bound = boundWords[word]
	case point != 0 && m.point == 0:
		m.point = point
	case point != 0:
		m.exit = point
	case turn != "":
		m.turn, m.onRed = turn, m.onRed || word == "rtor" || word == "ror"
	default:
		return false
	}
	return true
}

func (m *meaning) readKind(word string) bool {
	switch {
	case bicycleWords[word]:
		m.user = bicycles
	case pedestrianWords[word]:
		m.user = cmp.Or(m.user, pedestrians)
	case totalWords[word]:
		m.total = true
	case countWords[word]:
		m.count = true
	case derivedWords[word]:
		m.derived = true
	default:
		return fillerWords[word] || sideWords[word] || headingWords[word] || table.IsClassWord(word)
	}
	return true
}

// turnBetween names the turn that leads from a direction of travel to a leg.
func turnBetween(bound, exit timing.Compass) string {
	const points = 8
	return [points]string{"T", "R", "R", "R2", "U", "L2", "L", "L"}[(int(exit)-int(bound)+points)%points]
}

// role is what a column, or a "name: value" title, says about a row.
type role int

const (
	noRole role = iota
	startRole
	endRole
	minuteRole
	dateRole
	junctionRole
	sideRole    // an approach; a bare North is the side that it comes from
	headingRole // an approach; a bare North is where it is going
	exitRole
	turnRole
	laneRole
	classRole
	remarkRole // known to hold no count
)

var (
	roleNames = func() map[string]role {
		index := map[string]role{}
		for r, names := range map[role]string{
			minuteRole: "minute,minuto,mm",
			dateRole:   "date,data,dia,count date,start date,study date,survey date,date of count,data da contagem,data da pesquisa,data contagem",
			junctionRole: "intid,int id,intersection,intersection id,intersection name,junction,node,node id,location,location name,location id," +
				"site,site name,site id,study name,station,intersecao,interseccao,cruzamento,local,ponto,posto,ponto de contagem",
			sideRole:    "approach,leg,from,from leg,origin,entry,entry direction,entry leg,aproximacao,aprox,origem,de,ramo,acesso",
			headingRole: "direction,dir,bound,heading,travel direction,direction of travel,approach direction,sentido,direcao,sentido do transito,sentido do trafego,sentido do fluxo",
			exitRole:    "to,to leg,destination,exit direction,exit leg,destino,para",
			turnRole:    "movement,turn,turning movement,movement type,mvmt,maneuver,movimento,mov,conversao,manobra",
			laneRole:    "lane,lane number,faixa,pista,channel,detector",
			classRole:   "class,classification,vehicle class,vehicle type,type,mode,category,classe,tipo,tipo de veiculo,categoria,modo",
			remarkRole: "id,count id,lat,latitude,lon,lng,long,longitude,px,centreline id,centreline type,weekday,day of week,dia da semana," +
				"notes,note,comments,obs,observacao,observacoes,weather,clima,exit",
		} {
			for name := range strings.SplitSeq(names, ",") {
				index[name] = r
			}
		}
		return index
	}()
	timeWords = table.NewWords(`time times timestamp datetime interval period start starts starting begin begins beginning hour hh
		hora horas horario intervalo periodo inicio inicial das de from end ends ending to fim final termino ate as`)
	endWords        = table.NewWords("end ends ending to fim final termino ate as")
	portugueseWords = table.NewWords(`hora horario intervalo periodo inicio aproximacao movimento sentido esquerda direita frente
		norte sul leste oeste contagem cruzamento intersecao onibus caminhao automovel veiculos`)
)

func roleOf(cell string) role {
	return roleNames[strings.Join(words(table.Bare(camelCase.ReplaceAllString(cell, "$1 $2"))), " ")]
}
