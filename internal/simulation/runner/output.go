package runner

import (
	"context"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

// pulse notes that something was written, and keeps none of it.
type pulse struct{ heard atomic.Bool }

func (p *pulse) Write(data []byte) (int, error) {
	p.heard.Store(true)
	return len(data), nil
}

// watch calls silent once nothing has been written for a time. It counts its own ticks, so that a
// laptop's sleep is not taken for a hang.
func (p *pulse) watch(ctx context.Context, patience time.Duration, silent func()) {
	const ticks = 10
	clock := time.NewTicker(patience / ticks)
	defer clock.Stop()
	for quiet := 0; quiet < ticks; quiet++ {
		select {
		case <-ctx.Done():
			return
		case <-clock.C:
		}
		if p.heard.Swap(false) {
			quiet = -1
		}
	}
	silent()
}

// lastWords keeps the end of what was written.
type lastWords struct{ text []byte }

func (w *lastWords) Write(data []byte) (int, error) {
	const kept = 600
	w.text = append(w.text, data...)
	w.text = w.text[max(len(w.text)-kept, 0):]
	return len(data), nil
}

// quote returns them on one line, with no control character that a terminal would obey.
func (w *lastWords) quote() string {
	words := strings.Fields(strings.ReplaceAll(string(w.text), "Quitting (on error).", ""))
	if len(words) == 0 {
		return ""
	}
	return ": " + strconv.Quote(strings.Join(words, " "))
}
