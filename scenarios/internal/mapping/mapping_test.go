package mapping

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"gopkg.in/yaml.v3"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const contract = `syntax = "proto3";
service S { rpc Do(M) returns (M); }
enum Status { OK = 0; NOT_LEADER = 1; }
message Item { string text = 1; }
message M {
  int32 count = 1; double money = 2; bool found = 3; Status status = 4; bytes raw_data = 5; optional int64 maybe = 6;
  Item item = 7; repeated Item items = 8; map<string, int64> values = 9; repeated int32 clock = 10;
}`

func filled(t *testing.T, request string, values Values) protoreflect.Message {
	protos, err := Compile([]string{"s.proto"}, func(name string) (*textfile.File, error) {
		if name != "s.proto" {
			return nil, errors.New("no such file")
		}
		return &textfile.File{Text: contract}, nil
	})
	var node yaml.Node
	if err != nil || yaml.Unmarshal([]byte(request), &node) != nil {
		t.Fatal(request, err)
	}
	method, _ := protos.Method("do")
	message, err := NewTemplate(node.Content[0], method.Input(), []string{"key", "client", Session}, func(_ int, err error) {
		if err != nil {
			t.Fatal(err)
		}
	}).Fill(values)
	if err != nil {
		t.Fatal(err)
	}
	return message.ProtoReflect()
}

func TestWhatATemplateFillsAnExpressionReads(t *testing.T) {
	values := Values{Texts: scenarios.Fields{"key": "x", "client": "A"}, Numbers: scenarios.Fields{"client": "3"}}
	for _, c := range [][3]string{
		{`{count: {client}}`, "count + 1", "4"},
		{`{rawData: "<{client}>"}`, "raw_data as <{}>", "A"},
		{`{money: 1e7}`, "money", "10000000"},
		{`{item.text: "{key}"}`, "item.text", "x"},
		{`{}`, "item.text", ""},
		{`{}`, "item", "error"},
		{`{}`, "not item", "true"},
		{`{}`, "maybe", ""},
		{`{maybe: 0}`, "maybe", "0"},
		{`{items: [{text: a}, {text: b}]}`, "items.text", "a,b"},
		{`{items: [{text: a}, {text: b}]}`, "items[1].text", "b"},
		{`{items: {text: a}}`, "items[1].text", ""},
		{`{items: {text: a}}`, "count items", "1"},
		{`{values: {"{key}": 7, y: 8}}`, "values[{key}]", "7"},
		{`{count: 5}`, "count if found", ""},
		{`{count: 5, found: true}`, "count if found", "5"},
		{`{count: 5}`, "count if status = ok", "5"},
		{`{status: not_leader}`, "status != OK", "true"},
		{`{status: 1}`, "status", "NOT_LEADER"},
		{`{count: -1}`, "count = -1", "true"},
		{`{}`, "status = LEADER", "error"},
		{`{}`, "count[0]", "error"},
		{`{}`, "count.text", "error"},
	} {
		message := filled(t, c[0], values)
		got := "error"
		expression, err := ParseExpression(c[1], message.Descriptor(), []string{"key"})
		if err == nil {
			got = expression.Read(message, values.Texts)
		}
		if got != c[2] {
			t.Errorf("%s of %s is %q, not %q (%v)", c[1], c[0], got, c[2], err)
		}
	}
}

func TestASessionIsSentBackWhole(t *testing.T) {
	for field, reply := range map[string]string{"clock": "{clock: [1, 2]}", "values": "{values: {a: 1}}", "count": "{count: 4}"} {
		given := filled(t, reply, Values{})
		hops, _ := ParsePath(field, given.Descriptor(), nil)
		sent, _ := proto.Marshal(filled(t, "{"+field+`: "{session}"}`, Values{Session: hops.Whole(given)}).Interface())
		want, _ := proto.Marshal(given.Interface())
		if !bytes.Equal(sent, want) || proto.Size(filled(t, "{"+field+`: "{session}"}`, Values{}).Interface()) > 0 {
			t.Errorf("%s: got %v, want %v", field, sent, want)
		}
	}
}

func TestAProtoFilePastALimitIsNotCompiled(t *testing.T) {
	for _, text := range []string{
		strings.Repeat(";", MaxProtoBytes+1), "option (a) = " + strings.Repeat("{a", 101), "message " + strings.Repeat("A", 501) + " {}",
	} {
		_, err := Compile([]string{"a.proto"}, func(name string) (*textfile.File, error) { return &textfile.File{Name: name, Text: text}, nil })
		if err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%.20s gave %.200v", text, err)
		}
	}
}
