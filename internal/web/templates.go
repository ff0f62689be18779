package web

import (
	"embed"
	"html/template"

	"retime/coordination"
)

// regions holds the templates of the timing page's parts. Each fills the element with its name as id.
//
//go:embed regions
var regions embed.FS

func (b *Bench) parseRegions() { template.Must(b.templates.ParseFS(regions, "regions/*.html")) }

// UsualStopPenalty is the delay that a stop is worth unless the options give another.
func (c *Config) UsualStopPenalty() string {
	return c.Number(float64(coordination.DefaultStopPenalty), -1)
}
