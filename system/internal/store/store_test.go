package store

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.etcd.io/bbolt"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/boneyard/boneyard/system/internal/machine"
)

func contents(dir, owner string) (map[string]string, error) {
	found := map[string]string{}
	s, err := Open(dir, owner, func(key string, value proto.Message) { found[key] = value.(*wrapperspb.StringValue).Value })
	if err == nil {
		err = s.Close()
	}
	return found, err
}

func filled(t *testing.T) (dir string, want map[string]string, data []byte) {
	dir, want = t.TempDir(), map[string]string{}
	s, err := Open(dir, "me", nil)
	if err != nil {
		t.Fatal(err)
	}
	for batch := range 4 {
		var records []machine.Record
		for i := range 60 {
			key := fmt.Sprint(batch*40 + i)
			want[key] = strings.Repeat(fmt.Sprint(batch), 50)
			records = append(records, machine.Record{Key: key, Value: wrapperspb.String(want[key])})
		}
		if err := s.Write(records); err != nil {
			t.Fatal(err)
		}
	}
	_ = s.Close()
	data, _ = os.ReadFile(filepath.Join(dir, FileName))
	return dir, want, data
}

func TestWhatWasWrittenComesBack(t *testing.T) {
	dir, want, _ := filled(t)
	if got, err := contents(dir, "me"); err != nil || !maps.Equal(got, want) {
		t.Fatal(len(got), err)
	}
}

func TestOtherFilesAreRefusedAndLeftAlone(t *testing.T) {
	_, _, whole := filled(t)
	foreign := filepath.Join(t.TempDir(), "other.db")
	db, _ := bbolt.Open(foreign, 0o644, nil)
	_ = db.Close()
	database, _ := os.ReadFile(foreign)
	for name, c := range map[string]struct {
		data        []byte
		owner, want string
	}{
		"empty":             {[]byte{}, "me", "is no data file"},
		"text":              {bytes.Repeat([]byte("balance=100\n"), 5000), "me", "is no data file"},
		"cut short":         {whole[:3*os.Getpagesize()], "me", "damaged"},
		"another database":  {database, "me", "another program's"},
		"another's records": {whole, "you", `belongs to "me"`},
	} {
		path := filepath.Join(t.TempDir(), FileName)
		_ = os.WriteFile(path, c.data, 0o644)
		_, err := contents(filepath.Dir(path), c.owner)
		if after, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), c.want) || !bytes.Equal(after, c.data) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAFlippedBitLosesNothingUnnoticed(t *testing.T) {
	_, want, whole := filled(t)
	random, refused := rand.New(rand.NewPCG(1, 2)), 0
	for range 300 {
		// Half of the flips hit the heads of pages, where bbolt keeps its pointers.
		data, at := bytes.Clone(whole), random.IntN(len(whole))
		if random.IntN(2) == 0 {
			at = at/4096*4096 + random.IntN(80)
		}
		data[at] ^= 1 << random.IntN(8)
		dir := t.TempDir()
		_ = os.WriteFile(filepath.Join(dir, FileName), data, 0o644)
		if got, err := contents(dir, "me"); err != nil {
			refused++
		} else if !maps.Equal(got, want) {
			t.Fatalf("with byte %d changed, %d of %d records came back", at, len(got), len(want))
		}
	}
	if refused == 0 {
		t.Fatal("no flip hit anything")
	}
}
