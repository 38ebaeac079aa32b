package links

import (
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"runtime"
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/types/known/emptypb"
)

func TestAnEntranceTakesConnectionsExactlyWhileItsServerDoes(t *testing.T) {
	f := newFixture(t)
	f.setAll(faults.Open)
	port, _ := process.ReservePort()
	defer port.Release()
	target := here(port.Address())
	entrance := here(f.enter(t, Entrance{Link: Link{From: "c", To: "d"}, Target: target}))
	expect := func(when string, isOpen bool) {
		t.Helper()
		if entrance.Listens(t.Context()) != isOpen {
			t.Fatalf("%s, it is open: %t", when, !isOpen)
		}
	}
	for range 2 {
		following := f.Follow(target)
		expect("before the server listens", false)
		listener, _ := net.Listen("tcp4", target.Address)
		<-following.Listening
		expect("while it listens", true)
		_ = listener.Close()
		following.Stop()
		<-following.Stopped
		expect("after its kill", false)
	}

	listener, _ := net.Listen("tcp4", target.Address)
	<-f.Follow(target).Listening
	_ = listener.Close()
	conn, _ := f.Dial(entrance)
	_ = conn.Invoke(t.Context(), "/s/m", &emptypb.Empty{}, &emptypb.Empty{})
	for deadline := time.Now().Add(time.Minute); entrance.Listens(t.Context()); runtime.Gosched() {
		if time.Now().After(deadline) {
			t.Fatal("it stays open for a server that has closed its port")
		}
	}
}

func TestAServerThatSpeaksAnotherProtocolIsToldFromOneThatIsMute(t *testing.T) {
	f := newFixture(t)
	web := func(start func(*httptest.Server)) net.Listener {
		server := httptest.NewUnstartedServer(http.NotFoundHandler())
		server.Config.ErrorLog = log.New(io.Discard, "", 0)
		start(server)
		t.Cleanup(server.Close)
		return server.Listener
	}
	right, _ := net.Listen("tcp4", "127.0.0.1:0")
	server := grpc.NewServer()
	go func() { _ = server.Serve(right) }()
	defer server.Stop()
	gone, _ := net.Listen("tcp4", "127.0.0.1:0")
	_ = gone.Close()
	for listener, want := range map[net.Listener]Protocol{web((*httptest.Server).Start): HTTP1, web((*httptest.Server).StartTLS): TLS, right: "", gone: ""} {
		target := here(listener.Addr().String())
		conn, _ := f.Dial(target)
		if got := WrongProtocol(t.Context(), conn, target); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
