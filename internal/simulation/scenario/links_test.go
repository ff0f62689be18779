package scenario

import (
	"testing"

	"retime/coordination"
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

// Grand Avenue's free signal ends a side with clearances of 8 and 9 s.
func TestAFreeSignalWithUnequalClearancesKeepsRunning(t *testing.T) {
	n := load(t, testenv.Corpus(t, "data/utdf/us60-grand-ave-am.csv"))
	dir := simulate(t, mustBuild(t, n, coordination.Plans{"44": n.Present()["44"]}), "", "--end", "900")
	got := output[struct {
		Teleports struct {
			Total int `xml:"total,attr"`
		} `xml:"teleports"`
	}](t, dir, "statistics.xml")
	if got.Teleports.Total > 0 {
		t.Errorf("%d vehicles stood for five minutes", got.Teleports.Total)
	}
}
