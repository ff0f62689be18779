package draft

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"retime/internal/format/files"
	"retime/internal/format/yamlfile"
	"retime/internal/job"
	"retime/internal/job/firststudy"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/internal/testenv"
	"retime/timing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func blank(t *testing.T, brazilian bool) *Draft {
	d, err := New(t.TempDir(), Blank{"study", "peak", brazilian})
	must(t, err)
	t.Cleanup(d.Close)
	return d
}

func edit(t *testing.T, d *Draft, change func(*study.Document)) *Version {
	t.Helper()
	must(t, d.Edit(func(doc *study.Document) error { change(doc); return nil }))
	must(t, d.Now().Err)
	return d.Now()
}

func rules(findings []timing.Finding) (names []string) {
	for _, f := range findings {
		names = append(names, f.Rule)
	}
	return names
}

func TestEveryTemplateDesignsSafely(t *testing.T) {
	for _, shape := range []Shape{Crossroads, Tee, OneWayPair, OneWayMain} {
		for variant := range 32 {
			template := Template{Shape: shape, DualRing: variant&1 > 0, FromLeft: variant&2 > 0, Heading: timing.North + timing.Compass(variant>>2&3)*2}
			d := blank(t, variant&16 > 0)
			judge := func(what string) {
				t.Helper()
				c := d.Now().Check("1", "peak")
				names := rules(c.Findings)
				risky := slices.ContainsFunc(names, func(name string) bool {
					return name == rule.YellowTrap || name == rule.ArrowOverCrossing || name == rule.Merge
				})
				if c.Plan == nil || timing.HasErrors(c.Findings) || risky || !slices.Contains(names, rule.UncheckedGuess) {
					t.Errorf("%+v %s: %v\n%s", template, what, c.Findings, d.Now().Text)
				}
			}
			edit(t, d, func(doc *study.Document) { AddJunction(doc, template) })
			judge("alone")
			edit(t, d, func(doc *study.Document) { AddPedestrianStage(doc, &doc.Intersections[0], timing.Compass.String) })
			judge("with a pedestrian stage")
			must(t, d.Step(-1))
			if shape != Tee { // traffic meets one of a T's crossings in every stage
				edit(t, d, func(doc *study.Document) {
					for _, leg := range []timing.Compass{template.Heading, turned(template.Heading, timing.Left)} {
						AddCrossing(doc, &doc.Intersections[0], leg, leg.String())
					}
				})
				judge("with crossings")
			}
		}
	}
}

func TestCorridorsFollowTheirJunctions(t *testing.T) {
	d := blank(t, true)
	corridors := func(v *Version) (all []string) {
		for _, c := range v.Document.Corridors {
			all = append(all, strings.Join(c.Intersections, ""))
		}
		return all
	}
	v := edit(t, d, func(doc *study.Document) {
		for _, side := range "abcdef" {
			AddJunction(doc, Template{Shape: Crossroads, Heading: timing.East, Main: "Avenida", Side: string(side)})
		}
		must(t, errors.Join(Join(doc, "b", "c", timing.East, 300), Join(doc, "d", "c", timing.West, 200), Join(doc, "b", "a", timing.West, 100),
			Join(doc, "d", "e", timing.East, 400), Join(doc, "e", "f", timing.North, 150)))
		if Join(doc, "a", "c", timing.East, 500) == nil {
			t.Error("a side was joined twice")
		}
	})
	if got := fmt.Sprint(corridors(v), approach(Junction(v.Document, "c"), timing.West).Length); got != "[abcde ef] 200" {
		t.Error(got)
	}
	v = edit(t, d, func(doc *study.Document) { must(t, RemoveJunction(doc, "c")) })
	if got := fmt.Sprint(corridors(v)); got != "[ab de ef]" {
		t.Error(got)
	}
}

func TestFindingsLeadToTheirFields(t *testing.T) {
	d := blank(t, true)
	v := edit(t, d, func(doc *study.Document) {
		AddJunction(doc, Template{Shape: OneWayPair, Heading: timing.East})
		must(t, yamlfile.Set(doc, yamlfile.Path{"intersections", 0, "phases", 1, "yellow"}, "1,5"))
		doc.Intersections[0].Approaches[1].Lanes[0].Phases.All = []string{"A", "B"}
	})
	var causes []string
	for _, f := range job.ErrorsOf(v.Check("1", "peak").Findings) {
		causes = append(causes, fmt.Sprint(f.Rule, Causes(&v.Document.Intersections[0], "peak", f)))
	}
	for _, want := range []string{"short-yellow[[phases 1 yellow]]", "conflict[[approaches 0 lanes 0 phases T] [approaches 1 lanes 0 phases T]]"} {
		if !slices.Contains(causes, want) {
			t.Errorf("no %s in %q", want, causes)
		}
	}
}

func TestSavingNeverReplacesAnothersFile(t *testing.T) {
	sheet := testenv.ReadCorpus(t, "faults/counts/form-heading.xlsx")
	d := blank(t, true)
	folder := filepath.Dir(d.Path)
	write := func(name, text string) { must(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600)) }
	write("contagem.xlsx", "another's")
	_, err := d.Load(Upload{"../../Contagem.xlsx", sheet}, firststudy.Options{})
	must(t, errors.Join(err, d.Now().Err))
	if entries, _ := os.ReadDir(folder); len(entries) != 1 {
		t.Errorf("before a save, the folder has %v", entries)
	}
	write("study.yaml", "# written meanwhile")
	if err := d.Save(); !errors.Is(err, files.ErrChanged) || !d.Unsaved() {
		t.Errorf("saving over a new file: %v", err)
	}
	must(t, errors.Join(os.Remove(d.Path), d.Save()))
	saved, err := job.Read(d.Path, job.Choice{})
	must(t, err)
	if kept, _ := os.ReadFile(filepath.Join(folder, "contagem.xlsx")); string(kept) != "another's" || filepath.Base(saved.Files[1]) != "contagem-2.xlsx" {
		t.Errorf("the study reads %v", saved.Files)
	}
	write("study.yaml", d.Now().Text+"# a colleague's note\n")
	edit(t, d, func(doc *study.Document) { doc.Name = "Mine" })
	if err := d.Save(); !errors.Is(err, files.ErrChanged) {
		t.Errorf("saving over a change: %v", err)
	}
	for _, name := range []string{"Mine", "Mine, later"} {
		edit(t, d, func(doc *study.Document) { doc.Name = name })
		copied, err := d.SaveCopy()
		must(t, err)
		saved, err = job.Read(filepath.Join(folder, copied), job.Choice{})
		must(t, err)
		if theirs, _ := os.ReadFile(d.Path); copied != "study-2.yaml" || saved.Document.Name != name || !strings.Contains(string(theirs), "colleague") {
			t.Errorf("the copy is %s, of %q", copied, saved.Document.Name)
		}
	}
}

func TestAPeriodTakesItsTrafficWithIt(t *testing.T) {
	v := edit(t, blank(t, false), func(doc *study.Document) {
		AddJunction(doc, Template{Shape: Tee, Heading: timing.East})
		doc.Intersections[0].Volumes = map[string]map[string]float64{"peak": {"EBT": 1}, "night": {"EBT": 2}}
		must(t, errors.Join(AddPeriod(doc, "night"), RenamePeriod(doc, "peak", "am"), RemovePeriod(doc, 1), AddPeriod(doc, "pm")))
	})
	if got := fmt.Sprint(v.PeriodIDs(), v.Document.Intersections[0].Volumes, v.Study.Periods[1].Pattern); got != "[am pm] map[am:map[EBT:1]] 2" {
		t.Error(got)
	}
}
