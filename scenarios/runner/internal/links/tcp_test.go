package links

import (
	"bytes"
	"io"
	"net"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/descriptorpb"

	"github.com/boneyard/boneyard/scenarios/internal/faults"
)

func TestPlainTCPIsHeldInEachDirectionAndKeepsItsHalfClose(t *testing.T) {
	f := newFixture(t)
	target, _ := net.Listen("tcp4", "127.0.0.1:0")
	t.Cleanup(func() { _ = target.Close() })
	address := f.enter(t, Entrance{Link: link, Target: here(target.Addr().String()), Protocol: "peer"})
	<-f.Follow(here(target.Addr().String())).Listening
	go func() {
		look, _ := target.Accept()
		_ = look.Close()
		conn, _ := target.Accept()
		request, _ := io.ReadAll(conn)
		_, _ = conn.Write(bytes.ToUpper(request))
		_ = conn.Close()
	}()
	conn, err := net.Dial("tcp4", address)
	if err != nil {
		t.Fatal(err)
	}
	_, _ = conn.Write([]byte("ping"))
	_ = closeWrite(conn)
	f.Set(Policy{State: func(l Link, _ *Message) faults.State { return map[Link]faults.State{link: faults.Open}[l] }})
	request, reply := <-f.arrived, <-f.arrived
	if request.Method != "tcp/peer" || !reply.Response || len(f.delivered) != 1 {
		t.Fatalf("got %+v and %+v, with %d deliveries", request, reply, len(f.delivered))
	}
	f.setAll(faults.Open)
	got, _ := io.ReadAll(conn)
	if string(got) != "PING" {
		t.Errorf("got %q", got)
	}
}

func TestAClientTellsAServersErrorFromABrokenConnection(t *testing.T) {
	f := newFixture(t)
	f.setAll(faults.Open)
	listener, _ := net.Listen("tcp4", "127.0.0.1:0")
	var server *grpc.Server
	server = grpc.NewServer(grpc.UnknownServiceHandler(func(_ any, stream grpc.ServerStream) error {
		method, _ := grpc.MethodFromServerStream(stream)
		if method == "/s/die" {
			go server.Stop()
			<-stream.Context().Done()
		}
		return status.Error(codes.Unavailable, "not the leader")
	}))
	go func() { _ = server.Serve(listener) }()
	target := here(listener.Addr().String())
	for _, c := range []struct {
		method string
		want   [2]bool
	}{{"/s/refuse", [2]bool{true, false}}, {"/s/die", [2]bool{false, false}}, {"/s/gone", [2]bool{false, true}}} {
		f.Forget(target)
		err := f.Client(link, target).Invoke(t.Context(), c.method, &descriptorpb.EnumOptions{}, &descriptorpb.EnumOptions{})
		if status.Code(err) != codes.Unavailable || [2]bool{IsFromCallee(err), NeverArrived(err)} != c.want {
			t.Errorf("%s: got %#v", c.method, err)
		}
	}
}
