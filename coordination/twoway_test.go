package coordination_test

import (
	"slices"
	"strings"
	"testing"

	"retime/coordination"
	"retime/internal/rule"
	"retime/timing"
)

var byDefault = coordination.CoordinateOptions{}

// noBand returns what the result says of missing bands.
func noBand(r *coordination.Result) string {
	var said []string
	for _, f := range r.Findings {
		if f.Rule == rule.NoBand {
			said = append(said, f.Message.String())
		}
	}
	return strings.Join(said, "\n")
}

// Two greens of g in 60 s, a quarter of a cycle apart, have 2g − 30 s of band to share.
func TestTheLighterDirectionGetsTheLeastBand(t *testing.T) {
	for _, c := range []struct {
		green   timing.Tenths
		out, in timing.Seconds
		finding string
	}{
		{27 * sec, 18, 6, ""}, // three to one
		{21 * sec, 7, 5, ""},  // not 9 and 3
		{19 * sec, 6, 2, "lacks bands of 5.0 s both ways: no offsets give them"},
		{14 * sec, 14, 0, "no two-way bands run through corridor main from j1 to j2"},
	} {
		n := avenue(t, alike(2, 60*sec, c.green), 15)
		setVolume(n.Signals, timing.West, 200)
		r := mustCoordinate(t, n, byDefault)
		wantBands(t, r.Bands[0], c.out, c.in)
		if said := noBand(r); !strings.Contains(said, c.finding) || c.finding == "" && said != "" {
			t.Errorf("greens of %v s: %q", c.green, said)
		}
		if r.Bands[0].Stretches != nil {
			t.Errorf("two signals have the stretches %v", r.Bands[0].Stretches)
		}
	}
}

// Links of half a cycle carry the whole green of 14 s both ways. The link in the middle is
// a quarter of a cycle longer, and no band crosses it both ways.
func TestStretchesAreJoinedForTheHeavierDirection(t *testing.T) {
	for _, heavier := range []timing.Compass{timing.East, timing.West} {
		n := avenue(t, alike(10, 60*sec, 14*sec), 30, 30, 30, 30, 45)
		setVolume(n.Signals, heavier, 650)
		r := mustCoordinate(t, n, byDefault)
		if len(r.Waves) != 2 || len(r.Bands[0].Stretches) != 2 || noBand(r) != "" {
			t.Fatalf("waves %v, findings %s", r.Waves, noBand(r))
		}
		for i, signals := range slices.Collect(slices.Chunk(n.Signals, 5)) {
			wantBands(t, r.Waves[i].Bands, 14, 14)
			wantBands(t, r.Bands[0].Stretches[i], 14, 14)
			if got := drive(signals, r.Plans, heavier.Opposite()); got != 14 {
				t.Errorf("cars find %v s against the heavier direction", got)
			}
		}
		if with, against := drive(n.Signals, r.Plans, heavier), drive(n.Signals, r.Plans, heavier.Opposite()); with != 14 || against != 0 {
			t.Errorf("from end to end cars find %v and %v s, want 14 and 0", with, against)
		}
	}
}

func TestALongCorridorKeepsOneWaveIfItCan(t *testing.T) {
	r := mustCoordinate(t, avenue(t, alike(10, 60*sec, 14*sec), 30), byDefault)
	wantBands(t, r.Bands[0], 14, 14)
	if len(r.Waves) != 1 || len(r.Bands[0].Stretches) != 2 {
		t.Errorf("%d waves and %d stretches", len(r.Waves), len(r.Bands[0].Stretches))
	}
}

func TestASignalOnNoStretchIsJoinedToo(t *testing.T) {
	n := avenue(t, alike(3, 60*sec, 14*sec), 30, 195)
	r := mustCoordinate(t, n, byDefault)
	wantBands(t, r.Bands[0], 14, 0)
	wantBands(t, r.Bands[0].Stretches[0], 14, 14)
}

func TestAdviceOnBandsWorks(t *testing.T) {
	t.Run("lead and lag", func(t *testing.T) {
		// Through greens of 26 s have 52 − 45 s to share, and lead-lag wins back 30 s.
		n := avenue(t, []*timing.Signal{dualRing("a", 45*sec, 15*sec, 15*sec), dualRing("b", 45*sec, 15*sec, 15*sec)}, 22.5)
		if said := noBand(mustCoordinate(t, n, byDefault)); !strings.Contains(said, "lead or lag") {
			t.Errorf("got %q", said)
		}
		wantBands(t, mustCoordinate(t, n, coordination.CoordinateOptions{Sequence: true}).Bands[0], 18.5, 18.5)
	})
	t.Run("alone", func(t *testing.T) {
		// The avenue has its ends start together. A street between them needs them 30 s apart.
		n := avenue(t, alike(3, 60*sec, 26*sec), 30)
		addStreet(n, "loop", timing.North, []*timing.Signal{n.Signals[0], n.Signals[2]}, 30)
		if said := noBand(mustCoordinate(t, n, byDefault)); !strings.Contains(said, "coordinating it alone") {
			t.Errorf("got %q", said)
		}
		n.Corridors = n.Corridors[1:]
		wantBands(t, mustCoordinate(t, n, byDefault).Bands[0], 26, 26)
	})
	t.Run("locked", func(t *testing.T) {
		n := avenue(t, alike(2, 60*sec, 26*sec), 30)
		n.Signals[0].Locked = true
		n.Signals[1].Locked = true
		if said := noBand(mustCoordinate(t, n, byDefault)); !strings.Contains(said, "locked signals") {
			t.Errorf("got %q", said)
		}
	})
}
