package scaffold

import (
	"bytes"
	"cmp"
	"math/rand/v2"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"text/template"

	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
	"google.golang.org/protobuf/types/descriptorpb"

	"github.com/boneyard/boneyard/cmd/boneyard/internal/build"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// facts is what a template may use. Its brackets are [[ ]], since the files have braces of their own.
type facts struct {
	*assignment.Assignment
	Kind     string
	Services []service
	// Source is the assignment's name, or the path from the new folder to its YAML.
	Source        string
	Namespace     string
	HasCheckpoint bool
	// Seed is that of a new course's search.
	Seed uint64
	// Modules are those that Python's generator makes of the services.
	Modules []string
	// KnownTypes are the Go packages of the well-known types that the methods use.
	KnownTypes []string
}

type service struct {
	// Needs lists its methods.
	Name, Needs                              string
	FullName, Module, Namespace, JavaPackage string
	// Methods has the unary ones.
	Methods []method
}

type method struct {
	Name, GoName, Input, Output string
}

func factsOf(kind string, a *assignment.Assignment) (facts, error) {
	f := facts{Assignment: a, Kind: kind, Source: a.Name, HasCheckpoint: a.Subject != nil, Seed: rand.Uint64N(1e9)}
	services, err := servicesOf(a)
	for _, s := range services {
		f.Services = append(f.Services, describe(s))
		f.Namespace = f.Services[0].Namespace
		f.Modules = append(f.Modules, f.Services[len(f.Services)-1].Module)
	}
	for _, s := range f.Services {
		for _, m := range s.Methods {
			for _, name := range []string{m.Input, m.Output} {
				owner, _, _ := strings.Cut(name, ".")
				if owner != "pb" && !slices.Contains(f.KnownTypes, owner) {
					f.KnownTypes = append(f.KnownTypes, owner)
				}
			}
		}
	}
	f.Modules = slices.Compact(slices.Sorted(slices.Values(f.Modules)))
	return f, err
}

func servicesOf(a *assignment.Assignment) (services []protoreflect.ServiceDescriptor, err error) {
	if a.Contract != nil {
		return a.Contract.Services, nil
	}
	file, err := protoregistry.GlobalFiles.FindFileByPath("system/api/" + a.Name + ".proto")
	if err != nil {
		return nil, textfile.Hintf("give it a Contract", "%s has no .proto files to write", a.Title)
	}
	for i := range file.Services().Len() {
		services = append(services, file.Services().Get(i))
	}
	return services, nil
}

func describe(s protoreflect.ServiceDescriptor) service {
	file := s.ParentFile()
	options, _ := file.Options().(*descriptorpb.FileOptions)
	described := service{
		Name: string(s.Name()), FullName: string(s.FullName()), Namespace: cmp.Or(options.GetCsharpNamespace(), pascal(string(file.Package()))),
		Module:      strings.NewReplacer("/", ".", "-", "_").Replace(strings.TrimSuffix(pythonName(file.Path()), ".proto")) + "_pb2_grpc",
		JavaPackage: cmp.Or(options.GetJavaPackage(), string(file.Package())),
	}
	var names []string
	for i := range s.Methods().Len() {
		m := s.Methods().Get(i)
		names = append(names, string(m.Name()))
		if !m.IsStreamingClient() && !m.IsStreamingServer() {
			described.Methods = append(described.Methods, method{string(m.Name()), pascal(string(m.Name())), goType(m.Input()), goType(m.Output())})
		}
	}
	described.Needs = textfile.List(names, "and")
	return described
}

var wordStart = regexp.MustCompile(`(^|[._0-9])[a-z]`)

// pascal spells a name as the generators for Go and C# do.
func pascal(name string) string {
	return wordStart.ReplaceAllStringFunc(name, func(start string) string { return strings.ToUpper(strings.TrimPrefix(start, "_")) })
}

func goType(message protoreflect.MessageDescriptor) string {
	name := strings.TrimPrefix(string(message.FullName()), string(message.ParentFile().Package())+".")
	return goPackage(message) + "." + strings.ReplaceAll(pascal(name), ".", "_")
}

// goPackage is pb, but for a well-known type such as Empty.
func goPackage(message protoreflect.MessageDescriptor) string {
	if message.ParentFile().Package() != "google.protobuf" {
		return "pb"
	}
	return strings.ReplaceAll(strings.TrimSuffix(path.Base(message.ParentFile().Path()), ".proto"), "_", "") + "pb"
}

func (f facts) fill(text string) ([]byte, error) {
	short := func(name string) protoreflect.Name { return protoreflect.FullName(name).Name() }
	parsed, err := template.New("").Delims("[[", "]]").Funcs(template.FuncMap{"short": short}).Parse(text)
	var filled bytes.Buffer
	if err == nil {
		err = parsed.Execute(&filled, f)
	}
	return filled.Bytes(), err
}

// Version is that of this build of Boneyard, as go install takes it.
func (facts) Version() string {
	return cmp.Or(build.Version(), "main")
}

// GoVersion is that of this build's compiler.
func (facts) GoVersion() string {
	return goVersion.FindString(runtime.Version())
}

var goVersion = regexp.MustCompile(`\d+\.\d+(\.\d+)?`)

// StatementName is that of the course's own text in a hand-out, or "".
func (f facts) StatementName() string {
	if f.Contract == nil || f.Contract.Statement == "" {
		return ""
	}
	return "STATEMENT" + strings.ToLower(filepath.Ext(f.Contract.Statement))
}
