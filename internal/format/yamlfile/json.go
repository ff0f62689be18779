package yamlfile

import (
	"encoding/json"
	"strings"
)

// jsonTree returns the nodes of a JSON object, or nil if the text is not one. The YAML
// parser would refuse some valid JSON, such as an escaped slash or a surrogate pair, and
// encoding/json, which checks the syntax here, gives no lines.
func jsonTree(text string) *node {
	if !strings.HasPrefix(strings.TrimSpace(text), "{") || !json.Valid([]byte(text)) {
		return nil
	}
	var a arena
	var marks []int // where each open collection's members start on the stack
	line := 1
	for i := 0; i < len(text); i++ {
		switch c := text[i]; c {
		case '\n':
			line++
		case ' ', '\t', ',', ':':
		case '}', ']':
			mark := marks[len(marks)-1]
			a.adopt(a.stack[mark-1], mark)
			marks = marks[:len(marks)-1]
		default:
			n := a.node(scalarNode, line)
			a.push(n)
			if i += fillJSON(n, text[i:]) - 1; n.Kind != scalarNode {
				marks = append(marks, len(a.stack))
			}
		}
	}
	return a.stack[0]
}

// fillJSON reads the token that valid JSON starts with, and returns its length.
func fillJSON(n *node, text string) int {
	switch text[0] {
	case '{':
		n.Kind = mappingNode
		return 1
	case '[':
		n.Kind = listNode
		return 1
	case '"':
		end := 1
		for ; text[end] != '"'; end++ {
			if text[end] == '\\' {
				end++
			}
		}
		if n.Value = text[1:end]; strings.Contains(n.Value, `\`) {
			_ = json.Unmarshal([]byte(text[:end+1]), &n.Value) // known to be valid
		}
		return end + 1
	}
	n.Value = text[:strings.IndexAny(text, ",]} \t\n")]
	n.null = n.Value == "null"
	return len(n.Value)
}
