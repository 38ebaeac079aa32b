package calls

import (
	"testing"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

func TestTheHandedOutContractIsNotTheSubmissions(t *testing.T) {
	dir := tree.At(t.TempDir())
	for name, service := range map[string]string{"proto/a.proto": "Mine", "course/proto/a.proto": "Theirs", "course/assignment.yaml": ""} {
		if err := dir.Join(name).Write(`syntax = "proto3"; message M {} service ` + service + ` { rpc Get(M) returns (M); }`); err != nil {
			t.Fatal(err)
		}
	}
	if methods := ReadProtos(dir).Methods; len(methods) != 1 || methods[0].FullName() != "Mine.Get" {
		t.Errorf("got %v", methods)
	}
}
