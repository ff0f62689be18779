package cli

import (
	"context"

	"github.com/spf13/cobra"

	"retime/internal/job"
	"retime/internal/simulation/highwayfit"
)

const highwayCalibrationHelp = `With --highway, it fits the desired speeds of cars, buses, light trucks and heavy trucks to one
direction of a highway link. FILE is a sheet with a row for each class in each of 6 intervals or
more, and one for each vehicle that was timed. The last third is kept to judge the result.

  time,  class, count, exit, speed, lanes, length (km), speed limit
  07:00, car,   112,   109,  ,      2,     1.5,         80
  07:00, bus,   6,     7
  07:02, car,   ,      ,     93.4

Count is at the link's entry; class and exit are optional, and travel time may replace speed. A
speed beside a count is the interval's mean, as in the detector's sheet of 'retime highway fit'.`

const metresPerKM = 1000

type highwayCalibrationFlags struct {
	sheetFlags
	path                          string
	lanes, length, limit, minutes float64
	population, generations       float64
}

func (f *highwayCalibrationFlags) add(cmd *cobra.Command) {
	f.population = highwayfit.UsualPopulation
	f.generations = highwayfit.UsualGenerations
	cmd.Flags().StringVar(&f.path, "highway", "", "`sheet` of a highway link's counts and speeds, in place of STUDY")
	wholeFlag(cmd, &f.lanes, "lanes", 1, highwayfit.MaxLanes, "the link's `lanes`, in place of the sheet's")
	boundedFlag(cmd, &f.length, "length", highwayfit.MinLength/metresPerKM, highwayfit.MaxLength/metresPerKM,
		"the link's length in `km`, in place of the sheet's")
	boundedFlag(cmd, &f.limit, "speed-limit", highwayfit.MinLimit, highwayfit.MaxLimit,
		"the link's limit in `km/h`, in place of the sheet's")
	wholeFlag(cmd, &f.minutes, "interval", 1, 60, "`minutes` that a count of the link covers (default the step between its times)")
	wholeFlag(cmd, &f.population, "population", 2, 1000, "`individuals` in the link's genetic search")
	wholeFlag(cmd, &f.generations, "generations", 0, 1000, "`number` of its generations; 0 keeps the direct solution")
	f.sheetFlags.add(cmd)
}

// check keeps the flags of a study and those of a link apart.
func (f *highwayCalibrationFlags) check(cmd *cobra.Command, args []string) error {
	switch {
	case len(args) > 0:
		return refuseFlags(cmd, "is for a highway link, and does not go with STUDY",
			"highway", "lanes", "length", "speed-limit", "interval", "population", "generations", "decimal", "sheet")
	case f.path == "":
		return usageError(cmd, "missing STUDY or --highway")
	}
	return refuseFlags(cmd, "needs STUDY", "period", "only", "standard", "corridor")
}

func (a *app) calibrateHighway(ctx context.Context, f calibrateFlags) error {
	h := f.highway
	sheet, err := h.readOne(a, h.path)
	if err != nil {
		return err
	}
	if err := a.checkOutput(f.output); err != nil {
		return err
	}
	layout := highwayfit.Layout{
		Link:    highwayfit.Link{Lanes: int(h.lanes), Length: metresPerKM * h.length, SpeedLimit: h.limit},
		Minutes: h.minutes,
	}
	progress, finish := a.searchProgress()
	options := highwayfit.Options{Seed: f.seed, Population: int(h.population), Generations: int(h.generations), Progress: progress}
	calibrated, err := job.CalibrateHighway(ctx, sheet, layout, options)
	finish()
	if err != nil {
		return err
	}
	return a.saveDrivers(ctx, f.output, calibrated.Result.Drivers, a.PrintHighwayDrivers(calibrated))
}
