package links

import (
	"context"
	"fmt"
	"net"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

var link = Link{From: "a", To: "b"}

// fixture has gRPC's health service behind the link, as a protocol that the proxy knows nothing of.
type fixture struct {
	*Network
	service            *health.Server
	client             grpc_health_v1.HealthClient
	arrived, delivered chan Message
	served             atomic.Int32
}

func newFixture(t *testing.T) *fixture {
	f := &fixture{service: health.NewServer(), arrived: make(chan Message, 1000), delivered: make(chan Message, 1000)}
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	server := grpc.NewServer(grpc.MaxConcurrentStreams(100), grpc.UnaryInterceptor(func(ctx context.Context, request any, _ *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (any, error) {
		f.served.Add(1)
		incoming, _ := metadata.FromIncomingContext(ctx)
		_ = grpc.SetTrailer(ctx, metadata.MD{"echo": incoming["note"]})
		return handle(ctx, request)
	}))
	grpc_health_v1.RegisterHealthServer(server, f.service)
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)
	f.Network = NewNetwork(func(m Message) func() {
		f.arrived <- m
		return func() { f.delivered <- m }
	})
	t.Cleanup(f.Close)
	conn, err := f.Dial(here(f.route(t, link, listener)))
	if err != nil {
		t.Fatal(err)
	}
	f.client = grpc_health_v1.NewHealthClient(conn)
	return f
}

func here(address string) Target {
	return Target{(*isolation.Network)(nil), address}
}

// enter adds an entrance at a free port, and returns its address.
func (f *fixture) enter(t *testing.T, entrance Entrance) string {
	port, err := process.ReservePort()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(port.Release)
	entrance.At = here(port.Address())
	f.Route(entrance)
	return port.Address()
}

func (f *fixture) route(t *testing.T, link Link, target net.Listener) string {
	address := f.enter(t, Entrance{Link: link, Target: here(target.Addr().String())})
	<-f.Follow(here(target.Addr().String())).Listening
	return address
}

func (f *fixture) setAll(state faults.State) {
	f.Set(Policy{State: func(Link, *Message) faults.State { return state }})
}

func (f *fixture) check(t *testing.T) <-chan error {
	result := make(chan error, 1)
	go func() {
		_, err := f.client.Check(t.Context(), &grpc_health_v1.HealthCheckRequest{})
		result <- err
	}()
	return result
}

func TestStatusAndMetadataPassThrough(t *testing.T) {
	f := newFixture(t)
	f.setAll(faults.Open)
	var trailer metadata.MD
	ctx := metadata.AppendToOutgoingContext(t.Context(), "note", "hello")
	_, err := f.client.Check(ctx, &grpc_health_v1.HealthCheckRequest{Service: "none"}, grpc.Trailer(&trailer), grpc.UseCompressor("gzip"))
	if status.Code(err) != codes.NotFound || len(trailer["echo"]) != 1 || trailer["echo"][0] != "hello" {
		t.Errorf("got %v with %v", err, trailer)
	}
}

func TestEachDirectionIsHeldOnItsOwn(t *testing.T) {
	f := newFixture(t)
	result := f.check(t)
	if m := <-f.arrived; m.Link != link || m.Method != grpc_health_v1.Health_Check_FullMethodName || len(f.delivered) > 0 {
		t.Fatalf("got %+v, and %d deliveries", m, len(f.delivered))
	}
	f.Set(Policy{State: func(l Link, _ *Message) faults.State { return map[Link]faults.State{link: faults.Open}[l] }})
	if m := <-f.arrived; m.Link != reverse(link) || !m.Response || len(f.delivered) != 1 || len(result) > 0 {
		t.Fatalf("got %+v, and %d deliveries", m, len(f.delivered))
	}
	f.setAll(faults.Open)
	if err := <-result; err != nil {
		t.Error(err)
	}
}

func TestAStreamKeepsItsOrder(t *testing.T) {
	f := newFixture(t)
	f.setAll(faults.Open)
	stream, err := f.client.Watch(t.Context(), &grpc_health_v1.HealthCheckRequest{})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []grpc_health_v1.HealthCheckResponse_ServingStatus{1, 2, 1} {
		f.service.SetServingStatus("", want)
		if reply, err := stream.Recv(); err != nil || reply.Status != want {
			t.Fatalf("got %v, %v", reply, err)
		}
	}
}

func TestACutLosesWhatWasHeldAndADownLinkRefuses(t *testing.T) {
	f := newFixture(t)
	result := f.check(t)
	<-f.arrived
	f.Cut(func(Link) bool { return true })
	if err := <-result; status.Code(err) != codes.Unavailable || len(f.delivered) > 0 {
		t.Errorf("after the cut: %v", err)
	}
	f.setAll(faults.Down)
	if err := <-f.check(t); status.Code(err) != codes.Unavailable {
		t.Errorf("while down: %v", err)
	}
}

func TestOpenCallsDoNotKeepOthersFromAServerThatLimitsThem(t *testing.T) {
	f := newFixture(t)
	f.setAll(faults.Open)
	for range 150 {
		stream, err := f.client.Watch(t.Context(), &grpc_health_v1.HealthCheckRequest{})
		if err == nil {
			_, err = stream.Recv()
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestHeldCallsCanArriveLastFirst(t *testing.T) {
	f := newFixture(t)
	f.Overtakes = func(Link) bool { return true }
	var sent []string
	for i, service := range []string{"a", "b", "c", "d"} {
		go func() { _, _ = f.client.Check(t.Context(), &grpc_health_v1.HealthCheckRequest{Service: service}) }()
		sent = append(sent, string((<-f.arrived).Payload))
		for queued := 0; queued <= i; runtime.Gosched() {
			f.mu.Lock()
			queued = len(f.overtaking[link])
			f.mu.Unlock()
		}
	}
	f.setAll(faults.Open)
	for _, want := range slices.Backward(sent) {
		if got := string((<-f.delivered).Payload); got != want {
			t.Errorf("%q arrived in the place of %q", got, want)
		}
	}
}

func TestACallIsExpectedWhileItsConnectionIsBeingMade(t *testing.T) {
	f := newFixture(t)
	f.setAll(faults.Open)
	// It never answers the handshake, like a server that is kept off the processor.
	silent, err := net.Listen("tcp4", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = silent.Close() }()
	fromClient, fromServer := Link{From: "client", To: "b"}, Link{From: "c", To: "b"}
	go func() {
		_, _ = grpc_health_v1.NewHealthClient(f.Client(fromClient, here(silent.Addr().String()))).Check(t.Context(), &grpc_health_v1.HealthCheckRequest{})
	}()
	address := f.route(t, fromServer, silent)
	greeting, err := net.Dial("tcp4", address)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = greeting.Close() }()
	for _, wanted := range []Link{fromClient, fromServer} {
		for deadline := time.Now().Add(time.Minute); !f.ExpectsCall(func(l Link) bool { return l == wanted }); runtime.Gosched() {
			if time.Now().After(deadline) {
				t.Fatalf("no call is expected on %v", wanted)
			}
		}
	}
	if len(f.delivered) > 0 {
		t.Error("the client's request counts as delivered")
	}
}

func TestACallKeepsItsContentTypeAndItsCompression(t *testing.T) {
	f := newFixture(t)
	f.setAll(faults.Open)
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	server := grpc.NewServer(grpc.ForceServerCodecV2(rawCodec{}), grpc.UnknownServiceHandler(func(_ any, stream grpc.ServerStream) error {
		var request []byte
		_ = stream.RecvMsg(&request)
		compression := grpc.ServerTransportStreamFromContext(stream.Context()).(interface{ RecvCompress() string }).RecvCompress()
		reply := fmt.Appendf(nil, "%s %s %s", metadata.ValueFromIncomingContext(stream.Context(), "content-type"), compression, request)
		return stream.SendMsg(&reply)
	}))
	go func() { _ = server.Serve(listener) }()
	defer server.Stop()
	conn, _ := f.Dial(here(f.route(t, Link{From: "c", To: "d"}, listener)))
	for _, c := range []struct{ subtype, compression, want string }{
		{"", "", "[application/grpc]  {}"}, {"proto", "gzip", "[application/grpc+proto] gzip {}"}, {"json", "deflate", "[application/grpc+json] deflate {}"},
	} {
		request, reply := []byte("{}"), []byte{}
		err := conn.Invoke(t.Context(), "/any.Service/Method", &request, &reply, grpc.ForceCodecV2(rawCodec{c.subtype}), grpc.UseCompressor(c.compression))
		if seen := <-f.arrived; err != nil || string(reply) != c.want || string(seen.Payload) != "{}" {
			t.Fatalf("got %q, %v; the observer saw %q", reply, err, seen.Payload)
		}
		<-f.arrived
	}
}

func TestACallLosesItsFirstReplyAfterItHasArrived(t *testing.T) {
	f := newFixture(t)
	f.Loses = func(Link) bool { return true }
	f.setAll(faults.Open)
	if err := <-f.check(t); status.Code(err) != codes.Unavailable || len(f.delivered) != 1 || (<-f.delivered).Response {
		t.Fatalf("at first: %v", err)
	}
	if err := <-f.check(t); err != nil {
		t.Errorf("when repeated: %v", err)
	}
}

func TestALingeringRequestArrivesAfterItsCallerHasGone(t *testing.T) {
	f := newFixture(t)
	f.Lingers = func(Link) bool { return true }
	result := f.check(t)
	<-f.arrived
	f.Cut(func(Link) bool { return true })
	if err := <-result; err == nil || f.served.Load() > 0 {
		t.Fatal("the call should have failed before it was served")
	}
	f.setAll(faults.Open)
	for f.served.Load() == 0 {
		runtime.Gosched()
	}
}

func TestAGateLetsOneMessagePassAtATime(t *testing.T) {
	f := newFixture(t)
	f.Gate = &Gate{Keeps: func(Link) bool { return true }, Arrived: func() {}}
	f.setAll(faults.Open)
	result := f.check(t)
	for passed, want := range []Link{link, reverse(link)} {
		<-f.arrived
		if ready := f.Gate.Ready(func(Link) bool { return true }); !slices.Equal(ready, []Waiting{{want, passed}}) || len(f.delivered) != passed {
			t.Fatalf("got %v after %d deliveries", ready, len(f.delivered))
		}
		<-f.Gate.Release(want)
	}
	if err := <-result; err != nil {
		t.Error(err)
	}
}
