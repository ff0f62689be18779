package cli

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"retime/internal/capacity/highway"
	"retime/internal/job"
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
	roadSpeedFlags = []string{"speed-limit", "design-speed", "right-clearance", "left-clearance", "undivided",
		"access", "lane-width"}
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
			road := slices.Concat([]string{"model", "ffs", "flow", "lanes", "length", "grade"}, roadSpeedFlags, roadVolumeFlags)
			err := refuseFlags(cmd, "is for a road given by flags; a study describes its own under `link`", road...)
			if err != nil {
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
		err = cmp.Or(err,
			refuseFlags(cmd, "has no effect on --flow, which is already in passenger cars", roadVolumeFlags...))
	}
	return err
}

func (a *app) oneHighway(cmd *cobra.Command, f roadFlags) error {
	if err := f.check(cmd); err != nil {
		return err
	}
	road := f.road(cmd)
	result, notes, err := road.Rate()
	if err != nil {
		return err
	}
	return a.PrintJSON(a.PrintRoad(road.Model, result, notes))
}

func (f roadFlags) road(cmd *cobra.Command) job.Road {
	layout := highway.Road{
		Lanes:          int(f.lanes),
		SpeedLimit:     f.limit,
		DesignSpeed:    f.design,
		LaneWidth:      timing.Metres(f.width),
		RightClearance: ifGiven(cmd, "right-clearance", timing.Metres(f.right)),
		LeftClearance:  ifGiven(cmd, "left-clearance", timing.Metres(f.left)),
		Undivided:      f.undivided,
		AccessPerKM:    f.access,
		Rolling:        f.terrain == "rolling",
		Grade:          f.grade,
		Length:         timing.Metres(metresPerKM * f.length),
	}
	return job.Road{
		Road:          layout,
		Model:         f.model,
		MeasuredSpeed: f.ffs,
		FlowRate:      f.flow,
		Volume:        ifGiven(cmd, "volume", f.volume),
		PHF:           f.phf,
		HeavyPercent:  f.heavy,
	}
}

func (a *app) highwayLinks(j *job.Job) error {
	var object any
	for _, p := range j.Periods {
		links, notes := j.Highways(p)
		object = a.PrintHighwayLinks(j, p, links, notes)
	}
	return a.PrintJSON(object)
}
