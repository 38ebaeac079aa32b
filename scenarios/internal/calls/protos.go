package calls

import (
	"cmp"
	"io/fs"
	"path"
	"slices"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// maxProtos is far more than a project has.
const maxProtos = 100

// Protos holds the methods of a submission's .proto files. Each file is compiled alone, since
// projects often have copies of one file, which would clash.
type Protos struct {
	Methods []protoreflect.MethodDescriptor
	Types   []*protoregistry.Files
	// Problem is why some file could not be compiled.
	Problem error
}

// ReadProtos compiles those of a submission.
func ReadProtos(dir tree.Path) *Protos {
	var names []string
	sources := dir.Sources()
	for _, name := range sources {
		if strings.EqualFold(path.Ext(name), ".proto") && len(names) < maxProtos && !isHandedOut(name, sources) {
			names = append(names, name)
		}
	}
	// The servers' copy of a file counts before the client's.
	slices.SortStableFunc(names, func(a, b string) int {
		return strings.Count(strings.ToLower(path.Dir(a)), "client") - strings.Count(strings.ToLower(path.Dir(b)), "client")
	})
	p := &Protos{}
	read := 0
	for _, name := range names {
		compiled, err := mapping.Compile([]string{name}, func(wanted string) (*textfile.File, error) {
			found := nearest(names, name, wanted)
			if found == "" {
				return nil, fs.ErrNotExist
			}
			file, err := dir.Join(found).Text(mapping.MaxProtoBytes)
			if err != nil {
				return nil, err
			}
			file.Name = found
			read += len(file.Text)
			if read > mapping.MaxProtoBytes {
				return nil, mapping.ErrProtosTooLarge
			}
			return file, nil
		})
		if err != nil {
			p.Problem = cmp.Or(p.Problem, err)
			continue
		}
		p.Methods, p.Types = append(p.Methods, compiled.Methods()...), append(p.Types, compiled.Types)
	}
	return p
}

// isHandedOut knows the copy that came with the assignment's YAML. It says nothing of what the servers speak.
func isHandedOut(name string, sources []string) bool {
	folder, _, isInProto := strings.Cut(name, "course/proto/")
	return isInProto && slices.Contains(sources, folder+"course/assignment.yaml")
}

// nearest finds an import by its last part, in any case, as close to the importer as there is one.
func nearest(names []string, importer, wanted string) (found string) {
	if slices.Contains(names, wanted) {
		return wanted
	}
	shared := func(name string) (length int) {
		for length < min(len(name), len(importer)) && name[length] == importer[length] {
			length++
		}
		return length
	}
	for _, name := range names {
		isNamesake := strings.EqualFold(path.Base(name), path.Base(strings.ReplaceAll(wanted, `\`, "/")))
		if isNamesake && !strings.HasPrefix(wanted, "google/") && (found == "" || shared(name) > shared(found)) {
			found = name
		}
	}
	return found
}

func isUnary(method protoreflect.MethodDescriptor) bool {
	return !method.IsStreamingClient() && !method.IsStreamingServer()
}

// method takes a name whose package and service may be left out.
func (p *Protos) method(name string) (protoreflect.MethodDescriptor, error) {
	var all []string
	for _, method := range p.Methods {
		if !isUnary(method) {
			continue
		}
		all = append(all, string(method.FullName()))
		if strings.HasSuffix(strings.ToLower("."+string(method.FullName())), "."+strings.ToLower(name)) {
			return method, nil
		}
	}
	return nil, cmp.Or(p.Problem, textfile.Unknown("unary method", name, all))
}

// HasContract says whether the submission was written for Boneyard's own contract.
func (p *Protos) HasContract() bool {
	return slices.ContainsFunc(p.Methods, func(method protoreflect.MethodDescriptor) bool {
		return method.Name() == "BeginSlot" && method.Parent().Name() == "Control"
	})
}

// TypesOf gives those of the first file that has a method, by its name in gRPC. It may be nil.
func (p *Protos) TypesOf(path string) *protoregistry.Files {
	name := protoreflect.FullName(strings.ReplaceAll(strings.TrimPrefix(path, "/"), "/", "."))
	for _, types := range p.Types {
		_, err := types.FindDescriptorByName(name)
		if err == nil {
			return types
		}
	}
	return nil
}
