// Package store keeps a core's durable state in a bbolt file. It opens a file only if that is
// whole and the server's own, since a server that forgets is worse than one that does not start.
package store

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/anypb"

	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/internal/machine"
)

const (
	// FileName is that of the file in a data folder.
	FileName = "state.db"
	format   = "1"
	lockWait = 2 * time.Second
)

var (
	headBucket, stateBucket        = []byte("head"), []byte("state")
	formatKey, ownerKey, digestKey = []byte("format"), []byte("owner"), []byte("digest")
)

// Store is an open file.
type Store struct {
	db *bbolt.DB
	// digest is the XOR of the hashes of all records. bbolt has no checksum on their pages.
	digest [sha256.Size]byte
}

// Open passes each record to restore, in the order of the keys. The owner says whose the file is.
func Open(dir, owner string, restore func(key string, value proto.Message)) (*Store, error) {
	path := filepath.Join(dir, FileName)
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		if err := create(path, owner); err != nil {
			return nil, textfile.Hintf("choose another folder with --data", "cannot create %s: %v", path, err)
		}
	}
	s := &Store{}
	err := s.load(path, owner, restore)
	if err == nil {
		return s, nil
	}
	if s.db != nil {
		_ = s.db.Close()
	}
	if errors.Is(err, bolterrors.ErrTimeout) {
		return nil, textfile.Hintf("give each server a --data folder of its own", "%s is in use by another process", path)
	}
	return nil, textfile.Hintf("it was left as it is; name the right folder with --data, or restore the file", "%s cannot be used: %v", path, err)
}

// create renames a complete file into place, so that an empty one is always damage.
func create(path, owner string) error {
	fresh := path + ".new"
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	_ = os.Remove(fresh)
	db, err := bbolt.Open(fresh, 0o644, &bbolt.Options{Timeout: lockWait})
	if err != nil {
		return err
	}
	err = db.Update(func(tx *bbolt.Tx) error {
		head, err := tx.CreateBucket(headBucket)
		if err != nil {
			return err
		}
		_, err = tx.CreateBucket(stateBucket)
		return errors.Join(err, head.Put(formatKey, []byte(format)), head.Put(ownerKey, []byte(owner)), head.Put(digestKey, make([]byte, sha256.Size)))
	})
	if err = errors.Join(err, db.Close()); err != nil {
		return err
	}
	return os.Rename(fresh, path)
}

func (s *Store) load(path, owner string, restore func(string, proto.Message)) (err error) {
	if err := checkHead(path); err != nil {
		return err
	}
	// bbolt trusts its pages, and panics or faults on bad ones.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			err = errDamaged
		}
	}()
	if s.db, err = bbolt.Open(path, 0o644, &bbolt.Options{Timeout: lockWait}); err != nil {
		return err
	}
	return s.db.View(func(tx *bbolt.Tx) error {
		head, state := tx.Bucket(headBucket), tx.Bucket(stateBucket)
		switch {
		case head == nil || state == nil:
			return errors.New("it is another program's database")
		case string(head.Get(formatKey)) != format:
			return fmt.Errorf("it has the format %q, which is not this Boneyard's", textfile.Shorten(string(head.Get(formatKey)), 20))
		case string(head.Get(ownerKey)) != owner:
			return fmt.Errorf("it belongs to %q, and this is %q", textfile.Shorten(string(head.Get(ownerKey)), 300), owner)
		}
		return s.read(state, head.Get(digestKey), tx.Size(), restore)
	})
}

func (s *Store) read(state *bbolt.Bucket, digest []byte, room int64, restore func(string, proto.Message)) error {
	err := state.ForEach(func(key, value []byte) error {
		// Pages that point in a circle would never end.
		if room -= int64(1 + len(key) + len(value)); room < 0 {
			return errDamaged
		}
		s.toggle(key, value)
		return nil
	})
	if err != nil || string(s.digest[:]) != string(digest) {
		return errDamaged
	}
	return state.ForEach(func(key, value []byte) error {
		var packed anypb.Any
		if err := proto.Unmarshal(value, &packed); err != nil {
			return err
		}
		message, err := packed.UnmarshalNew()
		if err == nil {
			restore(string(key), message)
		}
		return err
	})
}

// toggle adds a record to the digest, or takes it out again.
func (s *Store) toggle(key, value []byte) {
	hash := sha256.Sum256(fmt.Appendf(nil, "%d %s%s", len(key), key, value))
	subtle.XORBytes(s.digest[:], s.digest[:], hash[:])
}

// Write returns when all the records are on disk, or none. After an error the store must not be used.
func (s *Store) Write(records []machine.Record) error {
	return s.db.Update(func(tx *bbolt.Tx) error {
		state := tx.Bucket(stateBucket)
		for _, record := range records {
			key := []byte(record.Key)
			if old := state.Get(key); old != nil {
				s.toggle(key, old)
			}
			value, err := proto.Marshal(machine.Pack(record.Value))
			if s.toggle(key, value); err != nil {
				return err
			}
			if err := state.Put(key, value); err != nil {
				return err
			}
		}
		return tx.Bucket(headBucket).Put(digestKey, s.digest[:])
	})
}

// Close releases the file.
func (s *Store) Close() error {
	return s.db.Close()
}
