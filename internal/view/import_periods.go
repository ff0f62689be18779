package view

import (
	"slices"
	"strings"

	"retime/internal/job/merge"
	"retime/internal/rule/term"
	"retime/timing"
)

type mergedJSON struct {
	importJSON
	Periods     []mergedPeriodJSON   `json:"periods"`
	Differences []fileDifferenceJSON `json:"differences"`
}

type mergedPeriodJSON struct {
	ID      string `json:"id"`
	Pattern int    `json:"pattern"`
	File    string `json:"file"`
}

type fileDifferenceJSON struct {
	Kind         merge.Kind     `json:"kind"`
	Intersection string         `json:"intersection"`
	Place        string         `json:"place,omitempty"`
	Key          string         `json:"key"`
	Values       map[string]any `json:"values"`
	Taken        string         `json:"taken,omitempty"`
}

// PrintMerged prints the study made of a file for each period, and returns the object for --json.
func (c *Console) PrintMerged(files []merge.File, r *merge.Result) any {
	object := mergedJSON{Differences: []fileDifferenceJSON{}}
	object.importJSON = c.printContents(r.Study.Name, r.Study)
	periods := NewTable(TextColumn("Period"), NumberColumn("Pattern", ""), TextColumn("File"))
	for i, p := range r.Study.Periods {
		periods.Row(p.ID, p.Pattern, files[i].Name)
		object.Periods = append(object.Periods, mergedPeriodJSON{p.ID, p.Pattern, files[i].Name})
	}
	c.Gap()
	c.PrintTable(periods)
	c.Say("The files do not say when each period begins: add its `start` under `periods`.")
	for _, d := range r.Differences {
		values := make(map[string]any, len(d.Values))
		for _, v := range d.Values {
			values[v.Period] = v.Value
		}
		object.Differences = append(object.Differences, fileDifferenceJSON{d.Kind, d.Junction, d.Place(), d.Key, values, d.Taken})
	}
	if len(files) > 1 {
		c.printFileDifferences(files, r.Differences)
	}
	c.PrintFindings(r.Study.Findings)
	c.PrintAssumptions(r.Study.Assumptions)
	return object
}

// printFileDifferences lists what differs in geometry or phasing, and only names the rest.
func (c *Console) printFileDifferences(files []merge.File, all []merge.Difference) {
	var listed []merge.Difference
	var otherKeys []string
	for _, d := range all {
		if d.Kind != merge.Traffic {
			listed = append(listed, d)
		} else if !slices.Contains(otherKeys, d.Key) {
			otherKeys = append(otherKeys, d.Key)
		}
	}
	c.Heading("Differences in geometry or phasing: %d", len(listed))
	columns := []Column{TextColumn("Junction"), TextColumn("Place"), TextColumn("Key")}
	for _, f := range files {
		columns = append(columns, TextColumn(f.Period+" ")) // the space keeps a period's name from being translated
	}
	table := NewTable(append(columns, TextColumn("Taken"))...)
	shown := listed[:c.Capped(len(listed), mostRows)]
	for _, d := range shown {
		table.Row(fileDifferenceRow(files, d)...)
	}
	c.PrintTable(table)
	c.noteHiddenRows(len(listed) - len(shown))
	if len(otherKeys) > 0 {
		c.Say("Also kept for each period, under `in_period`: %s.", strings.Join(otherKeys, ", "))
	}
}

func fileDifferenceRow(files []merge.File, d merge.Difference) []any {
	var place, taken any = term.Traffic(d.Lanes), d.Taken
	if d.Phase != "" {
		place = timing.Say("phase %s", d.Phase)
	}
	if d.Taken == "" {
		taken = timing.Say("each its own")
	}
	row := []any{d.Junction, place, d.Key}
	for _, f := range files {
		var cell any
		if i := slices.IndexFunc(d.Values, func(v merge.Value) bool { return v.Period == f.Period }); i >= 0 {
			cell = d.Values[i].Shown()
		}
		if text, isText := cell.(string); isText {
			cell = shorten(text)
		}
		row = append(row, cell)
	}
	return append(row, taken)
}
