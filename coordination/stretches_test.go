package coordination_test

import (
	"slices"
	"strings"
	"testing"

	"retime/coordination"
	"retime/timing"
)

func ends(p coordination.Path) string { return p[0].Junction + "-" + p[len(p)-1].Junction }

func TestStretches(t *testing.T) {
	type cycles = map[string]timing.Tenths
	for _, c := range []struct {
		name    string
		signals int
		travel  []timing.Seconds // at 10 m/s
		cycles  cycles           // where not 60 s
		unlink  int
		want    string
	}{
		{name: "short", signals: 8, travel: []timing.Seconds{30}, want: "j1-j8"},
		{name: "nine", signals: 9, travel: []timing.Seconds{30}, want: "j1-j5 j6-j9"},
		{name: "equal pieces", signals: 28, travel: []timing.Seconds{30}, want: "j1-j7 j8-j14 j15-j21 j22-j28"},
		{name: "the longest link near the middle", signals: 10, travel: []timing.Seconds{90, 30, 30, 50, 30, 40, 30, 30, 30}, want: "j1-j4 j5-j10"},
		{name: "never more than eight", signals: 16, travel: []timing.Seconds{30, 30, 30, 30, 30, 30, 90, 30, 90}, want: "j1-j8 j9-j16"},
		{name: "a long link", signals: 5, travel: []timing.Seconds{160, 161, 30, 30}, want: "j1-j2 j3-j5"},
		{name: "a signal alone", signals: 4, travel: []timing.Seconds{200, 30, 30}, want: "j2-j4"},
		{name: "a half cycle", signals: 4, travel: []timing.Seconds{30}, cycles: cycles{"j2": 30 * sec}, want: "j1-j4"},
		{name: "another cycle", signals: 5, travel: []timing.Seconds{30}, cycles: cycles{"j4": 90 * sec, "j5": 90 * sec}, want: "j1-j3 j4-j5"},
		{name: "no cycle", signals: 5, travel: []timing.Seconds{30}, cycles: cycles{"j1": 0, "j3": 0}, want: "j2-j5"},
		{name: "a missing link", signals: 5, travel: []timing.Seconds{30}, unlink: 2, want: "j1-j2 j3-j5"},
	} {
		t.Run(c.name, func(t *testing.T) {
			n := avenue(t, alike(c.signals, 60*sec, 30*sec), c.travel...)
			if c.unlink > 0 {
				approachOf(n.Signals[c.unlink], timing.East).From = ""
				approachOf(n.Signals[c.unlink-1], timing.West).From = ""
			}
			all := cycles{}
			for _, s := range n.Signals {
				all[s.ID] = 60 * sec
			}
			for id, cycle := range c.cycles {
				all[id] = cycle
			}
			var got []string
			for _, r := range n.Stretches(all) {
				got = append(got, ends(r.Outbound))
				back := slices.Clone(r.Inbound)
				slices.Reverse(back)
				if ends(back) != ends(r.Outbound) || len(back) != len(r.Outbound) || r.Outbound[0].Travel != 0 || r.Inbound[0].Travel != 0 {
					t.Errorf("outbound %s, inbound %s", spell(r.Outbound), spell(r.Inbound))
				}
			}
			if strings.Join(got, " ") != c.want {
				t.Errorf("got %v, want %s", got, c.want)
			}
		})
	}
}
