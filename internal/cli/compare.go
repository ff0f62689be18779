package cli

import (
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"retime/coordination"
	"retime/internal/capacity/street"
	"retime/internal/job/whatif"
	"retime/timing"
)

// presentName stands for the study's own timing among the plans to compare.
const presentName = "present"

func newCompareCommand(a *app) *cobra.Command {
	var f studyFlags
	var plans []string
	var signs bool
	cmd := &cobra.Command{
		Use:     "compare STUDY [PLAN...]",
		GroupID: groupJudge,
		Short:   "Put plans side by side, with the vehicle-hours that each saves",
		Long: `Put plans side by side on the same traffic. The first is the base. One plan alone is compared
with the study's own timing, which is called "present" in a longer list. A signal that a plan
leaves out keeps its present timing.`,
		Example: "  retime compare study.yaml --plan plan.yaml\n  retime compare study.yaml present webster.yaml optimized.yaml\n  retime compare study.yaml --priority --only second",
		Args: func(cmd *cobra.Command, args []string) error {
			return takes("STUDY")(cmd, args[:min(len(args), 1)])
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			names := slices.Concat(plans, args[1:])
			if signs {
				return a.compareControl(cmd, args[0], f, names)
			}
			if len(names) == 1 {
				names = []string{presentName, names[0]}
			}
			if len(names) == 0 || slices.Contains(names, "") {
				return usageError(cmd, "missing a plan to compare")
			}
			return a.compare(args[0], f, names)
		},
	}
	cmd.Flags().StringArrayVar(&plans, "plan", nil, "a plan `file`; repeat it for each")
	cmd.Flags().BoolVar(&signs, "priority", false, "set signs against a designed signal, at the junctions without signals and those of --only")
	f.add(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) compareControl(cmd *cobra.Command, path string, f studyFlags, plans []string) error {
	if len(plans) > 0 {
		return usageError(cmd, "--priority designs its own signals, so it takes no plan")
	}
	j, err := a.load(path, f)
	if err != nil {
		return err
	}
	return a.priorityJunctions(j, street.Options{}, true)
}

type compareJSON struct {
	Period string         `json:"period"`
	Plans  []comparedJSON `json:"plans"`
	notesJSON
}

type comparedJSON struct {
	Plan              string     `json:"plan"`
	VehicleHoursSaved jsonNumber `json:"vehicle_hours_saved"`
	resultJSON
}

func (a *app) compare(path string, f studyFlags, names []string) error {
	s, err := a.loadStudy(path, f)
	if err != nil {
		return err
	}
	var j *job
	var all []period
	for _, name := range names {
		if f.plan = name; name == presentName {
			f.plan = ""
		}
		if j, err = a.choose(s, path, f); err != nil {
			return err
		}
		all = append(all, j.periods...)
	}
	byPeriod := slices.DeleteFunc(groupBy(all, func(p period) string { return p.ID }), func(sides []period) bool {
		return len(sides) < len(names) || len(timedByAll(sides)) == 0
	})
	j.periods = nil
	for _, sides := range byPeriod {
		j.periods = append(j.periods, sides[0])
	}
	if len(byPeriod) == 0 {
		return fmt.Errorf("no junction has a timing in the same period in all of %s", someOf(names))
	}
	if _, err := j.single("--json"); a.json && err != nil {
		return err
	}
	var object compareJSON
	for _, sides := range byPeriod {
		object = a.comparePeriod(j, names, sides)
	}
	return a.printJSON(object)
}

// timedByAll returns the chosen signals that have a timing on every side, so that the
// totals cover the same traffic.
func timedByAll(sides []period) map[string]bool {
	common := map[string]bool{}
	for _, s := range sides[0].network.Signals {
		if !slices.ContainsFunc(sides, func(p period) bool { return p.running[s.ID] == nil }) {
			common[s.ID] = true
		}
	}
	return common
}

func (a *app) comparePeriod(j *job, names []string, sides []period) compareJSON {
	first, common := sides[0], timedByAll(sides)
	object := compareJSON{Period: first.ID}
	candidates := make([]candidate, len(sides))
	grades := make([]*street.Assessment, len(sides))
	assumptions := slices.Clone(first.assumptions)
	if left := len(first.network.Signals) - len(common); left > 0 {
		assumptions = append(assumptions, timing.Say("signals left out, because not every plan times them: %d", left))
	}
	for i, p := range sides {
		plans := maps.Clone(p.running)
		maps.DeleteFunc(plans, func(id string, _ *timing.Plan) bool { return !common[id] })
		outcome := p.measure(plans)
		candidates[i], grades[i] = candidate{names[i], outcome}, j.assess(p, plans, outcome, street.Options{})
		assumptions = slices.Concat(assumptions, outcome.Assumptions, grades[i].Assumptions)
		object.Plans = append(object.Plans, comparedJSON{names[i], rounded(candidates[0].VehicleHours-outcome.VehicleHours, 2),
			a.outcomeJSON(p, outcome, notesOf(outcome, nil, nil))})
		object.Plans[i].addGrades(grades[i])
	}
	a.printTitle(j, first)
	a.printComparison(j, candidates)
	a.printGradeChange(j, candidates, grades)
	a.printSavings(candidates)
	if slices.ContainsFunc(candidates, func(c candidate) bool { return c.Errors() > 0 }) {
		a.gap()
		a.say("A timing with errors is not safe to run. 'retime validate' lists them.")
	}
	a.printFindings(first.findings)
	a.printAssumptions(assumptions)
	object.notesJSON = a.notesJSON(first.findings, assumptions)
	return object
}

// notesOf gathers an outcome's findings and assumptions, after some others.
func notesOf(o *whatif.Outcome, findings []timing.Finding, assumptions []timing.Phrase) *coordination.Result {
	return &coordination.Result{Findings: distinctFindings(findings, o.Findings), Assumptions: slices.Concat(assumptions, o.Assumptions)}
}

// conclude prints an outcome's findings and assumptions, and returns its object for --json.
func (a *app) conclude(p period, o *whatif.Outcome, findings []timing.Finding, assumptions []timing.Phrase) resultJSON {
	notes := notesOf(o, findings, assumptions)
	a.printFindings(notes.Findings)
	a.printAssumptions(notes.Assumptions)
	return a.outcomeJSON(p, o, notes)
}
