package web

import (
	"retime/internal/job"
	"retime/internal/view"
	"retime/internal/view/report"
	"retime/internal/view/sheet"
	"retime/timing"
)

// edited is the job that the commands would have, were the work saved and given as --plan.
func (b *Bench) edited() (*job.Job, error) {
	name := b.PlanName()
	if name == "" || b.unsaved() {
		name = b.Label("Plan from the workbench, not saved")
	}
	return b.Edited(b.now().plans(), name)
}

// writeReport puts the report in a reply. As the command's does, it shows a timing with errors as unsafe.
func (b *Bench) writeReport(r *reply) error {
	j, err := b.edited()
	if err != nil {
		return err
	}
	in := report.InputOf(j, b.Notation)
	in.Version = b.Version
	written, err := report.Build(in)
	if err != nil {
		return err
	}
	r.File = &file{b.Label("report") + ".html", "text/html", written.HTML}
	r.Message = b.Label("The report was downloaded.")
	if len(in.Errors) > 0 {
		r.Message += " " + b.Sprintf("It says that the timing is not safe to run. Errors: %d.", len(in.Errors))
		r.Failed = true
	}
	return nil
}

// writeSheets puts the timing sheets in a reply, unless any plan has an error.
func (b *Bench) writeSheets(r *reply, format action) error {
	j, err := b.edited()
	if err != nil {
		return err
	}
	handover := j.CheckSheets()
	if len(handover.Errors) > 0 {
		first := handover.Errors[0]
		return timing.Problem("No sheets were made, because the timing has errors. The first is at %s: %s.", first.Junction, first.Message)
	}
	write, kind := sheet.CSV, "text/csv"
	if format == actionXLSX {
		write, kind = sheet.XLSX, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
	}
	data, err := write(view.TimingSheets(j), b.Printer)
	if err != nil {
		return err
	}
	r.File = &file{b.Label("timing-sheets") + "." + string(format), kind, data}
	r.Message = b.Label("The timing sheets were downloaded.")
	if len(handover.Unplanned) > 0 {
		r.Message += " " + b.Sprintf("Not in the plan: %s", job.SomeOf(handover.Unplanned))
	}
	return nil
}
