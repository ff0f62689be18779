package view

import (
	"retime/internal/job"
	"retime/internal/rule/term"
	"retime/internal/study"
)

type importJSON struct {
	Intersections []importedJSON `json:"intersections"`
	Corridors     []importedJSON `json:"corridors"`
	NotesJSON
}

type importedJSON struct {
	ID            string   `json:"id"`
	Name          string   `json:"name,omitempty"`
	Intersections []string `json:"intersections,omitempty"`
}

// PrintImported prints what a file at a path holds, and returns the object for --json.
func (c *Console) PrintImported(path string, s *study.Study) any {
	object := c.printContents(path, s)
	c.PrintFindings(s.Findings)
	c.PrintAssumptions(s.Assumptions)
	return object
}

// printContents prints an imported study's junctions and corridors.
func (c *Console) printContents(title string, s *study.Study) importJSON {
	doc := s.Document
	object := importJSON{[]importedJSON{}, []importedJSON{}, c.Notes(s.Findings, s.Assumptions)}
	for i := range doc.Intersections {
		junction := &doc.Intersections[i]
		object.Intersections = append(object.Intersections, importedJSON{ID: junction.ID, Name: junction.Name})
	}
	for _, corridor := range doc.Corridors {
		object.Corridors = append(object.Corridors, importedJSON{corridor.ID, corridor.Name, corridor.Intersections})
	}
	c.Heading("%s · standard %s", title, term.Word(s.Standard.Name))
	c.Say("Junctions: %d. Corridors: %d.", len(doc.Intersections), len(doc.Corridors))
	table := NewTable(TextColumn("Corridor"), TextColumn("Name"), TextColumn("Junctions, outbound"))
	shown := worstFirst(c, doc.Corridors, func(corridor study.Corridor) float64 {
		return float64(len(corridor.Intersections))
	})
	for _, corridor := range shown {
		table.Row(corridor.ID, shorten(corridor.Name), job.SomeOf(corridor.Intersections))
	}
	c.Gap()
	c.PrintTable(table)
	c.noteHiddenRows(len(doc.Corridors) - len(shown))
	return object
}
