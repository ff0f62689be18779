package view

import (
	"retime/internal/job"
	"retime/timing"
)

type scanJSON struct {
	Period string             `json:"period"`
	Scans  []corridorScanJSON `json:"scans"`
	NotesJSON
}

type corridorScanJSON struct {
	Corridor string      `json:"corridor"`
	Best     Number      `json:"best_cycle,omitzero"`
	Cycles   []bandsJSON `json:"cycles"`
}

// PrintScanned prints each corridor's bands at each cycle, and returns the object for --json.
func (c *Console) PrintScanned(j *job.Job, s *job.Scanned) any {
	object := scanJSON{Period: s.Period.ID, NotesJSON: c.notesJSON(s.Notes)}
	c.PrintTitle(j, s.Period)
	for _, scan := range s.Corridors {
		object.Scans = append(object.Scans, c.printScan(scan))
	}
	c.PrintNotes(s.Notes)
	return object
}

func (c *Console) printScan(scan job.CorridorScan) corridorScanJSON {
	entry := corridorScanJSON{Corridor: scan.ID, Cycles: []bandsJSON{}}
	table := NewTable(append(bandColumns(), TextColumn(""))...)
	for _, b := range scan.Bands {
		var mark any
		if b.Cycle == scan.Best {
			mark = timing.Say("most efficient")
			entry.Best = InSeconds(b.Cycle)
		}
		table.Row(append(bandCells(b), mark)...)
		entry.Cycles = append(entry.Cycles, newBandsJSON(b))
	}
	c.Heading("Cycles for corridor %s", scan.ID)
	c.PrintTable(table)
	if scan.LeftOut > 0 {
		c.Say("  Cycles left out, which the signals cannot all run: %d.", scan.LeftOut)
	}
	return entry
}
