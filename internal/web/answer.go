package web

import (
	"context"
	"strings"
	"time"

	"retime/timing"
)

// answer carries out a request. An action that is refused changes nothing, and its reply says why.
func (b *Bench) answer(ctx context.Context, q request) (reply, error) {
	switch {
	case q.Action == actionProgress || q.Action == actionStop:
		return b.watch(ctx, q.Action == actionStop), nil
	case q.Action.retimes() && !q.Background:
		return b.retimeAndWait(ctx, q)
	}
	return b.respond(q)
}

// respond answers at once. A retiming that it starts goes on afterwards.
func (b *Bench) respond(q request) (reply, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.collect()
	var r reply
	var err error
	at := b.locate(q.View)
	shown := b.now()
	switch {
	case b.retiming != nil && q.Action.edits():
		err = timing.Problem("Not changed: a retiming is under way. Wait for it, or stop it.")
	case q.Action == actionPreview:
		shown, err = b.changed(at, q.Change)
	default:
		at, err = b.act(q, at, &r)
		shown = b.now()
	}
	if err != nil {
		r.Message = b.Explain(err)
		r.Failed = true
		if q.Action == actionPreview {
			return r, nil // the page keeps the last position that was possible
		}
	}
	if b.untold != nil && q.Action != actionPreview {
		r.Message = strings.TrimSpace(b.untold.Message + " " + r.Message)
		r.Failed = r.Failed || b.untold.Failed
		b.untold = nil
	}
	r.Progress = b.progress()
	r.View, r.Regions, err = b.render(q, at, shown)
	return r, err
}

func (b *Bench) underWay() *retiming {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.retiming
}

// retimeAndWait answers with the result. It stops the search if the client goes away.
func (b *Bench) retimeAndWait(ctx context.Context, q request) (reply, error) {
	started, err := b.respond(q)
	if err != nil || started.Failed {
		return started, err
	}
	if r := b.underWay(); r != nil {
		defer context.AfterFunc(ctx, r.stop)()
		<-r.ended
	}
	q.Action = actionShow
	q.View.Base = false
	return b.respond(q)
}

// watch waits a moment for a retiming to end, and replies with its progress alone.
func (b *Bench) watch(ctx context.Context, stop bool) reply {
	const moment = 200 * time.Millisecond
	if r := b.underWay(); r != nil {
		if stop {
			r.stop()
		}
		select {
		case <-r.ended:
		case <-ctx.Done():
		case <-time.After(moment):
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.collect()
	return reply{Progress: b.progress()}
}

func (b *Bench) sentences(phrases []timing.Phrase) string {
	texts := make([]string, len(phrases))
	for i, phrase := range phrases {
		texts[i] = b.Phrase(phrase)
	}
	return strings.Join(texts, " ")
}
