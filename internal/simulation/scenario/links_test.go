package scenario

import (
	"testing"

	"retime/internal/simulation/drivers"
	"retime/internal/testenv"
)

// Dunlap Avenue's ramps have lanes that turn both right and sharp right. Paths that cross slow all of them to a crawl.
func TestThePathsOfOneApproachNeverCross(t *testing.T) {
	n := load(t, testenv.Corpus(t, "data/utdf/dunlap-ave-am.csv"))
	for _, s := range newTown(n, n.Present(), drivers.Guess(n)).sites {
		for _, l := range s.links {
			for k, other := range s.links {
				if l.foes[k] && l.from == other.from && l.to != other.to {
					t.Errorf("%s crosses %s", l.id, other.id)
				}
			}
		}
	}
}
