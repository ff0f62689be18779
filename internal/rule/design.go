package rule

// Design and coordination.
const (
	NotRetimed     = "not-retimed"
	NoVolumes      = "no-volumes"
	MinimumCycle   = "minimum-cycle"
	CommonCycle    = "common-cycle"
	YellowRaised   = "yellow-raised"
	FlashingRaised = "flashing-raised"
	CycleMismatch  = "cycle-mismatch"
	CorridorGap    = "corridor-gap"
	NoBand         = "no-band"
	NoCorridor     = "no-corridor"
	MoreDelay      = "more-delay"
	ModeChange     = "mode-change"
	OtherMode      = "other-mode"
	SharedSignal   = "shared-signal"
	LockTimings    = "lock-timings"
	TimingKept     = "timing-kept"
	ModelsDisagree = "models-disagree"
)

var design = titles{
	NotRetimed:     "Signal not retimed",
	NoVolumes:      "No volumes",
	MinimumCycle:   "Cycle forced up by minimum times",
	CommonCycle:    "Common cycle over the maximum",
	YellowRaised:   "Yellow lengthened",
	FlashingRaised: "Flashing lengthened",
	CycleMismatch:  "No common cycle",
	CorridorGap:    "Gap in a corridor",
	NoBand:         "No through band",
	NoCorridor:     "No corridor",
	MoreDelay:      "More delay than today",
	ModeChange:     "Mode must change",
	OtherMode:      "Another mode would do better",
	SharedSignal:   "Signal shared with another corridor",
	LockTimings:    "Locked in Synchro",
	TimingKept:     "Present timing kept",
	ModelsDisagree: "The models disagree",
}
