package links

import (
	"bufio"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"net/http"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/connectivity"
)

// Protocol is one that a server speaks in place of gRPC in clear text.
type Protocol string

// These can be told.
const (
	HTTP1 Protocol = "HTTP/1.1"
	TLS   Protocol = "TLS"
)

const greetingTime = 2 * time.Second

// WrongProtocol waits for the first handshake of a connection to a target. It gives "" unless that fails, and the server answers to another.
func WrongProtocol(ctx context.Context, conn *grpc.ClientConn, target Target) Protocol {
	connect(ctx, conn)
	switch {
	case conn.GetState() != connectivity.TransientFailure:
		return ""
	case target.answers(ctx, greetByTLS):
		return TLS
	case target.answers(ctx, greetByHTTP1):
		return HTTP1
	}
	return ""
}

func (t Target) answers(ctx context.Context, greet func(net.Conn) bool) bool {
	conn, err := t.Dial(ctx, t.Address)
	if err != nil {
		return false
	}
	defer func() { _ = conn.Close() }()
	_ = conn.SetDeadline(time.Now().Add(greetingTime))
	return greet(conn)
}

// greetByTLS counts a certificate that nobody has signed, too.
func greetByTLS(conn net.Conn) bool {
	err := tls.Client(conn, &tls.Config{ServerName: "localhost", NextProtos: []string{"h2", "http/1.1"}}).Handshake()
	return err == nil || errors.As(err, new(*tls.CertificateVerificationError))
}

// greetByHTTP1 does not count the 400 with which a server of HTTP/2 alone turns such a request away.
func greetByHTTP1(conn net.Conn) bool {
	const longestHeader = 64 << 10
	_, _ = io.WriteString(conn, "GET / HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")
	response, err := http.ReadResponse(bufio.NewReader(io.LimitReader(conn, longestHeader)), nil)
	if err != nil {
		return false
	}
	_ = response.Body.Close()
	return response.StatusCode != http.StatusBadRequest
}
