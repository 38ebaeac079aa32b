// Command hub is a service for tests of assignments in YAML: hub MODE ID PORT FIRST. Every call takes a
// line of words and returns one. The server at the address FIRST has the state, and the mode says what the others do:
// "forward" to it, "refuse", or answer from a state of their own, which is "local".
package main

import (
	"context"
	"fmt"
	"log"
	"net"
	"os"
	"strings"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/wrapperspb"
)

type hub struct {
	mode, id string
	first    *grpc.ClientConn

	mu      sync.Mutex
	values  map[string]string
	replies map[string]string
}

func main() {
	h := &hub{mode: os.Args[1], id: os.Args[2], values: map[string]string{}, replies: map[string]string{}}
	first, _, _ := strings.Cut(os.Args[4], ",")
	h.first, _ = grpc.NewClient(first, grpc.WithTransportCredentials(insecure.NewCredentials()))
	listener, err := net.Listen("tcp", "127.0.0.1:"+os.Args[3])
	if err != nil {
		log.Fatal(err)
	}
	log.Fatal(grpc.NewServer(grpc.UnknownServiceHandler(h.serve)).Serve(listener))
}

func (h *hub) serve(_ any, stream grpc.ServerStream) error {
	request, reply := &wrapperspb.StringValue{}, &wrapperspb.StringValue{}
	err := stream.RecvMsg(request)
	switch {
	case err != nil:
	case strings.HasPrefix(request.Value, "print "):
		fmt.Println(strings.TrimPrefix(request.Value, "print "))
	case h.id == "1" || h.mode == "local":
		reply.Value, err = h.await(stream.Context(), request.Value)
	case h.mode == "refuse":
		err = status.Error(codes.Unavailable, "not the leader")
	default:
		err = h.first.Invoke(stream.Context(), "/Hub/Do", request, reply)
	}
	if err != nil {
		return err
	}
	return stream.SendMsg(reply)
}

func (h *hub) await(ctx context.Context, line string) (string, error) {
	for ctx.Err() == nil {
		reply, done := h.execute(line)
		if done {
			return reply, nil
		}
		time.Sleep(time.Millisecond)
	}
	return "", ctx.Err()
}

// execute takes VERB KEY VALUE, and does it once if an id follows.
func (h *hub) execute(line string) (reply string, done bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	words := append(strings.Fields(line), "", "", "")
	verb, key, value := words[0], words[1], words[2]
	reply, done = h.replies[line]
	if done && words[3] != "" {
		return reply, true
	}
	reply = h.values[key]
	switch {
	case verb == "take" && reply == "":
		return "", false
	case verb == "take", verb == "clear":
		delete(h.values, key)
	case verb == "set", verb == "claim" && reply == "":
		h.values[key] = value
	}
	h.replies[line] = reply
	return reply, true
}
