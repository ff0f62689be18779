package report

import (
	"cmp"
	"encoding/base64"
	"html/template"
	"path/filepath"
	"slices"
	"strings"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/view/diagram"
	"retime/internal/view/sheet"
)

// cover is the first page, which is signed.
type cover struct {
	Logo              template.URL
	Heading, Subtitle string
	// Fields are the project's, as label and text. One without text is a line to fill in.
	Fields [][2]string
	// Verdicts are those of the periods, gravest first.
	Verdicts []verdict
	More     string
}

// verdict has the period's saving or loss too, since a plan without errors may still be worse.
type verdict struct{ Tone, Text, Headline string }

// titleOf prefers the streets that the report covers to a name that only repeats a file's, as an importer's does.
func titleOf(j *job.Job, covered *coordination.Network, n diagram.Notation) string {
	const named = 3
	if name := j.Study.Name; name != "" && !isFileName(name, j.Path) {
		return name
	}
	longestFirst := slices.SortedStableFunc(slices.Values(covered.Corridors), func(a, b coordination.Corridor) int {
		return len(b.Junctions) - len(a.Junctions)
	})
	var names []string
	for _, c := range longestFirst {
		if c.Name != "" && !slices.Contains(names, c.Name) {
			names = append(names, c.Name)
		}
	}
	if len(names) == 0 {
		for _, s := range covered.Signals {
			if name := s.Junctions[0].Name; name != "" {
				names = append(names, name)
			}
		}
	}
	if len(names) > named {
		return strings.Join(names[:named], ", ") + n.Sprintf(" and %d more", len(names)-named)
	}
	return cmp.Or(n.List(names), j.Title())
}

// isFileName also knows the name that an imported study keeps from its source, such as grand-ave-am.
func isFileName(name, path string) bool {
	file := filepath.Base(path)
	if name == file || name == strings.TrimSuffix(file, filepath.Ext(file)) && !strings.Contains(name, " ") {
		return true
	}
	return name == strings.ToLower(name) && strings.ContainsAny(name, "-_") && !strings.Contains(name, " ")
}

func (b *builder) describeCover() error {
	const mostVerdicts = 4
	c := &b.Cover
	c.Heading = cmp.Or(strings.TrimSpace(b.Project.Name), b.Title)
	if c.Heading != b.Title {
		c.Subtitle = b.Title
	}
	project := b.Project
	project.Name = "" // it is the heading
	fields := sheet.ProjectFields(b.Printer, project)
	for i, field := range fields {
		field[1] = strings.TrimSpace(field[1])
		if isDate := i == len(fields)-1; field[1] != "" || isDate {
			c.Fields = append(c.Fields, field)
		}
	}
	for _, tone := range []string{unsafeTone, warnedTone, ""} {
		for _, p := range b.Parts {
			if p.Tone == tone {
				c.Verdicts = append(c.Verdicts, verdict{tone, b.Sprintf("Period: %s", p.PeriodName) + ". " + p.Verdict, p.Headline})
			}
		}
	}
	if len(c.Verdicts) > mostVerdicts {
		c.More = b.Sprintf("The summaries give the verdicts of all %d periods.", len(c.Verdicts))
		c.Verdicts = c.Verdicts[:mostVerdicts]
	}
	if b.readLogo == nil {
		return nil
	}
	logo, err := b.readLogo()
	if logo != nil {
		// As the source of an img, an SVG can neither run a script nor fetch anything.
		c.Logo = template.URL("data:" + logo.MediaType + ";base64," + base64.StdEncoding.EncodeToString(logo.Data))
	}
	return err
}
