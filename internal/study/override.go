package study

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// SetStandard replaces the standard with one from the command line, where a path is
// relative to the working folder.
func (d *Document) SetStandard(name string) {
	if strings.ContainsAny(name, `./\`) {
		if absolute, err := filepath.Abs(name); err == nil {
			name = absolute
		}
	}
	d.Standard = name
	d.setByFlag("standard", "--standard")
}

// SetCorridors replaces the corridors with those from the command line. One that the
// document already has keeps its name and limits.
func (d *Document) SetCorridors(corridors [][]string) {
	chosen := make([]Corridor, len(corridors))
	for i, ids := range corridors {
		if same := slices.IndexFunc(d.Corridors, func(c Corridor) bool { return slices.Equal(c.Intersections, ids) }); same >= 0 {
			chosen[i] = d.Corridors[same]
		} else {
			chosen[i] = Corridor{ID: "corridor-" + strconv.Itoa(i+1), Intersections: ids}
		}
	}
	d.Corridors = chosen
	d.setByFlag("corridors", "--corridor")
}

// setByFlag has a key's faults blamed on the flag, not on a line of the file.
func (d *Document) setByFlag(key, flag string) {
	if d.flags == nil {
		d.flags = map[any]string{}
	}
	d.flags[key] = flag
}
