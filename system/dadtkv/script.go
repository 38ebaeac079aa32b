package dadtkv

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api/dadtkvpb"
	"github.com/boneyard/boneyard/system/internal/wallclock"
)

// RunClient runs one of the scenario's clients on the wall clock, and prints every reply.
func RunClient(ctx context.Context, s *scenarios.Scenario, id string, out io.Writer) error {
	c, err := NewClient(s, id)
	if err != nil {
		return err
	}
	defer c.Close()
	return wallclock.Play(ctx, s, id, out, func(ctx context.Context, number int64, request scenarios.Request) {
		_, _ = fmt.Fprintln(out, textfile.Printable(fmt.Sprintf("(%s,%d) %s: %s", id, number, request.Text, c.perform(ctx, request))))
	})
}

func (c *Client) perform(ctx context.Context, request scenarios.Request) string {
	if request.Op == "status" {
		return "printed by " + strings.Join(c.Status(ctx), ", ")
	}
	var reads []string
	var writes []*dadtkvpb.DadInt
	// The script's reader wrote these.
	_, _ = json.Unmarshal([]byte(request.Args["reads"]), &reads), json.Unmarshal([]byte(request.Args["writes"]), &writes)
	values, err := c.TxSubmit(ctx, reads, writes)
	switch {
	case err != nil && ctx.Err() != nil:
		return "no answer before the end"
	case errors.Is(err, ErrLost):
		return "lost with " + c.managers[c.home]
	case err != nil:
		return err.Error()
	}
	text := "committed at " + c.managers[c.home]
	for _, key := range reads {
		if value, set := values[key]; set {
			text += fmt.Sprintf(", %s=%d", key, value)
		} else {
			text += ", " + key + "=absent"
		}
	}
	return text
}
