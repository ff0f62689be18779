package scenario

import "retime/internal/simulation/drivers"

// takingGaps has drivers turn into any gap for which the others can brake. SUMO's own wait for about 10 s,
// where the HCM's take 4.5 s, and a permitted left turn would carry less than half of the study's capacity.
const takingGaps = `impatience="1" jmSigmaMinor="0"`

func (t *town) writeTypes(d *document) {
	d.line(1, `<vType id="%s" vClass="passenger" %s %s/>`, drivers.Car, t.drivers.Of(drivers.Car).Attributes(), takingGaps)
	d.line(1, `<vType id="%s" vClass="truck" %s %s/>`, drivers.Heavy, t.drivers.Of(drivers.Heavy).Attributes(), takingGaps)
}
