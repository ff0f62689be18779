package report

import (
	"html/template"
	"strings"

	"retime/internal/field/counts"
	"retime/internal/job"
	"retime/internal/view/diagram"
	"retime/timing"
)

// mostCounts is how many junctions' counts are drawn.
const mostCounts = 60

// countSection shows what was read of one junction's count.
type countSection struct {
	Title   string
	Profile template.HTML
	Turning []template.HTML
}

func (b *builder) describeCounts() {
	seen := map[string]bool{}
	for _, p := range b.Parts {
		for _, signal := range p.Scenario.Network.Signals {
			for i := range signal.Junctions {
				j := &signal.Junctions[i]
				if b.Counts[j.ID].Junction != nil && !seen[j.ID] {
					seen[j.ID] = true
					b.describeCount(j)
				}
			}
		}
	}
	if len(seen) > len(b.Counted) {
		b.MoreCounted = b.Sprintf("and %d more (--verbose shows all)", len(seen)-len(b.Counted))
	}
}

func (b *builder) describeCount(j *timing.Junction) {
	if len(b.Counted) >= mostCounts && !b.Everything {
		return
	}
	count := b.Counts[j.ID]
	section := countSection{Title: junctionTitle(j.ID, j.Name)}
	var marks []diagram.Mark
	for _, p := range b.Parts {
		if hours := count.Hours[p.ID]; len(hours) > 0 {
			marks = append(marks, diagram.Mark{Name: p.PeriodName, Start: hours[0].Start})
			title := b.Sprintf("Period: %s", p.PeriodName) + " · " + section.Title
			section.Turning = append(section.Turning, p.figure(diagram.Turning(b.Input.Notation, title, count.Junction, j, hours), j.ID, "turning"))
		}
	}
	section.Profile = b.keep(diagram.Profile(b.Input.Notation, section.Title, count.Junction, marks), slug(j.ID)+"-profile")
	b.Counted = append(b.Counted, section)
}

// CountFigures draws each peak hour's turning movements, and each counted day's profile.
func CountFigures(counted *job.Counted, n diagram.Notation) []Figure {
	b := &builder{named: map[string]bool{}}
	for _, peaks := range job.GroupBy(counted.Peaks, func(p job.Peak) *counts.Day { return p.Day }) {
		day := peaks[0].Day
		j := peaks[0].Junction
		title := strings.TrimSpace(n.Sprintf("Junction %s", j.ID) + " " + day.DateText())
		stem := strings.TrimSuffix(slug(j.ID)+"-"+day.DateText(), "-")
		var marks []diagram.Mark
		for _, p := range peaks {
			marks = append(marks, diagram.Mark{Name: n.Period(p.Period), Start: p.Start})
			b.keep(diagram.Turning(n, title, j, j.Shape(), []counts.Hour{p.Hour}), stem+"-"+slug(p.Period)+"-turning")
		}
		b.keep(diagram.Profile(n, title, j.Only(func(d *counts.Day) bool { return d == day }), marks), stem+"-profile")
	}
	return b.figures
}
