package configs

import "embed"

//go:embed registermaps/*.yaml
var registerMaps embed.FS

// RegisterMap returns the YAML of a built-in Modbus register map, "default" or "plc",
// or nil for any other name.
func RegisterMap(name string) []byte {
	data, _ := registerMaps.ReadFile("registermaps/" + name + ".yaml")
	return data
}
