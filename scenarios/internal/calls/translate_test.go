package calls

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/dynamicpb"

	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/internal/yamlfile"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func protosOf(t *testing.T, definitions string) *Protos {
	dir := t.TempDir()
	err := os.WriteFile(filepath.Join(dir, "p.proto"), []byte(`syntax = "proto3"; `+definitions), 0o644)
	protos := ReadProtos(tree.At(dir))
	if err != nil || protos.Problem != nil {
		t.Fatal(err, protos.Problem)
	}
	return protos
}

// server notes a call, and gives a reply in JSON, or NOT_FOUND for none.
type server struct {
	grpc.ClientConnInterface
	reply, got string
}

func (s *server) Invoke(_ context.Context, path string, request, reply any, _ ...grpc.CallOption) error {
	s.got = fmt.Sprint(path, mapping.ToPlain(request.(proto.Message).ProtoReflect()))
	if s.reply == "" {
		return status.Error(codes.NotFound, "no such key")
	}
	return protojson.Unmarshal([]byte(s.reply), reply.(proto.Message))
}

func TestACallIsTranslatedForASubmissionsOwnProto(t *testing.T) {
	const messages = "message Q { string key = 1; map<string, int32> clock = 2; } message R { bool success = 1; string value = 2; }"
	const staffs, asItIs = "service Store { rpc Get(Q) returns (R); } " + messages, "map[clock:map[0:4 1:0 2:7] key:x]"
	course := protosOf(t, staffs).Methods
	for _, c := range []struct{ own, given, reply, want string }{
		{staffs, "", `{"value": "v"}`, "/Store/Get" + asItIs + " map[success:false value:v] <nil> "},
		{"package group7; " + staffs, "", `{"success": true}`, "/group7.Store/Get" + asItIs + " map[success:true value:] <nil> "},
		{
			`service Peers { rpc Vote(A) returns (B); } service Node { rpc ReadVal(A) returns (B); }
			message Clock { repeated int32 ts = 1; } message A { Clock seen = 1; string k = 2; } message B { int32 val = 1; bool cond = 2; }`,
			"", `{"val": 5, "cond": true}`, "/Node/ReadValmap[k:x seen:map[ts:[4 0 7]]] map[success:true value:5] <nil> Store.Get",
		},
		{"service Node { rpc Vote(Q) returns (R); } " + messages, "", "{}", "/Store/Get" + asItIs + " map[success:false value:] <nil> Store.Get"},
		{
			"service Node { rpc Ask(A) returns (A); } message A { string text = 1; }",
			`Store.Get: {call: Ask, request: {text: "get {key}"}, reply: {success: "text != none", value: "text as <{}>"}}`,
			`{"text": "<v>"}`, "/Node/Askmap[text:get x] map[success:true value:v] <nil> ",
		},
		{staffs, "Store.Get: {call: Get, when: {NOT_FOUND: {value: none}}}", "", "/Store/Get" + asItIs + " map[success:false value:none] <nil> "},
		{staffs, "Store.Get: {call: Get, when: {'any: such key': ABORTED}}", "", "/Store/Get" + asItIs + " map[success:false value:] Aborted "},
	} {
		var given Given
		file := &textfile.File{Name: "calls.yaml", Text: "{" + c.given + "}"}
		problems := yamlfile.Decode(file, &given)
		given.Check(file, OperationsOf(course), &problems)
		translator, err := protosOf(t, c.own).translate(file, given, OperationsOf(course))
		if err != nil || problems != nil {
			t.Fatal(err, problems)
		}
		request, _ := mapping.FromPlain(map[string]any{"key": "x", "clock": map[string]any{"0": 4, "1": 0, "2": 7}}, course[0].Input())
		s, reply := &server{reply: c.reply}, dynamicpb.NewMessage(course[0].Output())
		var ending any
		if err = translator.Invoke(t.Context(), s, "/Store/Get", request, reply); err != nil {
			ending = status.Code(err)
		}
		if got := fmt.Sprintf("%s %v %v %s", s.got, mapping.ToPlain(reply), ending, translator.Guess("/Store/Get")); got != c.want {
			t.Errorf("%s\ngot  %s\nwant %s", c.own, got, c.want)
		}
	}
}

func TestWhatOnlyLooksLikeTheCoursesProtoIsNotTrusted(t *testing.T) {
	const service = "service S { rpc Bid(Q) returns (R); } message Q { int32 n = 1; } "
	const staffs = service + "message R { bool ok = 1; E e = 2; } enum E { NONE = 0; LATE = 1; }"
	operations := OperationsOf(protosOf(t, staffs).Methods)
	for own, want := range map[string]string{
		service + "message R { bool won = 1; E e = 2; } enum E { NONE = 0; LATE = 1; }":                "as it is",
		service + "message R { bool ok = 1; E e = 2; } enum E { LATE = 0; NONE = 1; }":                 "a guess",
		service + "message R { bool open = 1; E e = 2; bool won = 3; } enum E { NONE = 0; LATE = 1; }": "ambiguous",
	} {
		all, err := protosOf(t, own).Translators(nil, nil, operations)
		got := "a guess"
		switch {
		case err != nil || all[0] == nil:
			got = "as it is"
		case len(all[0].BorneOut([]string{"S.Bid"})) == 0:
			got = "ambiguous"
		}
		if got != want || err != nil {
			t.Errorf("%s is taken %s, %v", own, got, err)
		}
	}
	both := &Protos{Methods: append(protosOf(t, staffs).Methods, protosOf(t, "package own; "+staffs).Methods...)}
	all, _ := both.Translators(nil, nil, operations)
	if len(all) != 2 || all[0] != nil || all[1].byPath["/S/Bid"].own.FullName() != "own.S.Bid" {
		t.Errorf("a copy of the handout gave %v", all)
	}
}

func TestADraftThatStaffConfirmMeansWhatWasGuessed(t *testing.T) {
	operations := OperationsOf(protosOf(t, "service A { rpc Gossip(P) returns (N); rpc Stop(N) returns (N); } message P { string peer = 1; } message N {}").Methods)
	own := protosOf(t, "package own; service A { rpc Gossip(N) returns (N); rpc Stop(N) returns (N); } message N {}")
	var manifest struct {
		Calls Given `yaml:"calls"`
	}
	file := &textfile.File{Name: "calls.yaml", Text: Format(own.Differences(operations))}
	problems := yamlfile.Decode(file, &manifest)
	confirmed, err := own.translate(file, manifest.Calls, operations)
	if problems != nil || err != nil || len(confirmed.guesses) > 0 || confirmed.byPath["/A/Gossip"].isVerbatim || !confirmed.byPath["/A/Stop"].isVerbatim {
		t.Errorf("%v, %v, for\n%s", problems, err, file.Text)
	}
}
