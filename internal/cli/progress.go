package cli

import (
	"time"

	"github.com/schollz/progressbar/v3"

	"retime/internal/view"
	"retime/timing"
)

// redrawEvery keeps a bar from flooding a slow terminal.
const redrawEvery = 50 * time.Millisecond

// newBar draws on standard error, and only if that is a terminal.
func (a *app) newBar(label timing.Phrase, total int) *progressbar.ProgressBar {
	return progressbar.NewOptions(max(total, 1),
		progressbar.OptionSetWriter(a.stderr),
		progressbar.OptionSetVisibility(view.IsTerminal(a.stderr)),
		progressbar.OptionSetDescription(a.Lang.Phrase(label)),
		progressbar.OptionShowCount(),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionThrottle(redrawEvery),
		progressbar.OptionSetPredictTime(false),
		progressbar.OptionClearOnFinish())
}

// progress shows how many controllers are done. A bar that cannot be drawn harms nothing.
type progress struct {
	app *app
	bar *progressbar.ProgressBar
}

func (p *progress) Start(label timing.Phrase, total int) { p.bar = p.app.newBar(label, total) }
func (p *progress) Step()                                { _ = p.bar.Add(1) }
func (p *progress) Finish()                              { _ = p.bar.Finish() }
