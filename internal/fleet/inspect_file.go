package fleet

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"retime/controller"
	"retime/internal/format/files"
	"retime/timing"
)

const (
	inspectionFormat  = "retime inspection"
	inspectionVersion = 1
)

// InspectionFile is what inspect saves. It holds no community: an address cannot have one.
type InspectionFile struct {
	Path        string // from which it was read
	Controllers []SavedController
}

// SavedController is one controller of an [InspectionFile].
type SavedController struct {
	ID        string                `json:"id"` // empty for a bare address
	Address   string                `json:"address"`
	ReadAt    time.Time             `json:"read_at"`
	Inventory *controller.Inventory `json:"holds,omitempty"`
}

// Marshal lays the file out itself, as package json would give each of thousands of values a line.
func (f *InspectionFile) Marshal() ([]byte, error) {
	var entries [][]byte
	for _, c := range f.Controllers {
		holds, err := c.Inventory.MarshalJSON()
		if err != nil {
			return nil, err
		}
		c.Inventory = nil
		var head bytes.Buffer
		encoder := json.NewEncoder(&head)
		encoder.SetEscapeHTML(false) // keeps the & of an address legible
		if err := encoder.Encode(c); err != nil {
			return nil, err
		}
		entries = append(entries, fmt.Appendf(bytes.TrimSuffix(head.Bytes(), []byte("}\n")), `,"holds": %s}`, holds))
	}
	const layout = "{\"format\": %q, \"version\": %d, \"controllers\": [\n%s\n]}\n"
	return fmt.Appendf(nil, layout, inspectionFormat, inspectionVersion, bytes.Join(entries, []byte(",\n"))), nil
}

var inspectionMark = regexp.MustCompile(`"format"\s*:\s*"` + inspectionFormat + `"`)

// IsInspection recognises the file that inspect saves, even if it is damaged.
func IsInspection(data []byte) bool {
	text, err := files.Text(data)
	return err == nil && inspectionMark.MatchString(text)
}

// ParseInspection reads the file that inspect saves. The path is for messages.
func ParseInspection(path string, data []byte) (*InspectionFile, error) {
	text, err := files.Text(data)
	if err != nil || !inspectionMark.MatchString(text) {
		return nil, timing.Problem("%s is not a file that 'retime inspect -o FILE' has saved", path)
	}
	var stored struct {
		Version     int               `json:"version"`
		Controllers []json.RawMessage `json:"controllers"`
	}
	err = json.Unmarshal([]byte(text), &stored)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + strings.Count(text[:min(int(syntax.Offset), len(text))], "\n")
		return nil, timing.Problem("%s:%d: the file is damaged or cut short: %w", path, line, err)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	case stored.Version != inspectionVersion:
		return nil, timing.Problem("%s has version %d, and this release reads version %d", path, stored.Version, inspectionVersion)
	case len(stored.Controllers) == 0:
		return nil, timing.Problem("%s holds no controller", path)
	}
	file := &InspectionFile{Path: path, Controllers: make([]SavedController, len(stored.Controllers))}
	for i, entry := range stored.Controllers {
		if err := file.Controllers[i].parse(entry); err != nil {
			return nil, timing.Problem("%s: controller %d: %w", path, i+1, err)
		}
	}
	return file, nil
}

func (c *SavedController) parse(entry []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(entry))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(c); err != nil {
		return err
	}
	if c.Address == "" || c.Inventory == nil {
		return timing.Problem(`it needs "address" and "holds"`)
	}
	return nil
}
