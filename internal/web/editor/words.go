package editor

import (
	"errors"
	"strings"

	"retime/internal/format/files"
	"retime/internal/view/locale"
	"retime/timing"
)

// pageWords puts the page's labels for the flags and keys that messages name. A longer text comes before its start.
func pageWords(lang *locale.Printer) *strings.Replacer {
	dates, decimals := lang.Label("Dates"), lang.Label("Decimals")
	senses, times := lang.Label("An approach called North"), lang.Label("A row's time is its")
	var pairs []string
	for _, word := range [][2]string{
		{"--dates dmy", dates + ": " + lang.Label("day first")}, {"--dates mdy", dates + ": " + lang.Label("month first")}, {"--dates", dates},
		{"--approaches from", senses + ": " + lang.Label("comes from the north")}, {"--approaches toward", senses + ": " + lang.Label("heads north")},
		{"--decimal point", decimals + ": 1.5"}, {"--decimal comma", decimals + ": 1,5"}, {"--times start", times + ": " + lang.Label("beginning")},
		{"--pm", lang.Label("The count starts") + ": " + lang.Label("after noon")},
		{"--read-as", lang.Label("Read as")}, {"`read_as`", lang.Label("Read as")}, {"--sheet", lang.Label("Sheet")}, {"`approaches`", senses},
		{"`intersection`", lang.Label("The junction's name in the sheet")}, {"`counts`", lang.Label("Turning count")},
		{"`count`", lang.Label("Counted hours")}, {"`start`", lang.Label("Start")}, {"`days`", lang.Label("Days")},
		{"`lanes`", lang.Label("Lanes")}, {"`phases`", lang.Label("Phases")}, {"`stages`", lang.Label("Sequence")},
		{"`from`", lang.Label("Junction upstream")}, {"`length`", lang.Label("Distance")}, {"`speed`", lang.Label("Speed")},
		{"`grade`", lang.Label("Grade")}, {"`clear_distance`", lang.Label("Distance to clear")}, {"`number`", lang.Label("Number")},
		{"`mode: free`", lang.Label("Mode") + ": " + lang.Label("free")}, {"`mode: flash`", lang.Label("Mode") + ": " + lang.Label("flashing yellow")},
		{"`units`", lang.Label("Units")}, {"`latitude`", lang.Label("Latitude")}, {"`longitude`", lang.Label("Longitude")},
		{"`saturation_flow`", lang.Label("Saturation flow")}, {"`heavy_percent`", lang.Label("Heavy vehicles")},
	} {
		pairs = append(pairs, word[0], "“"+word[1]+"”")
	}
	asKey := lang.Explain(timing.Problem("%w (in a study, as a key beside the file's name)", errors.New("")))
	return strings.NewReplacer(append(pairs, asKey, "", "project.logo: ", "")...)
}

// forPage rewords a message that was written for files and commands. It names no folder.
func (e *Editor) forPage(text string) string {
	for _, folder := range e.Draft().Folders() {
		text = files.WithoutFolder(text, folder)
	}
	return locale.Clean(e.words.Replace(text))
}

// withLabel puts a field's label for the key with which a message about it starts.
func (c *control) withLabel(text string) string {
	if len(c.path) == 0 {
		return text
	}
	rest, found := strings.CutPrefix(text, keyOf(c.path[len(c.path)-1:]))
	if !found || strings.IndexAny(rest, ": ") != 0 {
		return text
	}
	return "“" + c.Label + "”" + rest
}
