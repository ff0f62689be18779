// Package controllers shows what package fleet has found and done. It stands apart from view, so that
// the workbench links no code that could reach a controller.
package controllers

import "retime/internal/view"

// Console adds the controllers' results to what a [view.Console] prints.
type Console struct{ *view.Console }
