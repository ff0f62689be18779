package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"retime/internal/capacity/highway"
	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/internal/view"
	"retime/timing"
)

// roadFlags describe one direction of a highway.
type roadFlags struct {
	model                               highway.Model
	terrain                             string
	ffs, flow                           float64
	volume, phf, heavy, lanes, length   float64
	limit, design, width, access, grade float64
	right, left                         float64
	undivided                           bool
}

var (
	roadSpeedFlags  = []string{"speed-limit", "design-speed", "right-clearance", "left-clearance", "undivided", "access", "lane-width"}
	roadVolumeFlags = []string{"volume", "phf", "heavy", "terrain"}
)

func newHighwayCommand(a *app) *cobra.Command {
	var s studyFlags
	f := roadFlags{model: highway.HCM6, terrain: "level", phf: 0.95, lanes: 2}
	cmd := &cobra.Command{
		Use:     "highway [STUDY]",
		GroupID: groupOther,
		Short:   "Find speed, capacity and level of service on a multilane highway",
		Long: `Find the speed, capacity, density and level of service of one direction of a multilane
highway, in metric units. With STUDY, list its corridor links that are longer than 3.2 km.`,
		Example: `  retime highway --model rural --ffs 106 --flow 1500
  retime highway --speed-limit 80 --lanes 2 --volume 2400 --heavy 12 --access 5
  retime highway study.yaml`,
		Args: takesAtMost("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return a.oneHighway(cmd, f)
			}
			const why = "is for a road given by flags; a study describes its own under `link`"
			if err := cmp.Or(refuseFlags(cmd, why, "model", "ffs", "flow", "lanes", "length", "grade"),
				refuseFlags(cmd, why, roadSpeedFlags...), refuseFlags(cmd, why, roadVolumeFlags...)); err != nil {
				return err
			}
			j, err := a.load(args[0], s)
			if err != nil {
				return err
			}
			return a.highwayLinks(j)
		},
	}
	wordFlag(cmd, &f.model, "model", "speed-flow `curve`", "hcm6", "rural", "suburban")
	boundedFlag(cmd, &f.ffs, "ffs", 1, 200, "measured free-flow speed, in `km/h`")
	boundedFlag(cmd, &f.flow, "flow", 0, 20000, "flow rate, in `pc/h/lane`")
	boundedFlag(cmd, &f.limit, "speed-limit", 1, 200, "speed limit in `km/h`, to estimate the free-flow speed")
	boundedFlag(cmd, &f.design, "design-speed", 1, 200, "design speed in `km/h`, in place of the limit")
	boundedFlag(cmd, &f.width, "lane-width", 2, 6, "width of a lane, in `metres` (default 3.6)")
	boundedFlag(cmd, &f.right, "right-clearance", 0, 100, "`metres` to an obstruction on the right (default ample)")
	boundedFlag(cmd, &f.left, "left-clearance", 0, 100, "`metres` to an obstruction on the left (default ample)")
	boundedFlag(cmd, &f.access, "access", 0, 100, "access `points` on the right in each kilometre")
	cmd.Flags().BoolVar(&f.undivided, "undivided", false, "there is no median and no two-way left-turn lane")
	boundedFlag(cmd, &f.volume, "volume", 0, 50000, "peak-hour volume of the direction in `veh/h`, in place of --flow")
	boundedFlag(cmd, &f.phf, "phf", 0.25, 1, "peak-hour `factor`")
	boundedFlag(cmd, &f.heavy, "heavy", 0, 100, "`percent` of heavy vehicles")
	wordFlag(cmd, &f.terrain, "terrain", "kind of `terrain`", "level", "rolling")
	wholeFlag(cmd, &f.lanes, "lanes", 1, 10, "`lanes` in the direction")
	boundedFlag(cmd, &f.length, "length", 0.001, 1000, "`km` between signals, to check that the method applies")
	boundedFlag(cmd, &f.grade, "grade", -20, 20, "sustained grade in `percent`, to check that the method applies")
	s.add(cmd)
	a.jsonFlag(cmd)
	cmd.AddCommand(newHighwayFitCommand(a))
	return cmd
}

func (f roadFlags) check(cmd *cobra.Command) error {
	given := cmd.Flags().Changed
	switch {
	case f.ffs == 0 && f.limit == 0 && f.design == 0:
		return usageError(cmd, "missing STUDY, --ffs or --speed-limit")
	case !given("flow") && !given("volume"):
		return usageError(cmd, "missing --flow or --volume")
	}
	err := refuseFlags(cmd, "needs STUDY", "period", "only", "standard", "corridor")
	if f.ffs > 0 {
		err = cmp.Or(err, refuseFlags(cmd, "has no effect on a measured --ffs", roadSpeedFlags...))
	}
	if given("flow") {
		err = cmp.Or(err, refuseFlags(cmd, "has no effect on --flow, which is already in passenger cars", roadVolumeFlags...))
	}
	return err
}

func (a *app) oneHighway(cmd *cobra.Command, f roadFlags) error {
	if err := f.check(cmd); err != nil {
		return err
	}
	road := highway.Road{Lanes: int(f.lanes), SpeedLimit: f.limit, DesignSpeed: f.design, LaneWidth: timing.Metres(f.width), Undivided: f.undivided,
		AccessPerKM: f.access, Rolling: f.terrain == "rolling", Grade: f.grade, Length: timing.Metres(1000 * f.length)}
	if cmd.Flags().Changed("right-clearance") {
		road.RightClearance = new(timing.Metres(f.right))
	}
	if cmd.Flags().Changed("left-clearance") {
		road.LeftClearance = new(timing.Metres(f.left))
	}
	var assumed []timing.Phrase
	if f.ffs == 0 {
		f.ffs = road.FreeFlowSpeed()
		assumed = append(assumed, timing.Say("unless a flag says otherwise, the road is divided, with 3.6 m lanes, ample clearances and no access points"))
	}
	if cmd.Flags().Changed("volume") {
		f.flow = road.Flow(f.volume/f.phf, f.heavy)
		assumed = append(assumed, timing.Say("the flow is for %d lanes, a peak-hour factor of %.2f, %.0f%% of heavy vehicles and %s terrain", road.Lanes, f.phf, f.heavy, f.terrain))
	}
	curve, findings, err := f.model.Curve(f.ffs)
	if err != nil {
		return err
	}
	result, findings := curve.At(f.flow), append(findings, road.Scope(f.heavy)...)
	if result.Speed == nil {
		findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: "overload", Value: f.flow, Limit: curve.Capacity,
			Message: timing.Say("the flow is above capacity, where the method gives no speed or density")})
	}
	g := view.NewTable(append([]view.Column{view.TextColumn("Model")}, highwayColumns()...)...)
	g.Row(append([]any{f.model}, highwayCells(&result)...)...)
	a.PrintTable(g)
	a.PrintFindings(findings)
	a.PrintAssumptions(assumed)
	return a.PrintJSON(struct {
		Model highway.Model `json:"model"`
		*highwayJSON
		view.NotesJSON
	}{f.model, newHighwayJSON(&result), a.Notes(findings, assumed)})
}

func highwayColumns() []view.Column {
	return []view.Column{view.NumberColumn("Free flow", "km/h"), view.NumberColumn("Flow", "pc/h/ln"), view.NumberColumn("Capacity", "pc/h/ln"), view.NumberColumn("v/c", ""),
		view.NumberColumn("Speed", "km/h"), view.NumberColumn("Density", "pc/km/ln"), view.TextColumn("LOS")}
}

func highwayCells(r *highway.Result) []any {
	return []any{view.Fixed(r.FreeFlow, 1), view.Fixed(r.Flow, 0), view.Fixed(r.Capacity, 0), view.Fixed(r.VC, 2), fixedIfAny(r.Speed, 1), fixedIfAny(r.Density, 1), r.LOS}
}

type curveJSON struct {
	FreeFlow        view.Number `json:"free_flow_speed"`
	Breakpoint      view.Number `json:"breakpoint"`
	Capacity        view.Number `json:"capacity"`
	SpeedAtCapacity view.Number `json:"speed_at_capacity"`
	Exponent        view.Number `json:"exponent"`
}

func newCurveJSON(c highway.Curve) curveJSON {
	return curveJSON{view.Rounded(c.FreeFlow, 2), view.Rounded(c.Breakpoint, 1), view.Rounded(c.Capacity, 2), view.Rounded(c.SpeedAtCapacity, 2), view.Rounded(c.Exponent, 3)}
}

type highwayJSON struct {
	curveJSON
	Flow    view.Number `json:"flow"`
	VC      view.Number `json:"vc"`
	Speed   view.Number `json:"speed"`
	Density view.Number `json:"density"`
	LOS     string      `json:"los"`
}

func newHighwayJSON(r *highway.Result) *highwayJSON {
	if r == nil {
		return nil
	}
	return &highwayJSON{newCurveJSON(r.Curve), view.Rounded(r.Flow, 1), view.Rounded(r.VC, 3), roundedIfAny(r.Speed, 3), roundedIfAny(r.Density, 3), r.LOS}
}

type highwayLinkJSON struct {
	From   string      `json:"from"`
	To     string      `json:"to"`
	Length view.Number `json:"length_m"`
	*highwayJSON
}

func highwayLinksJSON(links []street.HighwayLink) []highwayLinkJSON {
	entries := make([]highwayLinkJSON, len(links))
	for i, l := range links {
		entries[i] = highwayLinkJSON{l.From, l.To, view.Rounded(l.Length, 1), newHighwayJSON(l.Result)}
	}
	return entries
}

func (a *app) highwayLinks(j *job.Job) error {
	var object struct {
		Period string            `json:"period"`
		Links  []highwayLinkJSON `json:"highways"`
		view.NotesJSON
	}
	for _, p := range j.Periods {
		result := street.Highways(j.Study, p.Part())
		a.printTitle(j, p)
		if len(result.Highways) == 0 {
			a.Say("No corridor link is a multilane highway, with signals more than 3.2 km apart.")
		}
		a.printHighways(result.Highways)
		a.PrintFindings(result.Findings)
		a.PrintAssumptions(result.Assumptions)
		object.Period, object.Links, object.NotesJSON = p.ID, highwayLinksJSON(result.Highways), a.Notes(result.Findings, result.Assumptions)
	}
	return a.PrintJSON(object)
}

// printHighways prints highway links, or nothing if there are none.
func (a *app) printHighways(links []street.HighwayLink) {
	if len(links) == 0 {
		return
	}
	a.Heading("Highway links")
	g := view.NewTable(append([]view.Column{view.TextColumn("From"), view.TextColumn("To"), view.NumberColumn("Length", "km")}, highwayColumns()...)...)
	for _, l := range links {
		g.Row(append([]any{l.From, l.To, view.Fixed(l.Length/1000, 1)}, highwayCells(l.Result)...)...)
	}
	a.PrintTable(g)
}
