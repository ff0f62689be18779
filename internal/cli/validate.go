package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"retime/coordination"
	"retime/timing"
)

func newValidateCommand(a *app) *cobra.Command {
	var f studyFlags
	cmd := &cobra.Command{
		Use:     "validate STUDY",
		GroupID: groupJudge,
		Short:   "Check a timing for conflicts, short clearances and other faults",
		Long: `Check the study's own timing, or the junctions of a plan. An error is unsafe or cannot
run, and gives exit status 1. A warning is for the engineer to judge.`,
		Example: "  retime validate study.yaml\n  retime validate study.yaml --plan plan.yaml --json",
		Args:    takes("STUDY"),
		RunE: func(_ *cobra.Command, args []string) error {
			j, err := a.loadTimed(args[0], f)
			if err != nil {
				return err
			}
			return a.validate(j)
		},
	}
	f.addPlan(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) validate(j *job) error {
	errorCount := 0
	var object resultJSON
	for _, p := range j.periods {
		findings := j.inputFindings(p)
		for _, s := range p.timed() {
			findings = append(findings, timing.Validate(s, p.plans[s.ID], p.network.Standard)...)
		}
		findings = distinctFindings(findings, cycleMismatches(p))
		errorCount += countErrors(findings)
		a.printTitle(j, p)
		a.printVerdict(len(p.plans), findings)
		a.printAssumptions(p.assumptions)
		object = a.planJSON(p, p.plans, findings, p.assumptions)
	}
	if errorCount > 0 {
		if j.flags.plan == "" {
			a.next(j.command("design", "-o", "plan.yaml")...)
		}
		return errors.Join(a.printJSON(object), failure(timing.Problem("the timing is not safe to run (errors: %d)", errorCount)))
	}
	if j.flags.plan == "" {
		a.next(j.command("evaluate")...)
	} else {
		a.next(j.command("push", "--plan", j.flags.plan, "--dry-run")...)
	}
	return a.printJSON(object)
}

func (a *app) printVerdict(signals int, findings []timing.Finding) {
	a.say("Signals checked: %d. Errors: %d. Warnings: %d.", signals, countErrors(findings), len(findings)-countErrors(findings))
	a.printFindings(findings)
}

// inputFindings returns those of reading the study, and one for each signal that its
// timing leaves out. A plan is judged on its own junctions only.
func (j *job) inputFindings(p period) []timing.Finding {
	findings := append([]timing.Finding{}, p.findings...)
	for _, s := range p.network.Signals {
		if j.flags.plan == "" && p.plans[s.ID] == nil && len(s.Phases) > 0 {
			findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: "untimed-signal", Junction: s.ID,
				Message: timing.Say("the study gives it no timing, so it is left out")})
		}
	}
	return findings
}

func cycleMismatches(p period) []timing.Finding {
	var findings []timing.Finding
	for _, bands := range coordination.MeasureBands(p.network, p.plans) {
		if bands.Cycle == 0 && len(bands.Outbound.Path)+len(bands.Inbound.Path) > 0 {
			findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: "cycle-mismatch",
				Message: timing.Say("the signals of corridor %s share no cycle, so no band runs through it", bands.Corridor)})
		}
	}
	return findings
}
