package toolchain

import (
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

const (
	// RoomHint is for a full disk.
	RoomHint    = "Make room in the temporary folder, or name another with TMPDIR."
	installHint = "Install it; boneyard doctor shows what is there. If the course does not offer it, set the grade with boneyard override."
	libraryHint = "A library can also be installed, and shown with --expose. If the course does not allow it, set the grade with boneyard override."
)

func anyOf(patterns ...string) *lazy.Regexp {
	return lazy.MustCompile(strings.Join(patterns, "|"))
}

// notFound has a group for the program, in the words of each that starts one.
var notFound = anyOf(
	`failed to execute (\S+): No such file`, `([^\s:]+): (?:command not found|not found|cannot execute: required file not found)\s*$`,
	`env: ['‘]?([^\s'’]+)['’]?: No such file`, `line \d+: (\S+): No such file or directory`, `(\S+): bad interpreter`,
	`make(?:\[\d+\])?: (\S+): No such file`,
	`exec: "(\S+)": executable file not found`, `spawn (\S+) ENOENT`, `Cannot run program "(\S+)"`,
)

// ownModule is made by the student's own build.
var ownModule = lazy.MustCompile(`No module named '[\w.]*_pb2(_grpc)?'`)

// sign is something that programs print when the machine lacks what they need.
type sign struct {
	kind        evidence.SignKind
	cause, hint string
	pattern     *lazy.Regexp
	// anyTime is for what no mistake of a program's own prints. It counts anywhere in the output, and is worth a note from a server that runs on.
	anyTime   bool
	fetchable bool
	// unconfined is for what only another submission or program can cause, which a sandbox keeps away.
	unconfined bool
	// ofWindows is for what a project prints that was written on the students' own machines.
	ofWindows bool
}

// signs is the one table of what programs print. The first row that fits counts.
var signs = []sign{
	{
		kind: "windows_call", cause: "It makes a call that works only on Windows", ofWindows: true, anyTime: true,
		hint:    "Keep a patch beside the submission that takes this out, and grade again.",
		pattern: anyOf(`PlatformNotSupportedException|DllNotFoundException|EntryPointNotFoundException|Win32Exception|WindowsDesktop\.App'|Microsoft\.Win32`),
	},
	{
		kind: "dotnet_runtime", cause: "The .NET runtime that it needs is missing", ofWindows: true, anyTime: true,
		hint:    "Install .NET with ASP.NET Core. If it is outside /usr and /opt, pass --expose with its folder.",
		pattern: anyOf(`You must install|app-launch-failed|libhostfxr|valid ICU package`),
	},
	{
		kind: "missing_file", cause: "It looks for a file that is not there", ofWindows: true, anyTime: true,
		hint:    "Check console.config, console.script and console.workdir in submission.yaml.",
		pattern: anyOf(`(File|Directory)NotFound(Exception|Error)`),
	},
	{
		kind: "python_grpc", cause: "A library is missing", fetchable: true, anyTime: true,
		hint:    "The Python that it uses needs gRPC. Install it with: python3 -m pip install grpcio grpcio-tools",
		pattern: anyOf(`No module named 'grpc`),
	},
	{
		kind: "full_disk", cause: "A disk was full", hint: RoomHint, anyTime: true,
		pattern: anyOf(`(?i:no space left on device|disk quota exceeded|not enough space on the disk|database or disk is full)`, `ENOSPC`),
	},
	{
		kind: "shortage", cause: "The machine ran short", hint: "Grade with fewer --jobs, or on a larger machine.", anyTime: true,
		pattern: anyOf(`(?i:cannot allocate memory|too many open files in system|unable to create (new )?native thread|fork: (retry: )?resource temporarily)`,
			`(?i:cannot fork|can't start new thread|insufficient memory for the Java Runtime)`, `pthread_create failed`),
	},
	{
		kind: "killed", cause: "A process was killed from outside", hint: "Look for a lack of memory, or for a job that ends processes. Then grade again.",
		pattern: anyOf(`signal: (killed|terminated)`, `^\W*(Killed|Terminated)\s*$`, `\d+ (Killed|Terminated) `, `signal SIG(KILL|TERM)`, `(?i:exit(ed with)? (code|value|status):? (137|143|241|247|-9|-15)\b)`,
			`\] (Killed|Terminated|Error 1(37|43)\b)`, `(Killed|Terminated) signal terminated program`, `Signals\.SIG(KILL|TERM)`),
	},
	{
		kind: "sandbox", cause: "The sandbox failed", hint: "Run boneyard doctor.",
		pattern: anyOf(`^\W*bwrap: `, `prlimit: failed to set`),
	},
	{
		kind: "library", cause: "A library is missing", hint: libraryHint, anyTime: true, fetchable: true,
		pattern: anyOf(`No module named`, `Cannot find (module|package) '[@\w]`, `error while loading shared libraries`, `cannot open shared object file`,
			`package (io\.grpc|com\.google)\S* does not exist`, `NoClassDefFoundError: (io/grpc|com/google)`, `fatal error: (grpc|google)\S+: No such file`),
	},
	{
		kind: "network", cause: "The build needs the network", hint: libraryHint, fetchable: true,
		pattern: anyOf(`^\W*(go: |\S+\.go:\d+).*(dial tcp|proxyconnect|GOPROXY|missing go\.sum entry|reading (https?|file)://)`, `npm (error|ERR!) .*(EAI_AGAIN|ENOTFOUND|ENETUNREACH|ECONNREFUSED|ENOTCACHED|network)`,
			`Could not (resolve (dependencies|host|all)|transfer artifact)`, `could not be resolved`, `Non-resolvable`, `No plugin found for prefix`, `in offline mode`,
			`NU1(10[123]|301)`, `NETSDK1004`, `Temporary failure in name resolution`, `UnknownHostException`, `(?i:network is unreachable)`,
			`No matching distribution found`, `externally-managed-environment`),
	},
	{
		kind: "version", cause: "The toolchain does not fit", hint: "Install the version that the course promised. If this is it, set the grade with boneyard override.",
		pattern: anyOf(`requires go >= `, `toolchain not available`, `cannot find GOROOT`, `NETSDK1045`, `You must install or update \.NET`, `\.NET SDK was not found`, `No \.NET SDKs`,
			`valid ICU package`, `UnsupportedClassVersionError`, `invalid (target|source) release`, `release version \d+ not supported`, `JAVA_HOME`,
			`No compiler is provided`, `module 'grpc' has no attribute 'aio'`, `cannot import name '\w+' from '(grpc|google\.protobuf)`, `generated code in \S+ depends on grpcio`,
			`Protobuf Gencode`, `Descriptors cannot (not )?be created directly`, `NODE_MODULE_VERSION`, `GLIBC(XX)?_[\d.]+' not found`, `(?i:exec format error)`,
			`invalid ELF header`,
			// These come from a protoc that is older than the one which students get from pip.
			`Explicit 'optional' labels are disallowed`, `experimental_allow_proto3_optional`, `protoc-gen-\w+: (program not found|Plugin failed)`,
			`only recognizes "proto2" and "proto3"`),
	},
	{
		kind: "tool", cause: "A tool seems to be missing or too old", hint: installHint,
		pattern: anyOf(`cannot find -l\w`, `pkg-config search path`, `Could NOT find \w`, `ERR_UNKNOWN_BUILTIN_MODULE`, `node: bad option`, `unrecognized command.line option`,
			`(?i:\b(not installed|please install|must be installed|is required but)\b)`, `cannot import name '\w+' from '\w+' \((/usr/|unknown location)`,
			`preview feature`, `not supported in -source`),
	},
	{
		kind: "git", cause: "The build asks Git, and .git is left out of every submission", hint: "Mend a copy of it, or set its grade with boneyard override.",
		pattern: anyOf(`not a git repository`),
	},
	{
		kind: "permission", cause: "Something was not allowed", hint: "Check that the sandbox's user can reach what you expose, and that the temporary folder allows programs.",
		pattern: anyOf(`(?i:permission denied|read-only file system)`, `EACCES|EROFS`, `Could not create local repository`),
	},
	{
		kind: "port", cause: "A port was taken", hint: "Grade in the sandbox, or with --jobs 1. If its own servers share a port, set the grade with boneyard override.",
		pattern: anyOf(`(?i:address already in use)`, `EADDRINUSE`), unconfined: true,
	},
}
