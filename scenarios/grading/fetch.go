package grading

import (
	"cmp"
	"context"
	"os"

	"github.com/boneyard/boneyard/scenarios/grading/internal/fetch"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/trial"
)

// gatewaySocket is in the cell, where the worker can reach it and student code cannot.
const gatewaySocket = "gateway"

// fetch returns its first failure, or "", and a note if it asked for what it may not reach. The build is tried
// either way, since it may need nothing of what failed.
func (j job) fetch(ctx context.Context, submission *runner.Submission, registries *fetch.Registries) (failure string, notes []string) {
	j.Fetch = fetch.Plan(submission)
	if j.Fetch == nil {
		return "", nil
	}
	gateway, err := j.openGateway(registries)
	if err != nil {
		return err.Error(), nil
	}
	defer gateway.Close()
	fetching := *j.Sandbox
	fetching.Fetching = true
	fetching.Env = gateway.Environment(fetching.Env)
	j.Sandbox = &fetching
	j.Isolates = false
	err = j.run(ctx, func(m message) { failure = cmp.Or(failure, m.FetchFailure) })
	if err != nil && failure == "" {
		failure = err.Error()
	}
	refused := gateway.Refused()
	if refused != nil {
		notes = []string{"Its fetch was not allowed to reach " + textfile.List(refused, "or") + ". Staff can allow a registry with --mirror."}
	}
	return failure, notes
}

func (j *job) openGateway(registries *fetch.Registries) (*fetch.Gateway, error) {
	if j.Sandbox.Off {
		return registries.OpenOnLoopback()
	}
	socket := j.Cell.File(gatewaySocket)
	gateway, err := registries.OpenOnSocket(socket)
	if err != nil {
		return nil, err
	}
	j.Doors = gateway.Doors()
	err = cmp.Or(os.Chmod(socket, 0o600), j.Sandbox.Give(socket))
	if err != nil {
		gateway.Close()
		return nil, err
	}
	return gateway, nil
}

// runFetch is the worker's side of fetch.
func (j *job) runFetch(ctx context.Context, submission *runner.Submission, send func(message)) error {
	err := fetch.Relay(j.Doors, j.Cell.File(gatewaySocket))
	if err != nil {
		return err
	}
	for _, step := range j.Fetch {
		fetcher := &runner.Submission{Dir: step.Dir, Build: step.Command, Console: submission.Console, JDK: submission.JDK}
		unfit := trial.Open(ctx, fetcher, trial.Settings{Options: j.Options, Fetched: true}).Unfit
		if unfit != nil {
			send(message{FetchFailure: unfit.Text()})
		}
	}
	return nil
}
