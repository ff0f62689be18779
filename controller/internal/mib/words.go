package mib

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"retime/timing"
)

// Name is [Key.Label] in a form that can be translated.
func Name(k Key) timing.Phrase {
	if o := Find(k.Object); o != nil && o.Label != "" {
		return timing.Say(o.Label, k.indexes()...)
	}
	return timing.Say("%s", k.String())
}

// Show is [Key.Format] in a form that can be translated.
func Show(k Key, v Value) timing.Phrase {
	o := Find(k.Object)
	switch {
	case o != nil && o.PerSecond > 0:
		return timing.Say("%s s", timing.Tenths(v.Number)*timing.Second/timing.Tenths(o.PerSecond))
	case o != nil && o.Syntax == PhaseList:
		return timing.Say("%s", fmt.Sprint(v.Phases()))
	case v.Octets != "":
		return timing.Say("%s", strconv.Quote(v.Octets))
	case k.Object == ScheduleMonths && v.Number == AllMonths:
		return timing.Say("all months")
	case k.Object == ScheduleDates && v.Number == AllDates:
		return timing.Say("all dates")
	case k.Object == ScheduleDays && v.Number > 1:
		return Days(int(v.Number))
	}
	if words, ok := codeWords[k.Object][v.Number]; ok {
		return words
	}
	return timing.Say("%d", v.Number)
}

var codeWords = map[string]map[int64]timing.Phrase{
	SplitMode: {
		ModeNone:             timing.Say("no recall"),
		ModeMinRecall:        timing.Say("min recall"),
		ModeMaxRecall:        timing.Say("max recall"),
		ModePedestrianRecall: timing.Say("pedestrian recall"),
		ModeMaxAndPedestrian: timing.Say("max and pedestrian recall"),
		ModeOmitted:          timing.Say("omitted"),
	},
	PatternOptions: {
		PatternFollowsUnit: timing.Say("the unit's maximums"),
		PatternMaxInhibit:  timing.Say("maximums inhibited"),
	},
	ForceMode:   {ForceFixed: timing.Say("fixed"), ForceFloating: timing.Say("floating")},
	SyncControl: {SyncByTimeBase: timing.Say("its own clock")},
}

// Days spells a mask of weekdays.
func Days(mask int) timing.Phrase {
	var names []any
	for day, name := range []timing.Phrase{timing.Say("Sun"), timing.Say("Mon"), timing.Say("Tue"), timing.Say("Wed"), timing.Say("Thu"), timing.Say("Fri"), timing.Say("Sat")} {
		if mask&DayBit(time.Weekday(day)) != 0 {
			names = append(names, name)
		}
	}
	return timing.Say(strings.TrimSpace(strings.Repeat("%s ", len(names))), names...)
}
