package links

import (
	"compress/zlib"
	"context"
	"fmt"
	"io"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/encoding"
	_ "google.golang.org/grpc/encoding/gzip" // submissions may compress
	"google.golang.org/grpc/mem"
	"google.golang.org/grpc/metadata"
)

func init() {
	encoding.RegisterCompressor(deflate{})
}

// deflate is zlib's format, which is what gRPC means by that name.
type deflate struct{}

func (deflate) Name() string                                 { return "deflate" }
func (deflate) Compress(w io.Writer) (io.WriteCloser, error) { return zlib.NewWriter(w), nil }
func (deflate) Decompress(r io.Reader) (io.Reader, error)    { return zlib.NewReader(r) }

// encodedAs gives the options with which a call goes on in the content type and the compression that it came in.
func encodedAs(incoming context.Context) []grpc.CallOption {
	var codec rawCodec
	for _, contentType := range metadata.ValueFromIncomingContext(incoming, "content-type") {
		_, codec.subtype, _ = strings.Cut(contentType, "+")
	}
	options := []grpc.CallOption{grpc.ForceCodecV2(codec)}
	stream, tells := grpc.ServerTransportStreamFromContext(incoming).(interface{ RecvCompress() string })
	if tells && encoding.GetCompressor(stream.RecvCompress()) != nil {
		options = append(options, grpc.UseCompressor(stream.RecvCompress()))
	}
	return options
}

// rawCodec leaves messages as the bytes that they are.
type rawCodec struct {
	subtype string
}

func (c rawCodec) Name() string { return c.subtype }

func (rawCodec) Marshal(v any) (mem.BufferSlice, error) {
	payload, ok := v.(*[]byte)
	if !ok {
		return nil, fmt.Errorf("cannot forward a %T", v)
	}
	return mem.BufferSlice{mem.SliceBuffer(*payload)}, nil
}

func (rawCodec) Unmarshal(data mem.BufferSlice, v any) error {
	payload, ok := v.(*[]byte)
	if !ok {
		return fmt.Errorf("cannot forward into a %T", v)
	}
	*payload = data.Materialize()
	return nil
}
