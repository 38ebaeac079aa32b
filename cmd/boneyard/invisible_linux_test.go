package main

import (
	"bufio"
	"fmt"
	"net"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/creack/pty"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

const (
	labProxies = "no_proxy=localhost,lab"
	lookInTurn = `@hub
Feature: F
  Scenario: The peer is late, up, killed and restarted
    Given 2 servers
    And server 2 starts in slot 2
    And the schedule:
      | slot | crashed |
      | 1    |         |
      | 2    |         |
      | 3    | 2       |
      | 4    |         |
    When in slot 1 client A gets look at 1
    And in slot 2 client A gets look at 1
    And in slot 3 client A gets look at 1
    And in slot 4 client A gets look at 1
    Then no rule is broken
`
)

// lookByHand does what lookInTurn says, without Boneyard.
func lookByHand(t *testing.T, probe string) (seen []string) {
	// Nothing else knows these addresses, and the kernel hands their ports to nobody.
	const first, second = "127.0.0.1:14301", "127.0.0.1:14302"
	start := func(own, peer string) (*bufio.Scanner, func()) {
		cmd := exec.Command(probe, strings.TrimPrefix(own, "127.0.0.1:"), peer)
		cmd.Env = append(os.Environ(), labProxies)
		console, err := pty.Start(cmd)
		if err != nil {
			t.Fatal(err)
		}
		stop := func() { _, _, _ = cmd.Process.Kill(), cmd.Wait(), console.Close() }
		t.Cleanup(stop)
		waitFor(t, own, func() bool {
			conn, err := net.Dial("tcp4", own)
			return err == nil && conn.Close() == nil
		})
		return bufio.NewScanner(console), stop
	}
	console, _ := start(first, second)
	conn, _ := grpc.NewClient("passthrough:///"+first, grpc.WithTransportCredentials(insecure.NewCredentials()), grpc.WithNoProxy())
	defer func() { _ = conn.Close() }()
	look := func() {
		err := conn.Invoke(t.Context(), "/Hub/Do", wrapperspb.String("get look"), &wrapperspb.StringValue{})
		if err != nil || !console.Scan() {
			t.Fatal(err)
		}
		seen = append(seen, console.Text())
	}
	look()
	_, kill := start(second, first)
	look()
	kill()
	look()
	start(second, first)
	look()
	return seen
}

func TestAServerSeesUnderTestAndUnderGradeWhatItSeesByHand(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	probe := executables.Build(t, "./testdata/probe")
	want := lookByHand(t, probe)
	contains(t, want[0]+want[1], "client(deadline false", "accepts false, ready false, Unavailable", `OK, deadline true, note ["hello"]`, "direct true, terminal true")
	for i := range want {
		// This machine's own name may well be unknown to it.
		want[i] = strings.Replace(want[i], "own name false", "own name true", 1)
	}
	c := newClassroom(t, map[string]string{
		"hub.proto": hubProto, "a.yaml": strings.Replace(hubStore, "[freeze]", "[crash, restart]", 1),
		"class/ana/submission.yaml": fmt.Sprintf("run: {server: [%q, '{port}', '{peers}']}", probe),
	})
	c.write("exam.feature", lookInTurn)
	expect := func(how string, report scenarios.Report, isOwnMachine bool) {
		var got []string
		for _, line := range report.Scenarios[0].Run.Processes[0].Output {
			if isOwnMachine {
				line.Text = strings.Replace(line.Text, "own name false", "own name true", 1)
			}
			got = append(got, line.Text)
		}
		if len(got) < len(want) || !slices.Equal(got[:len(want)], want) {
			t.Errorf("under %s:\n%s\nby hand:\n%s", how, strings.Join(got, "\n"), strings.Join(want, "\n"))
		}
	}
	test := c.command("test", "exam.feature", "--assignment", "a.yaml", "--submission", "class/ana")
	test.Env = append(test.Environ(), labProxies)
	if output, err := test.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	expect("test", c.report(), true)
	c.grade(0, "--assignment", "a.yaml", "--env", labProxies)
	expect("grade", c.staffReport("boneyard-grades", "ana"), false)
}
