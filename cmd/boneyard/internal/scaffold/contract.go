package scaffold

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	gengo "google.golang.org/protobuf/cmd/protoc-gen-go/internal_gengo"
	"google.golang.org/protobuf/compiler/protogen"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/pluginpb"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// addContract adds a course's own .proto files, and for Go their messages, so that students need no protoc.
func addContract(files map[string]string, kind string, a *assignment.Assignment) error {
	for _, file := range a.Contract.Protos {
		files["proto/"+file.Name] = file.Text
	}
	if kind == "python" {
		renameForPython(files, a.Contract.Protos)
	}
	if kind != "go" {
		return nil
	}
	request := &pluginpb.CodeGeneratorRequest{}
	options := []string{"module=submission"}
	var add func(protoreflect.FileDescriptor)
	add = func(file protoreflect.FileDescriptor) {
		if slices.ContainsFunc(request.ProtoFile, func(added *descriptorpb.FileDescriptorProto) bool { return added.GetName() == file.Path() }) {
			return
		}
		for i := range file.Imports().Len() {
			add(file.Imports().Get(i))
		}
		request.ProtoFile = append(request.ProtoFile, protodesc.ToFileDescriptorProto(file))
		if files["proto/"+file.Path()] != "" {
			request.FileToGenerate, options = append(request.FileToGenerate, file.Path()), append(options, "M"+file.Path()+"=submission/pb;pb")
		}
	}
	for _, service := range a.Contract.Services {
		add(service.ParentFile())
	}
	request.Parameter = new(strings.Join(options, ","))
	generator, err := protogen.Options{}.New(request)
	if err != nil {
		return err
	}
	for _, file := range generator.Files {
		if file.Generate {
			gengo.GenerateFile(generator, file)
		}
	}
	response := generator.Response()
	for _, file := range response.File {
		files[file.GetName()] = file.GetContent()
	}
	if response.Error != nil {
		return errors.New(response.GetError())
	}
	return nil
}

// pythonName has no dot before its extension, since Python could not import what is generated from that.
func pythonName(protoName string) string {
	return strings.ReplaceAll(strings.TrimSuffix(protoName, ".proto"), ".", "_") + ".proto"
}

func renameForPython(files map[string]string, protos []*textfile.File) {
	var imports []string
	for _, file := range protos {
		delete(files, "proto/"+file.Name)
		imports = append(imports, strconv.Quote(file.Name), strconv.Quote(pythonName(file.Name)))
	}
	for _, file := range protos {
		files["proto/"+pythonName(file.Name)] = strings.NewReplacer(imports...).Replace(file.Text)
	}
}
