package draft

import (
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/boneybank"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	exe        = "<Project><PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net6.0</TargetFramework></PropertyGroup></Project>"
	bankConfig = "P 1 boney localhost:1\r\nP 2 bank localhost:2\r\nP 3 client localhost:3 a.txt\r\nF 1 (1, N, NS) (2, N, NS) (3, N, NS)\r\n"
)

func drafted(t *testing.T, more map[string]string) (*runner.Submission, error) {
	dir, files := t.TempDir(), map[string]string{"Boney/Boney.csproj": exe, "Bank/Bank.csproj": exe, "BankClient/BankClient.csproj": exe, "Bank.Tests/Bank.Tests.csproj": exe}
	maps.Copy(files, more)
	for name, content := range files {
		err := textfile.WriteString(filepath.Join(dir, name), content)
		if err != nil {
			t.Fatal(err)
		}
	}
	draft, err := Write(tree.At(dir), boneybank.Assignment)
	if err != nil {
		return nil, err
	}
	return runner.ParseSubmission(&textfile.File{Text: draft.Text}, tree.At(dir), catalog.Terms)
}

func TestTheLauncherItsFolderAndTheDialectAreFound(t *testing.T) {
	s, err := drafted(t, map[string]string{
		"App $(x)/App.csproj": strings.Replace(exe, "</Project>", `<None Update="in.txt"><CopyToOutputDirectory/></None></Project>`, 1),
		"App $(x)/Program.cs": `Read("in.txt", args[0]); Process.Start(@"..\..\..\..\Bank\bin\Bank.exe");`,
		"App $(x)/in.txt":     bankConfig, "A/old.txt": bankConfig, "README.md": bankConfig,
	})
	if err != nil {
		t.Fatal(err)
	}
	c := s.Console
	got := []any{s.Build[2], c.Starts[0].Launcher, c.Starts[0].WorkDir, c.Config, c.OtherConfigs[:2], c.ClientLines[0], c.Dialect}
	want := []any{
		"dotnet build ./BankClient/BankClient.csproj; dotnet build './App $(x)/App.csproj' && dotnet build ./Bank/Bank.csproj && dotnet build ./Boney/Boney.csproj",
		[]string{"dotnet", "run", "--project", "../../../App.csproj", "{config}"}, "App $(x)/bin/Debug/net6.0",
		"App $(x)/in.txt", []string{"A/old.txt", "App $(x)/bin/Debug/net6.0/in.txt"}, "P {id} client {host}:{port} a.txt", runner.Dialect{BareAddresses: true, ClientStates: true},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestAWindowsFormsLauncherStopsNothing(t *testing.T) {
	s, err := drafted(t, map[string]string{"PuppetMaster/PuppetMaster.csproj": exe + "<UseWindowsForms>true</UseWindowsForms>"})
	if err != nil || strings.Contains(s.Build[2], "Puppet") || s.Console.Starts[0].Launcher != nil || s.Run["boney"][3] != "../../../Boney.csproj" && s.Run["bank"][3] != "../../../Bank.csproj" {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestOtherWaysToStartAreKeptForTheCalmStart(t *testing.T) {
	s, err := drafted(t, map[string]string{
		"Bank/Program.cs": `Console.WriteLine("Usage: dotnet run CONFIG ID");`,
		"config.txt":      "P 1 boney http://a:1\nP 2 bank http://a:2\nP 3 client a.txt\nP 4 client b.txt\nD 20\n",
	})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, start := range s.Console.Starts {
		command := slices.Concat(start.Run["bank"], start.Launcher)
		got = append(got, strings.Join(command[4:], " "))
	}
	if !reflect.DeepEqual(got, []string{"{id} {config}", "{config} {id}", "{id}", ""}) {
		t.Errorf("got %q", got)
	}
	want := []string{"P {id} client a.txt", "P {id} client b.txt", "P {id} client {script}"}
	if !reflect.DeepEqual(s.Console.ClientLines, want) || s.Console.Dialect.Apply("D 2000", nil, nil) != "D 2\n" {
		t.Errorf("got %+v", s.Console)
	}
}

func TestWhatCannotBeDraftedSaysWhy(t *testing.T) {
	const solution = `"Boney\Boney.csproj" "Bank\Bank.csproj"`
	for want, files := range map[string]map[string]string{
		"another assignment": {"c.txt": "P A T http://a:1\nP B L http://a:2\n"},
		"more than one solution": {
			"a/A.sln": solution, "a/Boney/Boney.csproj": exe, "a/Bank/Bank.csproj": exe, "b/B.sln": solution, "b/Boney/Boney.csproj": exe, "b/Bank/Bank.csproj": exe,
		},
		ErrUnlike.Error(): {"control.proto": `syntax = "proto3"; message M {} service Control { rpc BeginSlot(M) returns (M); }`},
	} {
		_, err := drafted(t, files)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
