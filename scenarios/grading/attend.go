package grading

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner"
)

const (
	// attendanceTime only ends a session that has been forgotten.
	attendanceTime = 7 * 24 * time.Hour
	commandTick    = 20 * time.Millisecond
)

// Attend is Rehearse for a person's session. A worker has no standard input, so the commands reach it through a file, which ends with null.
func (c *Class) Attend(ctx context.Context, submission *runner.Submission, attendance []byte, commands <-chan string, receive func(output []byte)) error {
	j, err := c.newRehearsal(ctx, submission)
	if err != nil {
		return err
	}
	j.Attendance, j.CommandFile, j.TimeLimit = attendance, j.Cell.File("commands.jsonl"), attendanceTime
	file, err := os.OpenFile(j.CommandFile, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	err = c.Sandbox.Give(j.CommandFile)
	if err != nil {
		return err
	}
	go func() {
		encoder := json.NewEncoder(file)
		for line := range commands {
			_ = encoder.Encode(line)
		}
		_ = encoder.Encode(nil)
	}()
	return j.run(ctx, func(m message) { receive(m.Output) })
}

func followCommands(ctx context.Context, path string) <-chan string {
	commands := make(chan string)
	go func() {
		defer close(commands)
		file, err := os.Open(path)
		if err != nil {
			return
		}
		defer func() { _ = file.Close() }()
		decoder := json.NewDecoder(growing{ctx.Done(), file})
		for {
			var line *string
			err = decoder.Decode(&line)
			if err != nil || line == nil {
				return
			}
			commands <- *line
		}
	}()
	return commands
}

// growing reads a file as if it were a pipe.
type growing struct {
	ended <-chan struct{}
	file  io.Reader
}

func (g growing) Read(buffer []byte) (int, error) {
	for {
		count, err := g.file.Read(buffer)
		if err != io.EOF {
			return count, err
		}
		select {
		case <-g.ended:
			return 0, io.EOF
		case <-time.After(commandTick):
		}
	}
}
