// Package mapping ties a course's .proto files to an assignment: it compiles them at run time, fills
// requests from templates, and reads replies by expressions.
package mapping

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/bufbuild/protocompile"
	"github.com/bufbuild/protocompile/reporter"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Protos is some compiled files.
type Protos struct {
	// Sources holds all that were read, by the names under which they are imported.
	Sources  []*textfile.File
	Types    *protoregistry.Files
	Services []protoreflect.ServiceDescriptor
}

// Compile takes files by their import names. The well-known types need not be found by open.
func Compile(names []string, open func(name string) (*textfile.File, error)) (*Protos, error) {
	p := &Protos{Types: &protoregistry.Files{}}
	var mu sync.Mutex
	var problems textfile.Problems
	opened := map[string]*textfile.File{}
	size := 0
	resolver := &protocompile.SourceResolver{Accessor: func(name string) (io.ReadCloser, error) {
		mu.Lock()
		defer mu.Unlock()
		if len(opened) == maxFiles {
			return nil, fmt.Errorf("more files than the limit of %d", maxFiles)
		}
		file, err := open(name)
		if err != nil {
			return nil, err
		}
		size += len(file.Text)
		if size > MaxProtoBytes {
			return nil, fmt.Errorf("with %s, %w", file.Name, ErrProtosTooLarge)
		}
		err = checkNesting(file)
		if err != nil {
			return nil, err
		}
		opened[name] = file
		return io.NopCloser(strings.NewReader(file.Text)), nil
	}}
	note := func(err reporter.ErrorWithPos) error {
		mu.Lock()
		defer mu.Unlock()
		at := err.GetPosition()
		problems.Add(cmp.Or(opened[at.Filename], &textfile.File{Name: at.Filename}), at.Line, textfile.Hintf("mend the .proto file, or add the files that it imports", "%v", err.Unwrap()))
		return err
	}
	compiler := protocompile.Compiler{Resolver: protocompile.WithStandardImports(resolver), Reporter: reporter.NewReporter(note, nil)}
	files, err := compiler.Compile(context.Background(), names...)
	var located reporter.ErrorWithPos
	if errors.As(err, &located) && problems == nil {
		_ = note(located)
	}
	mu.Lock()
	defer mu.Unlock()
	if err != nil {
		return nil, cmp.Or(problems.Err(), err)
	}
	for _, file := range files {
		// One that is named twice is there already.
		if p.Types.RegisterFile(file) != nil {
			continue
		}
		for i := range file.Services().Len() {
			p.Services = append(p.Services, file.Services().Get(i))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(opened)) {
		p.Sources = append(p.Sources, &textfile.File{Name: name, Text: opened[name].Text})
	}
	return p, nil
}

// Methods lists those of all services.
func (p *Protos) Methods() (methods []protoreflect.MethodDescriptor) {
	for _, service := range p.Services {
		for i := range service.Methods().Len() {
			methods = append(methods, service.Methods().Get(i))
		}
	}
	return methods
}

// ShortName is Service.Method.
func ShortName(method protoreflect.MethodDescriptor) string {
	return string(method.Parent().Name()) + "." + string(method.Name())
}

// Path is the name under which gRPC calls a method.
func Path(method protoreflect.MethodDescriptor) string {
	return "/" + string(method.Parent().FullName()) + "/" + string(method.Name())
}

// Method finds a unary one. Its service and package may be left out.
func (p *Protos) Method(name string) (protoreflect.MethodDescriptor, error) {
	var found []protoreflect.MethodDescriptor
	var all, full []string
	suffix := "." + strings.ToLower(strings.Trim(strings.ReplaceAll(name, "/", "."), ". "))
	for _, method := range p.Methods() {
		all = append(all, ShortName(method))
		if strings.HasSuffix(strings.ToLower("."+string(method.FullName())), suffix) {
			found, full = append(found, method), append(full, string(method.FullName()))
		}
	}
	switch {
	case found == nil:
		return nil, textfile.Unknown("method", name, all)
	case len(found) > 1:
		return nil, textfile.Hintf("write "+textfile.List(full, "or"), "several methods are called %s", name)
	case found[0].IsStreamingClient() || found[0].IsStreamingServer():
		return nil, textfile.Hintf("choose a method with one request and one reply", "%s is a stream", ShortName(found[0]))
	}
	return found[0], nil
}

// fieldOf forgives case and underscores, since generated code spells names in its own way.
func fieldOf(message protoreflect.MessageDescriptor, name string) (protoreflect.FieldDescriptor, error) {
	names := fieldNames(message)
	place := slices.Index(names, name)
	if place < 0 {
		place = slices.IndexFunc(names, func(other string) bool { return Plain(other) == Plain(name) })
	}
	if place < 0 {
		return nil, textfile.Unknown("field of "+string(message.Name()), name, names)
	}
	return message.Fields().Get(place), nil
}

func fieldNames(message protoreflect.MessageDescriptor) (names []string) {
	for i := range message.Fields().Len() {
		names = append(names, string(message.Fields().Get(i).Name()))
	}
	return names
}

// Plain is a name without case and underscores.
func Plain(name string) string {
	return strings.ToLower(strings.ReplaceAll(name, "_", ""))
}
