package yamlfile

import (
	"maps"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Rewrite gives a file's text without its comments, and with other values for some keys. A key may be a path such as
// "marked.sheet", whose first part must be there. A nil value removes the key. The file must decode into the struct.
func Rewrite(file *textfile.File, into any, values map[string]any) (string, error) {
	root, problems := decode(file, into)
	err := problems.Err()
	for _, path := range slices.Sorted(maps.Keys(values)) {
		if err == nil {
			err = set(root, strings.Split(path, "."), values[path])
		}
	}
	if err != nil {
		return "", err
	}
	dropComments(root)
	var text strings.Builder
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	err = encoder.Encode(root)
	return text.String(), err
}

func set(mapping *yaml.Node, path []string, value any) error {
	place := 0
	for place < len(mapping.Content) && mapping.Content[place].Value != path[0] {
		place += 2
	}
	isThere := place < len(mapping.Content)
	switch {
	case !isThere && (value == nil || len(path) > 1):
		return nil
	case len(path) > 1:
		return set(mapping.Content[place+1], path[1:], value)
	case value == nil:
		mapping.Content = slices.Delete(mapping.Content, place, place+2)
		return nil
	case !isThere:
		mapping.Content = append(mapping.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: path[0]}, nil)
	}
	mapping.Content[place+1] = &yaml.Node{}
	return mapping.Content[place+1].Encode(value)
}

func dropComments(node *yaml.Node) {
	node.HeadComment = ""
	node.LineComment = ""
	node.FootComment = ""
	for _, child := range node.Content {
		dropComments(child)
	}
}
