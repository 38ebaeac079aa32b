package links

import (
	"context"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	reflectionpb "google.golang.org/grpc/reflection/grpc_reflection_v1"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
	"google.golang.org/protobuf/types/descriptorpb"
)

const (
	askingTime   = 2 * time.Second
	maxQuestions = 200
	maxFileBytes = 8 << 20
	// After so many attempts that broke off, a submission is asked no more.
	maxFailures = 2
)

// Both versions have the same messages.
var reflectionMethods = []string{
	reflectionpb.ServerReflection_ServerReflectionInfo_FullMethodName,
	"/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
}

// Dictionary holds the types of one program. Its zero value knows Boneyard's contracts.
type Dictionary struct {
	mu                  sync.Mutex
	asked               map[string]bool
	files               map[string]*descriptorpb.FileDescriptorProto
	fileBytes, failures int
	// registry has what the program has given out, and contract what the course has.
	registry, contract *protoregistry.Files
}

// Know adds a course's own types.
func (d *Dictionary) Know(contract *protoregistry.Files) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.contract = contract
}

// Learn asks a server for the symbols that are new.
func (d *Dictionary) Learn(ctx context.Context, conn grpc.ClientConnInterface, symbols []string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	symbols = slices.DeleteFunc(symbols, func(symbol string) bool { return d.asked[symbol] || inContract(symbol) != nil })
	if len(symbols) == 0 || d.failures >= maxFailures {
		return
	}
	if d.asked == nil {
		d.asked, d.files = map[string]bool{}, map[string]*descriptorpb.FileDescriptorProto{}
	}
	ctx, cancel := context.WithTimeout(ctx, askingTime)
	defer cancel()
	var err error
	for _, method := range reflectionMethods {
		err = d.converse(ctx, conn, method, symbols)
		if status.Code(err) != codes.Unimplemented {
			break
		}
	}
	if err != nil && status.Code(err) != codes.Unavailable {
		d.failures++
	}
	d.link()
}

func (d *Dictionary) converse(ctx context.Context, conn grpc.ClientConnInterface, method string, wanted []string) error {
	stream, err := conn.NewStream(ctx, &grpc.StreamDesc{ClientStreams: true, ServerStreams: true}, method)
	for ; err == nil && len(wanted) > 0 && len(d.asked) < maxQuestions; wanted = wanted[1:] {
		name := wanted[0]
		if d.asked[name] || d.files[name] != nil {
			continue
		}
		request := &reflectionpb.ServerReflectionRequest{MessageRequest: &reflectionpb.ServerReflectionRequest_FileContainingSymbol{FileContainingSymbol: name}}
		if strings.HasSuffix(name, ".proto") {
			request.MessageRequest = &reflectionpb.ServerReflectionRequest_FileByFilename{FileByFilename: name}
		}
		// If sending fails, receiving says why.
		_ = stream.SendMsg(request)
		var reply reflectionpb.ServerReflectionResponse
		err = stream.RecvMsg(&reply)
		if err != nil {
			return err
		}
		d.asked[name] = true
		for _, encoded := range reply.GetFileDescriptorResponse().GetFileDescriptorProto() {
			file := &descriptorpb.FileDescriptorProto{}
			if d.fileBytes+len(encoded) < maxFileBytes && proto.Unmarshal(encoded, file) == nil && d.files[file.GetName()] == nil {
				d.files[file.GetName()], d.fileBytes, wanted = file, d.fileBytes+len(encoded), append(wanted, file.Dependency...)
			}
		}
	}
	return err
}

// link keeps the last good registry if a submission's descriptors make no sense.
func (d *Dictionary) link() {
	defer func() { _ = recover() }()
	set := &descriptorpb.FileDescriptorSet{File: slices.Collect(maps.Values(d.files))}
	registry, err := (protodesc.FileOptions{AllowUnresolvable: true}).NewFiles(set)
	if err == nil {
		d.registry = registry
	}
}

// inContract passes over the reference's own types, which this executable has too.
func inContract(symbol string) protoreflect.Descriptor {
	found, err := protoregistry.GlobalFiles.FindDescriptorByName(protoreflect.FullName(symbol))
	if err != nil || !strings.HasPrefix(found.ParentFile().Path(), "system/api/") {
		return nil
	}
	return found
}

func (d *Dictionary) find(symbol string) protoreflect.Descriptor {
	found := inContract(symbol)
	if found != nil {
		return found
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	found, _ = d.contract.FindDescriptorByName(protoreflect.FullName(symbol))
	if found == nil {
		found, _ = d.registry.FindDescriptorByName(protoreflect.FullName(symbol))
	}
	return found
}
