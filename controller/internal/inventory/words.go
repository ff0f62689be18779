package inventory

import (
	"maps"
	"slices"

	"retime/controller/internal/mib"
	"retime/timing"
)

// words names the codes, or the bits, of an object.
type words map[int]timing.Phrase

var (
	maximumModes = words{
		mib.UnitMaximum1: timing.Say("maximum %d", 1), mib.UnitMaximum2: timing.Say("maximum %d", 2),
		mib.UnitMaximum3: timing.Say("maximum %d", 3), mib.UnitMaxInhibit: timing.Say("inhibited"),
	}
	patternMaximumModes = words{
		mib.PatternFollowsUnit: {},
		mib.PatternMaximum1:    maximumModes[mib.UnitMaximum1], mib.PatternMaximum2: maximumModes[mib.UnitMaximum2],
		mib.PatternMaximum3: maximumModes[mib.UnitMaximum3], mib.PatternMaxInhibit: maximumModes[mib.UnitMaxInhibit],
	}
	forceModes      = words{mib.ForceFloating: timing.Say("floating"), mib.ForceFixed: timing.Say("fixed")}
	correctionModes = words{
		mib.CorrectByDwell: timing.Say("dwell"), mib.CorrectShortway: timing.Say("short way"),
		mib.CorrectByAdding: timing.Say("add only"), mib.CorrectBySubtracting: timing.Say("subtract only"),
	}
	phaseOptions = words{
		mib.OptionNonActuated: timing.Say("non-actuated on an input"),
		mib.OptionMinRecall:   timing.Say("min recall"), mib.OptionMaxRecall: timing.Say("max recall"),
		mib.OptionPedestrianRecall: timing.Say("pedestrian recall"), mib.OptionSoftRecall: timing.Say("soft recall"),
		mib.OptionDualEntry: timing.Say("dual entry"),
	}
	splitModes = words{
		mib.ModeNone:      {},
		mib.ModeMinRecall: phaseOptions[mib.OptionMinRecall], mib.ModeMaxRecall: phaseOptions[mib.OptionMaxRecall],
		mib.ModePedestrianRecall: phaseOptions[mib.OptionPedestrianRecall], mib.ModeMaxAndPedestrian: timing.Say("max and pedestrian recall"),
		mib.ModeOmitted: timing.Say("omitted"), mib.ModeNonActuated: timing.Say("non-actuated"),
	}
)

// word names a code. It is the zero phrase for a value that is not told.
func word(db mib.Database, names words, key mib.Key) timing.Phrase {
	value, told := db[key]
	name, known := names[int(value.Number)]
	if told && !known {
		return timing.Say("code %d", value.Number)
	}
	return name
}

func wordBits(names words, mask int) []timing.Phrase {
	var set []timing.Phrase
	for _, bit := range slices.Sorted(maps.Keys(names)) {
		if mask&bit != 0 {
			set = append(set, names[bit])
		}
	}
	return set
}
