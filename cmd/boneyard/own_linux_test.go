package main

import (
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

func TestAClassIsGradedByAnAssignmentsFileAndAgainWhenThatChanges(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	executables.Build(t, "./internal/hub")
	manifest := func(mode string) string { return "run: {server: [hub, " + mode + ", '{id}', '{port}', '{addresses}']}" }
	c := newClassroom(t, map[string]string{
		"staff/hub.proto": hubProto, "staff/a.yaml": hubStore + "addresses: shared\n", "staff/rubric.yaml": "assignment: a.yaml\nscale: 20\n",
		"class/right/submission.yaml": manifest("forward"), "class/wrong/submission.yaml": manifest("local"),
	})
	c.flags[2], c.flags[3] = "--rubric", "staff/rubric.yaml"
	c.grade(0)
	right, wrong := c.staffReport("boneyard-grades", "right"), c.staffReport("boneyard-grades", "wrong")
	if right.Score != 20 || wrong.Score != 0 || wrong.Incomplete || right.Sharing != "" {
		t.Errorf("got %v and %v, shared because %q", right.Score, wrong.Score, right.Sharing)
	}
	c.write("staff/a.yaml", strings.Replace(hubStore, `"get {key}"`, `"get other{key}"`, 1))
	c.grade(0)
	if c.staffReport("boneyard-grades", "right").Score == 20 {
		t.Error("the old grade was kept")
	}
}
