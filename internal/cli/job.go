package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"retime/coordination"
	"retime/internal/study"
	"retime/timing"
)

// studyFlags choose what part of a STUDY a command works on, and with which timing.
type studyFlags struct {
	plan, period, standard string
	only, corridors        []string
}

// add gives a command --period, --only, --standard and --corridor.
func (f *studyFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.period, "period", "", "work on this `period` alone (default every period)")
	cmd.Flags().StringSliceVar(&f.only, "only", nil, "work on these junctions or corridors alone, as `id,id`")
	f.addInput(cmd)
}

// addInput gives a command only --standard and --corridor.
func (f *studyFlags) addInput(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.standard, "standard", "", "`rules` in place of the study's: contran, mutcd, basic or an agency's file")
	cmd.Flags().StringArrayVar(&f.corridors, "corridor", nil, "a corridor's junctions in outbound order, as `id,id,id`; repeat it for each corridor")
}

// addPlan gives a command --plan as well as the flags of [studyFlags.add].
func (f *studyFlags) addPlan(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.plan, "plan", "", "plan `file` (default the study's own timing)")
	f.add(cmd)
}

// job is a study with the periods, junctions and plan that the user chose.
type job struct {
	study *study.Study
	path  string
	flags studyFlags
	// periods is never empty. Free and flashing periods are not among them.
	periods []period
}

// period is one period's part of a job.
type period struct {
	study.Period // its Network is the whole of the study's
	// network holds the signals that --only chose, and is otherwise the whole.
	network *coordination.Network
	// plans come from --plan, or else from the study's timing, for the signals of network.
	// A signal may have none.
	plans coordination.Plans
	// running is the timing of the whole Network: the plan's, and the study's own where
	// the plan is silent.
	running coordination.Plans
	// findings and assumptions come from reading the study. They are those of the chosen
	// junctions, and those that name none.
	findings    []timing.Finding
	assumptions []timing.Phrase
}

// choosePeriods returns the periods that have plans, or the one that the user named.
func choosePeriods(s *study.Study, name string) ([]study.Period, error) {
	var chosen []study.Period
	var ids []string
	for _, p := range s.Periods {
		ids = append(ids, p.ID)
		switch {
		case name == p.ID && p.Network == nil:
			return nil, fmt.Errorf("period %s runs in %s mode, which has no plan", p.ID, p.Mode)
		case p.Network != nil && (name == "" || name == p.ID):
			chosen = append(chosen, p)
		}
	}
	switch {
	case len(chosen) > 0:
		return chosen, nil
	case name != "":
		return nil, fmt.Errorf("no period %q: the study has %s", name, someOf(ids))
	}
	return nil, errors.New("every period is free or flashing, so there is no plan to work on")
}

// chooseJunctions expands --only, in which a corridor stands for its junctions.
func chooseJunctions(p study.Period, only []string) ([]string, error) {
	var known, chosen []string
	for _, s := range p.Network.Signals {
		for j := range s.Junctions {
			known = append(known, s.Junctions[j].ID)
		}
	}
	for i := range p.Unsignalised {
		known = append(known, p.Unsignalised[i].ID)
	}
	for _, id := range only {
		id = strings.TrimSpace(id)
		corridor := slices.IndexFunc(p.Network.Corridors, func(c coordination.Corridor) bool { return c.ID == id })
		switch {
		case slices.Contains(known, id):
			chosen = append(chosen, id)
		case corridor >= 0:
			chosen = append(chosen, p.Network.Corridors[corridor].Junctions...)
		default:
			return nil, fmt.Errorf("--only: no junction or corridor %q: the junctions are %s", id, someOf(known))
		}
	}
	return chosen, nil
}

// newPeriod applies --only to a period. With nil plans it takes the study's own timing.
func newPeriod(s *study.Study, source study.Period, only []string, plans coordination.Plans) (period, error) {
	p := period{Period: source, network: source.Network, findings: s.Findings, assumptions: s.Assumptions}
	if only != nil {
		if len(only) == 0 {
			return p, errors.New("--only names no junction")
		}
		chosen, err := chooseJunctions(source, only)
		if err != nil {
			return p, err
		}
		p.network = study.Subset(source.Network, chosen)
		p.Unsignalised = slices.DeleteFunc(slices.Clone(p.Unsignalised), func(u study.Unsignalised) bool { return !slices.Contains(chosen, u.ID) })
		p.findings = findingsAt(s.Findings, p.network.Signals)
		at := junctionsOf(p.network.Signals)
		p.assumptions = study.AssumedAt(s.Assumptions, func(id string) bool { return at[id] || slices.Contains(chosen, id) })
	}
	p.running = overlay(source.Network.Present(), plans)
	if plans == nil {
		plans = p.running
	}
	p.plans = coordination.Plans{}
	for _, signal := range p.network.Signals {
		if plan := plans[signal.ID]; plan != nil {
			p.plans[signal.ID] = plan
		}
	}
	return p, nil
}

// findingsAt keeps the findings at some signals, and those that name no junction.
func findingsAt(findings []timing.Finding, signals []*timing.Signal) []timing.Finding {
	at := junctionsOf(signals)
	return slices.DeleteFunc(slices.Clone(findings), func(f timing.Finding) bool { return f.Junction != "" && !at[f.Junction] })
}

// single returns the job's period, for work that covers only one. why completes "... needs".
func (j *job) single(why string) (period, error) {
	if len(j.periods) == 1 {
		return j.periods[0], nil
	}
	ids := make([]string, len(j.periods))
	for i, p := range j.periods {
		ids[i] = p.ID
	}
	return period{}, fmt.Errorf("%s has several periods, so %s needs --period: one of %s", j.path, why, someOf(ids))
}

// command spells another command on the same job, for [console.next].
func (j *job) command(name string, more ...string) []string {
	words := append([]string{name, j.path}, more...)
	for _, flag := range [][2]string{{"--period", j.flags.period}, {"--only", strings.Join(j.flags.only, ",")}, {"--standard", j.flags.standard}} {
		if flag[1] != "" {
			words = append(words, flag[:]...)
		}
	}
	for _, corridor := range j.flags.corridors {
		words = append(words, "--corridor", corridor)
	}
	return words
}

// someOf lists names, or the first few of many.
func someOf(names []string) string {
	const most = 12
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
