package scenario

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"

	"retime/timing"
)

// walker is a person who crosses one crosswalk. All start from the curb: SUMO's detectors miss a
// person who walks against an edge, and crowds that meet on a crossing jam.
type walker struct {
	id     string
	depart float64
	over   *crosswalk
}

// walkers returns the people of the warm-up and the hour, in order of time. Each crosswalk draws
// its own random numbers, so that they depend on neither the vehicles nor the other crosswalks.
func (t *town) walkers(seed int) (all []walker, err error) {
	warmUp := float64(t.warmUp())
	for _, s := range t.sites {
		for _, w := range s.crosswalks {
			name := s.id + ".walk" + w.over.fromLeg.String()
			stream := fnv.New64a()
			stream.Write([]byte(name))
			random := rand.New(rand.NewPCG(uint64(seed), stream.Sum64()))
			add := func(prefix string, start, length float64) {
				for i := range int(math.Round(float64(w.flow) * length / hour)) {
					id := fmt.Sprintf("%s%s.%d", prefix, name, i)
					all = append(all, walker{id, start + length*random.Float64(), w})
				}
			}
			add(WarmUpPrefix, 0, warmUp)
			add("", warmUp, hour)
			if len(all) > mostPassages {
				return nil, timing.Problem("the pedestrians add up to more than the limit of %d; choose fewer junctions", mostPassages)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b walker) int { return cmp.Compare(a.depart, b.depart) })
	return all, nil
}

// writeWalkers writes those who set out before a time, and returns the rest. SUMO wants vehicles
// and persons in one order of time.
func writeWalkers(d *document, walkers []walker, before float64) []walker {
	for len(walkers) > 0 && walkers[0].depart < before {
		w := walkers[0]
		d.line(1, `<person id="%s" depart="%.2f" departPos="%d"><walk edges="%s %s" arrivalPos="%[3]d"/></person>`,
			w.id, w.depart, footpathLength/2, w.over.footpath(curbSide), w.over.footpath(medianSide))
		walkers = walkers[1:]
	}
	return walkers
}
