// Command probe is a server of the hub's contract that prints what it can see of its surroundings: probe PORT PEER.
package main

import (
	"context"
	"fmt"
	"log"
	"maps"
	"net"
	"os"
	"slices"
	"strings"
	"time"

	"golang.org/x/term"
	"google.golang.org/grpc"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/wrapperspb"
)

func main() {
	listener, err := net.Listen("tcp4", "127.0.0.1:"+os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	log.Fatal(grpc.NewServer(grpc.UnknownServiceHandler(serve)).Serve(listener))
}

func serve(_ any, stream grpc.ServerStream) error {
	var request, reply wrapperspb.StringValue
	err := stream.RecvMsg(&request)
	if err != nil {
		return err
	}
	switch request.GetValue() {
	case "echo":
		reply.Value = describeCall(stream.Context())
	case "get look":
		fmt.Printf("saw: client(%s) peer(%s) machine(%s)\n", describeCall(stream.Context()), describePeer(os.Args[2]), describeMachine())
	}
	return stream.SendMsg(&reply)
}

func describeCall(ctx context.Context) string {
	_, hasDeadline := ctx.Deadline()
	headers, _ := metadata.FromIncomingContext(ctx)
	// The proxy names the compressions that it can read itself.
	delete(headers, "grpc-accept-encoding")
	return fmt.Sprintf("deadline %t, note %q, headers %s", hasDeadline, headers["note"], slices.Sorted(maps.Keys(headers)))
}

func describePeer(address string) string {
	raw, refusal := net.Dial("tcp4", address)
	if refusal == nil {
		_ = raw.Close()
	}
	conn, _ := grpc.NewClient("passthrough:///"+address, grpc.WithTransportCredentials(insecure.NewCredentials()))
	defer func() { _ = conn.Close() }()
	ctx, cancel := context.WithTimeout(metadata.AppendToOutgoingContext(context.Background(), "note", "hello"), time.Minute)
	defer cancel()
	var reply wrapperspb.StringValue
	err := conn.Invoke(ctx, "/Hub/Do", wrapperspb.String("echo"), &reply)
	return fmt.Sprintf("accepts %t, ready %t, %v, %s", refusal == nil, conn.GetState() == connectivity.Ready, status.Code(err), reply.GetValue())
}

func describeMachine() string {
	name, _ := os.Hostname()
	_, unknownName := net.LookupHost(name)
	direct := strings.Split(os.Getenv("no_proxy"), ",")
	return fmt.Sprintf("own name %t, direct %t, terminal %t",
		unknownName == nil, slices.Contains(direct, "localhost") && slices.Contains(direct, "lab"), term.IsTerminal(int(os.Stdin.Fd())))
}
