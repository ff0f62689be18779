package web

import (
	"embed"
	"html/template"
)

// regions holds the templates of the timing page's parts. Each fills the element with its name as id.
//
//go:embed regions
var regions embed.FS

func (b *Bench) parseRegions() { template.Must(b.templates.ParseFS(regions, "regions/*.html")) }
