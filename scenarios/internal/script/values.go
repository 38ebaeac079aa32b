package script

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/boneyard/boneyard/scenarios/textfile"
	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"
)

// Values are nil, bool, int64, float64, string, []any, map[string]any and the types below. A dict's keys come out as text.
type (
	// Object has attributes, which a script reads after a dot.
	Object map[string]any
	// State is a dict whose changes by a function stay. It may be an argument, or an attribute of one.
	State map[string]any
	// Builtin is a function for scripts. Run gets a value, or nil, for each of the Parameters. Those with a final ? are optional.
	Builtin struct {
		Name       string
		Parameters []string
		Run        func(arguments []any) (any, error)
	}
)

func (s *Script) toStarlark(value any) starlark.Value {
	switch v := value.(type) {
	case bool:
		return starlark.Bool(v)
	case int:
		return starlark.MakeInt(v)
	case int64:
		return starlark.MakeInt64(v)
	case float64:
		return starlark.Float(v)
	case string:
		return starlark.String(v)
	case []any:
		var items []starlark.Value
		for _, item := range v {
			items = append(items, s.toStarlark(item))
		}
		return starlark.NewList(items)
	case State:
		return s.toStarlark(map[string]any(v))
	case map[string]any:
		dict := starlark.NewDict(len(v))
		for _, key := range slices.Sorted(maps.Keys(v)) {
			_ = dict.SetKey(starlark.String(key), s.toStarlark(v[key]))
		}
		return dict
	case Object:
		attributes := starlark.StringDict{}
		for name, attribute := range v {
			attributes[name] = s.toStarlark(attribute)
		}
		return starlarkstruct.FromStringDict(starlark.String("object"), attributes)
	case *Function:
		return v.function
	case Builtin:
		return s.builtin(v)
	}
	return starlark.None
}

func (s *Script) builtin(b Builtin) starlark.Value {
	return starlark.NewBuiltin(b.Name, func(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
		given := make([]starlark.Value, len(b.Parameters))
		var pairs []any
		for i, name := range b.Parameters {
			given[i] = starlark.None
			pairs = append(pairs, name, &given[i])
		}
		err := starlark.UnpackArgs(b.Name, args, named, pairs...)
		if err != nil {
			return nil, err
		}
		plain, err := s.fromStarlark(starlark.Tuple(given))
		if err != nil {
			return nil, err
		}
		arguments, _ := plain.([]any)
		result, err := b.Run(arguments)
		return s.toStarlark(result), err
	})
}

// copyBack finds each State in an argument.
func (s *Script) copyBack(used starlark.Value, argument any) error {
	switch given := argument.(type) {
	case State:
		plain, err := (&exporter{script: s, left: maxItems, isState: true}).export(used, 0)
		changed, _ := plain.(map[string]any)
		clear(given)
		maps.Copy(given, changed)
		return err
	case Object:
		object, _ := used.(*starlarkstruct.Struct)
		for name, attribute := range given {
			inner, _ := object.Attr(name)
			err := s.copyBack(inner, attribute)
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Script) fromStarlark(value starlark.Value) (any, error) {
	return (&exporter{script: s, left: maxItems}).export(value, 0)
}

// exporter bounds its work, since a list may hold itself, or another many times over.
type exporter struct {
	script *Script
	left   int
	// isState refuses what would come back to the script as another type.
	isState bool
}

func (e *exporter) export(value starlark.Value, depth int) (any, error) {
	const maxDepth = 32
	e.left--
	if depth > maxDepth || e.left < 0 {
		return nil, errors.New("a value is too large, or holds itself")
	}
	switch v := value.(type) {
	case starlark.NoneType:
		return nil, nil
	case starlark.Bool:
		return bool(v), nil
	case starlark.Int:
		return strconv.ParseInt(v.String(), 10, 64)
	case starlark.Float:
		return float64(v), nil
	case starlark.String:
		return string(v), nil
	case *starlark.Function:
		return &Function{e.script, v}, nil
	case *starlark.Dict:
		return e.exportDict(v, depth)
	case starlark.Iterable:
		if e.isState && v.Type() == "set" {
			return nil, textfile.Hintf("use a list or a dict", "a set cannot be kept from one call to the next")
		}
		items := []any{}
		for item := range starlark.Elements(v) {
			plain, err := e.export(item, depth+1)
			if err != nil {
				return nil, err
			}
			items = append(items, plain)
		}
		return items, nil
	}
	return nil, fmt.Errorf("a value of the type %s cannot leave the script", value.Type())
}

func (e *exporter) exportDict(dict *starlark.Dict, depth int) (any, error) {
	entries := map[string]any{}
	for key, item := range dict.Entries() {
		name, isText := starlark.AsString(key)
		if !isText && e.isState {
			return nil, textfile.Hintf("write str(key)", "only text can be a key of what is kept from one call to the next, and %s is none", key)
		}
		if !isText {
			name = key.String()
		}
		plain, err := e.export(item, depth+1)
		if err != nil {
			return nil, err
		}
		entries[name] = plain
	}
	return entries, nil
}

// Truth is that of a value in a condition.
func Truth(value any) bool {
	return bool((&Script{}).toStarlark(value).Truth())
}
