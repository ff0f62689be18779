package draft

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"retime/internal/study"
	"retime/timing"
)

func avenue(t *testing.T, sides string) *Draft {
	d := blank(t, true)
	edit(t, d, func(doc *study.Document) {
		for _, side := range sides {
			AddJunction(doc, Template{Shape: Crossroads, Heading: timing.East, Side: string(side)})
		}
	})
	return d
}

func TestJoiningTwoCorridorsMakesOne(t *testing.T) {
	for want, first := range map[string]func(*study.Document) error{
		"[a b c d e]": func(doc *study.Document) error { return Join(doc, "a", "b", timing.East, 100) },
		"[e d c b a]": func(doc *study.Document) error { return Join(doc, "b", "a", timing.West, 100) },
	} {
		v := edit(t, avenue(t, "abcde"), func(doc *study.Document) {
			must(t, errors.Join(first(doc), Join(doc, "e", "d", timing.West, 100), Join(doc, "d", "c", timing.West, 100), Join(doc, "b", "c", timing.East, 100)))
		})
		if got := v.Document.Corridors; len(got) != 1 || fmt.Sprint(got[0].Intersections) != want {
			t.Errorf("%v, want %s", got, want)
		}
	}
}

func TestANewTurnGivesWayOnlyIfItIsAnOpposedLeft(t *testing.T) {
	v := edit(t, avenue(t, "a"), func(doc *study.Document) {
		x := &doc.Intersections[0]
		RemoveApproach(x, 3)
		for i, g := range []int{0, 1, 1} {
			a := &x.Approaches[i]
			SetTurns(x, a, &a.Lanes[g], study.Turns{"L", "T"})
		}
	})
	for i, want := range []string{"[] [A] [A] []", "[] [A] [A] []", "[B] [] [B] []"} {
		g := v.Document.Intersections[0].Approaches[i].Lanes[min(i, 1)]
		if got := fmt.Sprint(PhasesOf(g.Phases, "L"), PhasesOf(g.Permitted, "L"), PhasesOf(g.Phases, "T"), PhasesOf(g.Permitted, "T")); got != want {
			t.Errorf("approach %d: %s, want %s", i, got, want)
		}
	}
}

func TestThereIsOnePedestrianStage(t *testing.T) {
	v := edit(t, avenue(t, "a"), func(doc *study.Document) {
		for range 2 {
			AddPedestrianStage(doc, &doc.Intersections[0], timing.Compass.String)
		}
		AddPhase(&doc.Intersections[0], "")
	})
	x := &v.Document.Intersections[0]
	if got := fmt.Sprint(x.Stages, Idle(v.Document, x, "A"), Idle(v.Document, x, "P"), Idle(v.Document, x, "C")); got != "[A B P C] false false true" {
		t.Error(got)
	}
}

// Each edit must leave a study that loads, since the page has no field for these keys.
func TestKeysWithoutAFieldFollowAnEdit(t *testing.T) {
	d := avenue(t, "ab")
	edit(t, d, func(doc *study.Document) {
		a, b := &doc.Intersections[0], &doc.Intersections[1]
		must(t, Join(doc, "a", "b", timing.East, 100))
		AddPedestrianStage(doc, a, timing.Compass.String)
		a.Conflicts = [][2]string{{"N", "EBT"}, {"S", "EBT"}, {"SBL", "EBT"}}
		a.TurnEquivalents, a.Approaches[2].Exits = map[string]float64{"NBR": 2}, map[string]string{"R": "E"}
		b.Approaches[0].FedBy = []string{"EBT", "SBL", "NBR"}
	})
	edit(t, d, func(doc *study.Document) { doc.Intersections[0].Crossings[0].ID = "school" })
	edit(t, d, func(doc *study.Document) {
		doc.Intersections[0].Crossings = slices.Delete(doc.Intersections[0].Crossings, 2, 3)
	})
	edit(t, d, func(doc *study.Document) { RemoveApproach(&doc.Intersections[0], 3) })
	v := edit(t, d, func(doc *study.Document) { doc.Intersections[0].Approaches[2].Lanes[1].Turns = study.Turns{"T"} })
	if got := fmt.Sprint(v.Document.Intersections[0].Conflicts, v.Document.Intersections[1].Approaches[0].FedBy); got != "[[school EBT]] [EBT]" {
		t.Error(got)
	}
	edit(t, d, func(doc *study.Document) { doc.Intersections[1].Approaches[0].From = "" })
}

func TestStudiesAreFoundHoweverTheyWereSaved(t *testing.T) {
	folder := t.TempDir()
	wide := "\xff\xfe"
	for _, letter := range "version: 1\r\nintersections: []" {
		wide += string(letter) + "\x00"
	}
	for name, text := range map[string]string{"a.yaml": wide, "b.yml": "intersections:\r", "c.yaml": `{"intersections": []}`, "d.yaml": "plans: []"} {
		must(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	}
	if got := fmt.Sprint(Studies(folder)); got != "[a.yaml b.yml c.yaml]" {
		t.Error(got)
	}
}
