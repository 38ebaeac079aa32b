package shell

import (
	"context"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/credentials/insecure"
)

const (
	firstRetry = 5 * time.Millisecond
	lastRetry  = 100 * time.Millisecond
	// maxFrameBytes leaves room for a cleanup reply that carries a long log.
	maxFrameBytes = 1 << 30
	// A window of fixed size spares the ping with which gRPC would measure the link after most messages.
	windowBytes = 1 << 20
	// Messages are small, and each connection has two buffers.
	bufferBytes = 8 << 10
)

// Dial returns a connection whose calls wait for a server that has not started yet.
func Dial(address string) (*grpc.ClientConn, error) {
	return grpc.NewClient("passthrough:///"+address,
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithNoProxy(), grpc.WithDisableRetry(), grpc.WithStaticStreamWindowSize(windowBytes), grpc.WithStaticConnWindowSize(windowBytes),
		grpc.WithReadBufferSize(bufferBytes), grpc.WithWriteBufferSize(bufferBytes),
		grpc.WithDefaultCallOptions(grpc.WaitForReady(true)),
		grpc.WithConnectParams(grpc.ConnectParams{
			Backoff:           backoff.Config{BaseDelay: firstRetry, Multiplier: 2, MaxDelay: lastRetry},
			MinConnectTimeout: 20 * time.Second,
		}))
}

// Retry repeats an attempt, with growing pauses, until it succeeds or ctx ends.
func Retry(ctx context.Context, attempt func() error) {
	for pause := firstRetry; attempt() != nil; pause = min(2*pause, lastRetry) {
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return
		}
	}
}
