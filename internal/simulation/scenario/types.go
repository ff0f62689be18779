package scenario

import "retime/internal/simulation/drivers"

func (t *town) writeTypes(d *document) {
	d.line(1, `<vType id="%s" vClass="passenger" %s/>`, drivers.Car, t.drivers.Of(drivers.Car).Attributes())
	d.line(1, `<vType id="%s" vClass="truck" %s/>`, drivers.Heavy, t.drivers.Of(drivers.Heavy).Attributes())
}
