package toolchain

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

// DotnetEnvironment gives the variables with which old projects build and run on whatever .NET is installed.
// Those that are set already are left out.
func DotnetEnvironment() (pairs []string) {
	wanted := []string{
		"DOTNET_ROLL_FORWARD=Major", "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1", "DOTNET_SYSTEM_GLOBALIZATION_PREDEFINED_CULTURES_ONLY=false",
		"DOTNET_CLI_TELEMETRY_OPTOUT=1", "DOTNET_NOLOGO=1", "DOTNET_EnableDiagnostics=0",
		// MSBuild reads these as properties. A build must not leave its servers behind.
		"NuGetAudit=false", "UseSharedCompilation=false", "MSBUILDDISABLENODEREUSE=1",
	}
	program, err := exec.LookPath("dotnet")
	if err == nil {
		// A built program looks for the runtime only there, and in the system's own folders.
		program, _ = filepath.EvalSymlinks(program)
		_, err = os.Stat(filepath.Join(filepath.Dir(program), "shared"))
	}
	if err == nil {
		wanted = append(wanted, "DOTNET_ROOT="+filepath.Dir(program))
	}
	return slices.DeleteFunc(wanted, func(pair string) bool {
		name, _, _ := strings.Cut(pair, "=")
		return os.Getenv(name) != ""
	})
}

// DotnetTargetsFile is the name under which DotnetTargets lies in a submission's folder during its build.
const DotnetTargetsFile = ".boneyard.targets"

// DotnetTargets is read by MSBuild after each project. The program stays in the folder that a launcher expects.
const DotnetTargets = `<Project>
  <PropertyGroup>
    <BoneyardWritten>$(TargetFramework)</BoneyardWritten>
    <EnableWindowsTargeting Condition="$(TargetFramework.Contains('windows'))">true</EnableWindowsTargeting>
    <!-- Before .NET 5, gRPC calls in clear text need a runtime that is no longer there. -->
    <TargetFramework Condition="$(TargetFramework.StartsWith('netcoreapp'))">net6.0</TargetFramework>
    <TargetFramework Condition="'$(BoneyardUsesInstalled)' == 'true' And '$(TargetFramework)' != ''">net$(BundledNETCoreAppTargetFrameworkVersion)</TargetFramework>
  </PropertyGroup>
  <PropertyGroup Condition="'$(TargetFramework)' != '$(BoneyardWritten)'">
    <LangVersion Condition="'$(LangVersion)' == '' And $(BoneyardWritten.StartsWith('net7'))">11</LangVersion>
    <LangVersion Condition="'$(LangVersion)' == '' And $([System.Text.RegularExpressions.Regex]::IsMatch($(BoneyardWritten), '^net(core|5|6)'))">10</LangVersion>
    <OutputPath Condition="'$(OutputPath)' == ''">bin/$(Configuration)/$(BoneyardWritten)/</OutputPath>
    <AppendTargetFrameworkToOutputPath>false</AppendTargetFrameworkToOutputPath>
    <TreatWarningsAsErrors>false</TreatWarningsAsErrors>
  </PropertyGroup>
</Project>
`

// DotnetBuildEnvironment is DotnetEnvironment for a build in a folder that has the DotnetTargetsFile. With installed, every project
// is built for the SDK's own version, which needs no download.
func DotnetBuildEnvironment(dir tree.Path, installed bool) []string {
	return append(DotnetEnvironment(), "BeforeMicrosoftNETSdkTargets="+dir.Join(DotnetTargetsFile).String(), "BoneyardUsesInstalled="+strconv.FormatBool(installed))
}

var missingFramework = lazy.MustCompile(`NU1(10[0-3]|301)|NETSDK1(045|127|145)`)

// MissesDotnetFramework says whether a build could not download the libraries of its .NET version.
func MissesDotnetFramework(output []scenarios.Line) bool {
	return firstMatch(missingFramework, output) != ""
}

// HasDotnetProjects looks at the levels of a folder at which a solution has its projects.
func HasDotnetProjects(dir tree.Path) bool {
	return slices.ContainsFunc([]string{"*", "*/*", "*/*/*", "*/*/*/*"}, func(levels string) bool {
		_, isFound := find(dir, levels+".csproj")
		return isFound
	})
}
