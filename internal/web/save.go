package web

import (
	"strings"

	"retime/coordination"
	"retime/internal/study"
	"retime/timing"
)

// save writes the plan to the store. Without one, or if asked to, it puts the plan in the reply.
func (b *Bench) save(r *reply, download bool) error {
	var edited []coordination.Plans
	for _, s := range b.now().scenarios {
		edited = append(edited, s.Plans)
	}
	file, leftOut, err := b.KeepAll(edited)
	if err != nil {
		return err
	}
	if download || b.Store == nil {
		var data []byte
		data, err = study.MarshalPlan(b.Study, file)
		r.Download = string(data)
		r.Message = b.Label("The plan was downloaded.")
	} else {
		err = b.Store.Save(file)
		r.Message = b.Sprintf("Saved to %s.", b.Store.Path)
	}
	if err != nil {
		return timing.Problem("Not saved: %s", err)
	}
	if !download || b.Store == nil {
		b.saved = b.now()
	}
	if leftOut != nil {
		r.Message += " " + b.Sprintf("The present timing at %s has errors, and was left out.",
			strings.Join(leftOut, ", "))
	}
	return nil
}
