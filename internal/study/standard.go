package study

import (
	"cmp"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"retime/configs"
	"retime/internal/format/files"
	"retime/internal/format/yamlfile"
	"retime/timing"
)

func (b *builder) loadStandard(dir string) (err error) {
	name := b.doc.Standard
	if builtIn := strings.ToLower(strings.TrimSpace(name)); slices.Contains(configs.StandardNames(), builtIn) {
		b.study.Standard, err = configs.Standard(builtIn)
	} else {
		b.study.Standard, err = b.readStandard(dir, name)
	}
	if err == nil && b.doc.MaxSaturation > 0 {
		b.study.Standard.MaxSaturation = b.doc.MaxSaturation
	}
	return err
}

func (b *builder) readStandard(dir, name string) (*timing.Standard, error) {
	file := locate(dir, name)
	data, err := files.Read(file)
	switch {
	case err == nil:
		b.study.Files = append(b.study.Files, file)
		return parseStandard(file, data)
	case name == "" || errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(name, `./\`):
		b.fail(path{"standard"}, "unknown standard %s%s", quote(name), b.hint(name, configs.StandardNames))
	default:
		b.fail(path{"standard"}, "cannot read the standard: %v", err)
	}
	return nil, b.err()
}

func parseStandard(name string, data []byte) (*timing.Standard, error) {
	var file configs.StandardFile
	source, err := standardKind.decode(name, data, &file)
	if err != nil {
		return nil, err
	}
	file.Name = cmp.Or(file.Name, file.Extends+" ("+filepath.Base(name)+")")
	std, err := file.Standard()
	if err != nil {
		var at path
		var value interface{ Key() string }
		if errors.As(err, &value) {
			for key := range strings.SplitSeq(value.Key(), ".") {
				at = append(at, key)
			}
		}
		return nil, source.Locate([]yamlfile.Fault{{Path: at, Message: timing.Say("%v", err)}})
	}
	return std, nil
}
