package scaffold

import (
	"bytes"
	"text/template"

	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
	"google.golang.org/protobuf/types/descriptorpb"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// facts is what a template may use. Its brackets are [[ ]], since the files have braces of their own.
type facts struct {
	*assignment.Assignment
	Kind          string
	Services      []service
	Namespace     string
	HasCheckpoint bool
}

type service struct {
	// Needs lists its methods.
	Name, Needs string
}

func fill(text, kind string, a *assignment.Assignment) ([]byte, error) {
	file, err := protoregistry.GlobalFiles.FindFileByPath("system/api/" + a.Name + ".proto")
	if err != nil {
		return nil, err
	}
	options, _ := file.Options().(*descriptorpb.FileOptions)
	f := facts{Assignment: a, Kind: kind, Namespace: options.GetCsharpNamespace(), HasCheckpoint: a.Subject != nil}
	for i := range file.Services().Len() {
		var methods []string
		s := file.Services().Get(i)
		for j := range s.Methods().Len() {
			methods = append(methods, string(s.Methods().Get(j).Name()))
		}
		f.Services = append(f.Services, service{string(s.Name()), textfile.List(methods, "and")})
	}
	short := func(name string) protoreflect.Name { return protoreflect.FullName(name).Name() }
	parsed, err := template.New("").Delims("[[", "]]").Funcs(template.FuncMap{"short": short}).Parse(text)
	var filled bytes.Buffer
	if err == nil {
		err = parsed.Execute(&filled, f)
	}
	return filled.Bytes(), err
}
