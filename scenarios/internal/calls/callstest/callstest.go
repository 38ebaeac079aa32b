// Package callstest is for the tests of assignments whose calls are guessed.
package callstest

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

// Guess describes the call that is guessed for an operation from the text of a .proto.
func Guess(t *testing.T, definitions string, operations []calls.Operation, name string) string {
	dir := t.TempDir()
	err := os.WriteFile(filepath.Join(dir, "own.proto"), []byte(`syntax = "proto3"; import "google/protobuf/wrappers.proto"; `+definitions), 0o644)
	protos := calls.ReadProtos(tree.At(dir))
	if err != nil || protos.Problem != nil {
		t.Fatal(err, protos.Problem)
	}
	_, err = protos.Bind(nil, nil, operations)
	if err != nil {
		t.Error(err)
	}
	call := protos.Guess(operations)[name]
	return fmt.Sprintf("{%s %v %s %v}", call.Method, call.Request, call.Callback, call.Reply)
}
