package cli

import (
	"time"

	"github.com/schollz/progressbar/v3"

	"retime/internal/view"
	"retime/timing"
)

// newBar draws on standard error, and only if that is a terminal.
func (a *app) newBar(label timing.Phrase, total int) *progressbar.ProgressBar {
	return progressbar.NewOptions(max(total, 1), progressbar.OptionSetWriter(a.stderr), progressbar.OptionSetVisibility(view.IsTerminal(a.stderr)),
		progressbar.OptionSetDescription(a.Lang.Phrase(label)), progressbar.OptionShowCount(), progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionThrottle(50*time.Millisecond), progressbar.OptionSetPredictTime(false), progressbar.OptionClearOnFinish())
}
