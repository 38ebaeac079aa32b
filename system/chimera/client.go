package chimera

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api/chimerapb"
	"github.com/boneyard/boneyard/system/internal/shell"
)

const (
	usage = "the commands are: deposit AMOUNT, withdraw AMOUNT, balance, fail, unfail, print, quit"
	// busyAfter this long a person gets the prompt back.
	busyAfter = 10 * time.Second
)

// RunClient runs one of the scenario's clients on the wall clock, and prints every reply.
func RunClient(ctx context.Context, s *scenarios.Scenario, id string, out io.Writer) error {
	return shell.PlayToOne(ctx, s, id, role, out, func(ctx context.Context, conn *grpc.ClientConn, _ int64, request scenarios.Request) (string, error) {
		return perform(ctx, conn, request.Op, request.Args["amount"])
	})
}

// Console gives one node a person's commands, a line each.
func Console(ctx context.Context, s *scenarios.Scenario, id string, in io.Reader, out io.Writer) error {
	conn, err := shell.Dial(s.Server(id).Address)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	lines, scanner := make(chan string), bufio.NewScanner(in)
	go func() {
		for scanner.Scan() {
			lines <- scanner.Text()
		}
		close(lines)
	}()
	_, _ = fmt.Fprintln(out, usage)
	for {
		_, _ = fmt.Fprintf(out, "%s> ", id)
		select {
		case <-ctx.Done():
			return nil
		case line, more := <-lines:
			words := strings.Fields(strings.ToLower(strings.TrimPrefix(line, "\ufeff")))
			switch {
			case !more:
				return scanner.Err()
			case len(words) == 1 && (words[0] == "quit" || words[0] == "exit"):
				return nil
			case len(words) > 0:
				_, _ = fmt.Fprintln(out, obey(ctx, conn, words))
			}
		}
	}
}

func obey(ctx context.Context, conn *grpc.ClientConn, words []string) string {
	if takesAmount := words[0] == "deposit" || words[0] == "withdraw"; takesAmount != (len(words) == 2) || len(words) > 2 {
		return usage
	}
	ctx, cancel := context.WithTimeout(ctx, busyAfter)
	defer cancel()
	conn.ResetConnectBackoff()
	text, err := perform(ctx, conn, words[0], words[len(words)-1])
	switch status.Code(err) {
	case codes.OK:
		return text
	case codes.Unavailable:
		return "the node is down"
	case codes.DeadlineExceeded:
		return "the node is busy, or has no majority; it keeps trying, so this may still take effect"
	default:
		return textfile.Printable(status.Convert(err).Message())
	}
}

func perform(ctx context.Context, conn *grpc.ClientConn, command, amount string) (string, error) {
	client, atOnce := chimerapb.NewChimeraClient(conn), grpc.WaitForReady(false)
	var result *chimerapb.Result
	var err error
	switch command {
	case "deposit":
		result, err = client.Deposit(ctx, &chimerapb.Operation{Amount: amount}, atOnce)
	case "withdraw":
		result, err = client.Withdraw(ctx, &chimerapb.Operation{Amount: amount}, atOnce)
	case "balance", "read":
		result, err = client.Balance(ctx, &chimerapb.Operation{}, atOnce)
	case "fail":
		_, err = client.Fail(ctx, &chimerapb.Empty{}, atOnce)
		return "the node has failed", err
	case "unfail":
		_, err = client.Unfail(ctx, &chimerapb.Empty{}, atOnce)
		return "the node is back", err
	case "print":
		log, err := client.Print(ctx, &chimerapb.Empty{}, atOnce)
		text := "the log has " + textfile.Count(len(log.GetLines()), "position")
		for _, line := range log.GetLines() {
			text += "\n" + textfile.Printable(line)
		}
		return text, err
	default:
		return usage, nil
	}
	text := fmt.Sprintf("balance %s at position %d", result.GetBalance(), result.GetPosition())
	if command == "withdraw" {
		text = "value " + result.GetValue() + ", " + text
	}
	return textfile.Printable(text), err
}
