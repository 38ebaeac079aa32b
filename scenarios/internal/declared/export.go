package declared

import (
	"encoding/json"
	"path/filepath"

	"github.com/boneyard/boneyard/scenarios/internal/yamlfile"
)

// FileName is the usual name of an assignment's YAML.
const FileName = "assignment.yaml"

// Export gives the files of a Contract's Source, by paths below one folder. They name nothing outside it.
func Export(packed []byte) (map[string]string, error) {
	var from source
	err := json.Unmarshal(packed, &from)
	if err != nil {
		return nil, err
	}
	const protoFolder = "proto"
	files := map[string]string{}
	for _, file := range from.Protos {
		files[protoFolder+"/"+file.Name] = file.Text
	}
	var listed []string
	for _, name := range from.Names {
		listed = append(listed, protoFolder+"/"+name)
	}
	values := map[string]any{"proto": listed, "proto_path": protoFolder, "statement": nil}
	if from.Script != nil {
		name := filepath.Base(from.Script.Name)
		values["script"] = name
		files[name] = from.Script.Text
	}
	files[FileName], err = yamlfile.Rewrite(from.File, &document{}, values)
	return files, err
}
