package locale

import "go/ast"

// faultFormats holds, by package and function, the place of the format among the arguments.
var faultFormats = map[string]map[string]int{
	"yamlfile": {"fail": 1, "failAt": 2, "At": 1, "report": 2},
	"study":    {"fail": 1, "slip": 1, "At": 1, "report": 1},
	"drivers":  {"fail": 1, "At": 1},
}

// addFaults takes the texts of the faults of YAML files.
func (s sourceTexts) addFaults(file *ast.File) {
	ast.Inspect(file, func(node ast.Node) bool {
		if call, ok := node.(*ast.CallExpr); ok {
			if place, known := faultFormats[file.Name.Name][nameOf(call.Fun)]; known && place < len(call.Args) {
				s.add(literal(call.Args[place]), true)
			}
		}
		return true
	})
}
