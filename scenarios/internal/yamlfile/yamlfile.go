// Package yamlfile reads users' YAML strictly: a key that nobody reads is a typo, not a comment.
package yamlfile

import (
	"cmp"
	"errors"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Located is a value and the line on which it stands. Line is 0 if the file does not have it.
type Located[T any] struct {
	Value T
	Line  int
}

// At returns a value to be written.
func At[T any](value T) Located[T] {
	return Located[T]{Value: value}
}

// UnmarshalYAML implements yaml.Unmarshaler.
func (l *Located[T]) UnmarshalYAML(node *yaml.Node) error {
	l.Line = node.Line
	return node.Decode(&l.Value)
}

// MarshalYAML implements yaml.Marshaler.
func (l Located[T]) MarshalYAML() (any, error) {
	return l.Value, nil
}

func (Located[T]) wrapped() reflect.Type {
	return reflect.TypeFor[T]()
}

// Decode fills a struct whose fields have yaml tags. Keys may be in any case, a lone value stands
// for a list of one, and tabs may indent.
func Decode(file *textfile.File, into any) textfile.Problems {
	_, problems := decode(file, into)
	return problems
}

// decode also gives the file's tree, with its keys spelt as the tags are.
func decode(file *textfile.File, into any) (*yaml.Node, textfile.Problems) {
	c := checker{file: file}
	if countMarks(file.Text) > maxMarks {
		c.problems.Add(file, 0, textfile.Hintf("check that it is the right file, or split it", "the file has more than the limit of %d values", maxMarks))
		return nil, c.problems
	}
	root, err := parse(file.Text)
	if err != nil && strings.Contains(file.Text, "\t") {
		if untabbed, retryErr := parse(expandIndents(file.Text)); retryErr == nil {
			root, err = untabbed, nil
		}
	}
	if err != nil {
		c.addParserError(err)
		return nil, c.problems
	}
	if c.check(root, reflect.TypeOf(into).Elem()); c.problems.Err() == nil {
		if err := root.Decode(into); err != nil {
			c.addParserError(err)
		}
	}
	return root, c.problems
}

func parse(text string) (*yaml.Node, error) {
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var document, second yaml.Node
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil, errors.New("line 1: the file is empty")
	} else if err != nil {
		return nil, err
	}
	if err := decoder.Decode(&second); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	} else if err == nil && second.Content[0].ShortTag() != "!!null" {
		return nil, errors.New("line " + strconv.Itoa(second.Line) + ": a second document starts here, and a file holds one")
	}
	return document.Content[0], nil
}

var (
	indent      = lazy.MustCompile(`(?m)^[ \t]+`)
	parserError = lazy.MustCompile(`line (\d+): (.*)`)
)

func expandIndents(text string) string {
	return indent.ReplaceAllStringFunc(text, func(blanks string) string { return strings.ReplaceAll(blanks, "\t", "  ") })
}

// maxMarks bounds what the parser is given, since it takes hundreds of bytes for each value.
const maxMarks = 300_000

// countMarks counts the characters that may begin a value. Every value but the first has one.
func countMarks(text string) (count int) {
	for _, mark := range []string{",", ":", "-", "?", "[", "{"} {
		count += strings.Count(text, mark)
	}
	return count
}

// Aliases can make a small file stand for a huge or an endless one.
const (
	maxNodes      = 1_000_000
	maxText       = textfile.MaxSize
	maxValueBytes = 256 << 10
	maxDepth      = 50
	maxKeys       = 1000
)

type checker struct {
	file     *textfile.File
	problems textfile.Problems
	// nodes and text count the values and their bytes, with aliases written out.
	nodes, text, depth int
}

func (c *checker) addParserError(err error) {
	const hint = "check the indentation, and put quotes around text with { } [ ] : or #"
	matches := parserError.FindAllStringSubmatch(err.Error(), -1)
	if matches == nil {
		c.problems.Add(c.file, 1, textfile.Hintf(hint, "%s", strings.TrimPrefix(err.Error(), "yaml: ")))
	}
	for _, match := range matches {
		line, _ := strconv.Atoi(match[1])
		c.problems.Add(c.file, line, textfile.Hintf(hint, "%s", match[2]))
	}
}

func (c *checker) check(node *yaml.Node, as reflect.Type) {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if node.ShortTag() == "!!null" || c.nodes > maxNodes || c.problems.Full() {
		return
	}
	c.depth++
	defer func() { c.depth-- }()
	c.nodes++
	c.text += len(node.Value)
	if c.nodes > maxNodes || c.text > maxText || c.depth > maxDepth || node.Kind == yaml.MappingNode && len(node.Content) > 2*maxKeys {
		c.nodes = maxNodes + 1
		c.problems.Add(c.file, node.Line, textfile.Hintf("check its aliases",
			"the file is over the limit of %d values, %d MB of text, %d levels or %d keys in one place", maxNodes, maxText>>20, maxDepth, maxKeys))
		return
	}
	if len(node.Value) > maxValueBytes {
		c.problems.Add(c.file, node.Line, textfile.Hintf("split it", "this value is longer than the limit of %d KB", maxValueBytes>>10))
		return
	}
	if located, ok := reflect.Zero(as).Interface().(interface{ wrapped() reflect.Type }); ok && as.Kind() == reflect.Struct {
		as = located.wrapped()
	}
	if as == reflect.TypeFor[yaml.Node]() {
		c.checkSize(node)
		return
	}
	switch as.Kind() {
	case reflect.Pointer:
		c.check(node, as.Elem())
	case reflect.Slice:
		if node.Kind != yaml.SequenceNode {
			lone := *node
			*node = yaml.Node{Kind: yaml.SequenceNode, Line: node.Line, Content: []*yaml.Node{&lone}}
		}
		for _, item := range node.Content {
			if item.ShortTag() == "!!null" {
				c.problems.Add(c.file, item.Line, textfile.Hintf("remove it, or put quotes around it", "an item of this list is empty"))
			}
			c.check(item, as.Elem())
		}
	case reflect.Struct, reflect.Map:
		c.checkMapping(node, as)
	default:
		c.checkScalar(node, as)
	}
}

// checkSize is for a part of any shape.
func (c *checker) checkSize(node *yaml.Node) {
	for _, child := range node.Content {
		c.check(child, reflect.TypeFor[yaml.Node]())
	}
}

func (c *checker) checkScalar(node *yaml.Node, as reflect.Type) {
	fail := func(hint, expected string) {
		c.problems.Add(c.file, node.Line, textfile.Hintf(hint, "expected %s here, not %q", expected, node.Value))
	}
	value := strings.TrimSpace(node.Value)
	switch {
	case node.Kind != yaml.ScalarNode:
		c.problems.Add(c.file, node.Line, textfile.Hintf(`text with { } or [ ] needs quotes, as in "{id}"`, "expected a single value here"))
	case as.Kind() == reflect.Int, as.Kind() == reflect.Uint64:
		// YAML alone would cut 1.5 to 1, and read 010 as 8.
		whole, ok := number.Whole(value)
		if !ok || whole < 0 && as.Kind() == reflect.Uint64 {
			fail("write digits only", "a whole number")
			return
		}
		node.Tag, node.Style, node.Value = "!!int", 0, strconv.FormatInt(whole, 10)
	case as.Kind() == reflect.Bool:
		truth, known := map[string]bool{"true": true, "yes": true, "on": true, "false": false, "no": false, "off": false}[strings.ToLower(value)]
		if !known {
			fail("write true or false", "true or false")
			return
		}
		node.Tag, node.Style, node.Value = "!!bool", 0, strconv.FormatBool(truth)
	}
}

func (c *checker) checkMapping(node *yaml.Node, as reflect.Type) {
	// The nth name is that of the nth field.
	var names []string
	if as.Kind() == reflect.Struct {
		for field := range as.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
			names = append(names, name)
		}
	}
	if node.Kind != yaml.MappingNode {
		hint := "write key: value"
		if names != nil {
			hint += ", with keys such as " + strings.Join(names, ", ")
		}
		c.problems.Add(c.file, node.Line, textfile.Hintf(hint, "expected keys and values here"))
		return
	}
	for i := 0; i+1 < len(node.Content); i += 2 {
		key, value := node.Content[i], node.Content[i+1]
		c.text += len(cmp.Or(key.Alias, key).Value)
		if key.ShortTag() == "!!merge" {
			c.check(value, as)
			continue
		}
		if as.Kind() == reflect.Map {
			c.check(value, as.Elem())
			continue
		}
		name := strings.NewReplacer("-", "_", " ", "_").Replace(strings.ToLower(strings.TrimSpace(key.Value)))
		if field := slices.Index(names, name); field >= 0 {
			key.Value = name
			c.check(value, as.Field(field).Type)
		} else {
			c.problems.Add(c.file, key.Line, unknownKey(key.Value, as, names))
		}
	}
}

// unknownKey looks one level down first, since a key is often not indented enough.
func unknownKey(key string, as reflect.Type, names []string) error {
	for i, name := range names {
		inner := as.Field(i).Type
		located, isLocated := reflect.Zero(inner).Interface().(interface{ wrapped() reflect.Type })
		if isLocated && inner.Kind() == reflect.Struct {
			inner = located.wrapped()
		}
		if inner.Kind() != reflect.Struct {
			continue
		}
		for field := range inner.Fields() {
			if field.Tag.Get("yaml") == key {
				return textfile.Hintf("it belongs under "+name+":", "unknown key %q", key)
			}
		}
	}
	return textfile.Unknown("key", key, names)
}
