package yamlfile

import (
	"encoding/json"
	"strings"

	"go.yaml.in/yaml/v3"
)

// jsonTree returns the nodes of a JSON object, or nil if the text is not one. The YAML
// parser would refuse some valid JSON, such as an escaped slash or a surrogate pair, and
// encoding/json, which checks the syntax here, gives no lines.
func jsonTree(text string) *yaml.Node {
	if !strings.HasPrefix(strings.TrimSpace(text), "{") || !json.Valid([]byte(text)) {
		return nil
	}
	top := &yaml.Node{}
	open, line := []*yaml.Node{top}, 1
	for i := 0; i < len(text); i++ {
		switch c := text[i]; c {
		case '\n':
			line++
		case ' ', '\t', ',', ':':
		case '}', ']':
			open = open[:len(open)-1]
		default:
			n, parent := &yaml.Node{Kind: yaml.ScalarNode, Line: line}, open[len(open)-1]
			parent.Content = append(parent.Content, n)
			if i += fillJSON(n, text[i:]) - 1; n.Kind != yaml.ScalarNode {
				open = append(open, n)
			}
		}
	}
	return top.Content[0]
}

// fillJSON reads the token that valid JSON starts with, and returns its length.
func fillJSON(n *yaml.Node, text string) int {
	switch text[0] {
	case '{':
		n.Kind = yaml.MappingNode
		return 1
	case '[':
		n.Kind = yaml.SequenceNode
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
	if n.Value = text[:strings.IndexAny(text, ",]} \t\n")]; n.Value == "null" {
		n.Tag = "!!null"
	}
	return len(n.Value)
}
