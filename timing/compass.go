package timing

import "slices"

// Compass is a direction of travel, or the side of a junction on which a leg lies.
// The zero value is "not known".
type Compass int

// The points of the compass, clockwise.
const (
	North Compass = iota + 1
	NorthEast
	East
	SouthEast
	South
	SouthWest
	West
	NorthWest
)

const compassPoints = 8

var (
	legNames   = []string{"", "N", "NE", "E", "SE", "S", "SW", "W", "NW"}
	boundNames = []string{"", "NB", "NE", "EB", "SE", "SB", "SW", "WB", "NW"}
	turnNames  = []string{"U", "L2", "L", "T", "R", "R2"}
)

// ParseLeg reads a leg's name, such as W or NE.
func ParseLeg(name string) (Compass, bool) { return parseCompass(legNames, name) }

// ParseBound reads an approach's name, such as EB or NE.
func ParseBound(name string) (Compass, bool) { return parseCompass(boundNames, name) }

func parseCompass(names []string, name string) (Compass, bool) {
	i := slices.Index(names, name)
	return Compass(max(i, 0)), i > 0
}

// String names c as a leg: N, NE, E and so on.
func (c Compass) String() string { return nameAt(legNames, int(c)) }

// Bound names c as a direction of travel: NB, NE, EB and so on.
func (c Compass) Bound() string { return nameAt(boundNames, int(c)) }

// Opposite returns the other side. An eastbound approach enters by the west leg.
func (c Compass) Opposite() Compass { return c.rotate(compassPoints / 2) }

func (c Compass) rotate(points int) Compass {
	return Compass((int(c)-1+points+2*compassPoints)%compassPoints + 1)
}

// angleTo counts the points between two directions, the short way round.
func (c Compass) angleTo(other Compass) int {
	d := (int(other) - int(c) + compassPoints) % compassPoints
	return min(d, compassPoints-d)
}

// Turn is what a vehicle does at a junction.
type Turn int

// The turns, from left to right. The sharp ones, L2 and R2, occur at five and six legs.
const (
	UTurn Turn = iota
	SharpLeft
	Left
	Through
	Right
	SharpRight
)

// ParseTurn reads U, L2, L, T, R or R2.
func ParseTurn(name string) (Turn, bool) {
	i := slices.Index(turnNames, name)
	return Turn(max(i, 0)), i >= 0
}

func (t Turn) String() string { return nameAt(turnNames, int(t)) }

// Leftward reports whether t is a left turn or a U-turn.
func (t Turn) Leftward() bool { return t < Through }

// Rightward reports whether t is a right turn.
func (t Turn) Rightward() bool { return t > Through }

func nameAt(names []string, i int) string {
	if i < 0 || i >= len(names) {
		return "?"
	}
	return names[i]
}

// MovementID names a turn from an approach, as EBL names the eastbound left.
type MovementID struct {
	Bound Compass
	Turn  Turn
}

// ParseMovement reads a name such as EBT or NEL2.
func ParseMovement(name string) (MovementID, bool) {
	if len(name) < 3 {
		return MovementID{}, false
	}
	bound, isBound := ParseBound(name[:2])
	turn, isTurn := ParseTurn(name[2:])
	return MovementID{bound, turn}, isBound && isTurn
}

func (m MovementID) String() string { return m.Bound.Bound() + m.Turn.String() }
