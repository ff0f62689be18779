package study

// Project is what a report's cover and the timing sheets say about the commission.
// None of it bears on a result.
type Project struct {
	Client   string `yaml:"client,omitempty"`
	Name     string `yaml:"name,omitempty"`
	Number   string `yaml:"number,omitempty"`
	Engineer string `yaml:"engineer,omitempty"`
	// Date is shown as typed, except that an ISO date takes the reader's order.
	Date string `yaml:"date,omitempty"`
	// Logo is a PNG, JPEG or SVG file, relative to the study. Only the report reads it.
	Logo string `yaml:"logo,omitempty"`
}
