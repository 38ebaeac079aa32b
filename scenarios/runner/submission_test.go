package runner

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func load(t *testing.T, manifest string) (*Submission, error) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, ManifestName), []byte(manifest), 0o644); err != nil {
		t.Fatal(err)
	}
	return LoadSubmission(dir, func(string) (Terms, error) {
		return Terms{Roles: []string{"boney", "bank"}, ReplyGroups: []string{"balance"}}, nil
	})
}

func TestManifestsAsPeopleWriteThem(t *testing.T) {
	for _, manifest := range []string{
		"run:\n  bank: [python3, bank.py, \"{id}\"]\n",
		"\ufeffRun:\r\n\tBank: python3  bank.py {id}",
		"---\nrun:\n  bank:\n    - python3\n    - bank.py\n    - '{id}'\n",
	} {
		if s, err := load(t, manifest); err != nil || !slices.Equal(s.Run["bank"], []string{"python3", "bank.py", "{id}"}) {
			t.Errorf("%q gave %+v, %v", manifest, s, err)
		}
	}
}

func TestAWrongManifestIsRefusedAtItsLine(t *testing.T) {
	for manifest, want := range map[string][]string{
		"":                              {":1: the file is empty"},
		"build: make\nrn:\n  bank: x":   {`:2: unknown key "rn"`, `did you mean "run"`},
		"run:\n  bnak: x":               {`:2: unknown role "bnak"`, `did you mean "bank"`},
		"run:\n  bank: [x, {id}]":       {":2: expected a single value", "needs quotes"},
		"run:\n  bank: [x, \"{conf}\"]": {":2: unknown placeholder", `"{config}"`},
		"run:\n  bank: []":              {":2: the command for bank is empty"},
		"run:\n  bank: x\n  bank: y":    {":3: mapping key"},
		"run: {bank: x, boney: y}\nconsole:\n  replies: [{pattern: '(?P<balance>.)'}]":                         {"needs a command for client"},
		"run: {bank: x}\nconsole:\n  config: ../c\n  replies:\n  - pattern: '(?P<balnce>.)'\n  - pattern: '('": {":3: \"../c\" is not inside", ":5: unknown group", ":6: the pattern is wrong"},
		"assignment: boneybank":          {"no role has a command"},
		"run:\n  bank: x\n---\nbuild: y": {":3: a second document"},
	} {
		_, err := load(t, manifest)
		for _, part := range want {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("%q gave %v, want %q", manifest, err, part)
			}
		}
	}
}
