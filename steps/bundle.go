package steps

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// scriptShelf keeps the scripts that features name, by the feature and the name.
type scriptShelf struct {
	dir   string
	files map[string]*textfile.File
}

func (s *scriptShelf) get(name, feature string) (*textfile.File, error) {
	key := feature + "\n" + name
	if s.files[key] != nil {
		return s.files[key], nil
	}
	path, err := config.FindScript(name, feature, s.dir)
	if err == nil {
		s.files[key], err = textfile.Read(path)
	}
	return s.files[key], err
}

type bundle struct {
	Assignment string
	Features   []*textfile.File
	Scripts    map[string]*textfile.File
	Cases      []string
	Search     *scenarios.Search
}

// Pack puts a suite, as selected, into bytes for a process that cannot read its files.
func (s *Suite) Pack() ([]byte, error) {
	b := bundle{Assignment: s.fallback.Name, Scripts: s.scripts.files, Search: s.search}
	for _, d := range s.documents {
		b.Features = append(b.Features, d.file)
	}
	for _, c := range s.Cases {
		b.Cases = append(b.Cases, c.id)
	}
	return json.Marshal(b)
}

// Unpack is the inverse of Pack.
func Unpack(packed []byte) (*Suite, error) {
	var b bundle
	if err := json.Unmarshal(packed, &b); err != nil {
		return nil, err
	}
	a, err := catalog.Find(b.Assignment)
	if err != nil {
		return nil, err
	}
	s, err := load(b.Features, a, &scriptShelf{files: b.Scripts})
	if err != nil {
		return nil, err
	}
	if b.Search != nil {
		err = s.SetSearch(b.Search.Seed, b.Search.Skip)
	}
	if err != nil {
		return nil, err
	}
	s.Cases = slices.DeleteFunc(s.Cases, func(c *Case) bool { return !slices.Contains(b.Cases, c.id) })
	if len(s.Cases) != len(b.Cases) {
		return nil, fmt.Errorf("only %d of %d scenarios were unpacked", len(s.Cases), len(b.Cases))
	}
	return s, nil
}
