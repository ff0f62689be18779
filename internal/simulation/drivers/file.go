package drivers

import (
	"regexp"
	"strconv"

	"retime/internal/format/files"
	"retime/internal/format/yamlfile"
	"retime/timing"
)

// className keeps a class fit to be an id in SUMO's files.
var className = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]*$`)

// Load reads a file of drivers.
func Load(path string) (*Drivers, error) {
	data, err := files.Read(path)
	if err != nil {
		return nil, err
	}
	source, err := yamlfile.NewSource(path, data)
	if err != nil {
		return nil, err
	}
	tree, err := source.Parse()
	if err != nil {
		return nil, err
	}
	version, _ := strconv.Atoi(tree.Root.Get("version").Text()) // decoding reports what is no number
	switch {
	case version > Version:
		return nil, source.At(tree.Root.Line(yamlfile.Path{"version"}), "the file is of version %d, and this retime reads version %d; use a newer retime", version, Version)
	case !tree.Root.Get("types").Exists() && !tree.Root.Get("step").Exists():
		return nil, source.At(1, "this is not a file of drivers; 'retime calibrate' writes one")
	}
	d := &Drivers{}
	if err := tree.Decode(d); err != nil {
		return nil, err
	}
	if faults := d.faults(); len(faults) > 0 {
		return nil, source.Locate(faults)
	}
	return d, nil
}

func (d *Drivers) faults() (faults []yamlfile.Fault) {
	fail := func(at yamlfile.Path, format string, args ...any) {
		faults = append(faults, yamlfile.Fault{Path: at, Message: timing.Say(format, args...)})
	}
	if len(d.Types) == 0 {
		fail(yamlfile.Path{"types"}, "the file holds no drivers")
	}
	for i, t := range d.Types {
		at := yamlfile.Path{"types", i}
		switch {
		case !className.MatchString(t.Class):
			fail(at.To("class"), "class %s must start with a letter, and hold only letters, digits, - and _", yamlfile.Quote(t.Class))
		case d.Of(t.Class) != &d.Types[i]:
			fail(at.To("class"), "duplicate class %s", yamlfile.Quote(t.Class))
		}
		if t.Tau < d.Step {
			fail(at.To("tau"), "tau is %g s, under the step of %g s, so vehicles would collide", t.Tau, d.Step)
		}
	}
	return faults
}

// Marshal returns the file that [Load] reads.
func (d *Drivers) Marshal() []byte {
	return yamlfile.Append([]byte("# Drivers for SUMO, in metres and seconds. They hold for this step length only.\n"), d, nil)
}

// CheckClasses refuses drivers that lack a class which a scenario of signals needs.
func (d *Drivers) CheckClasses() error {
	for _, class := range []string{Car, Heavy} {
		if d.Of(class) == nil {
			return timing.Problem("the drivers have no class %q, which a scenario of signals needs; 'retime calibrate STUDY' writes drivers that do", class)
		}
	}
	return nil
}
