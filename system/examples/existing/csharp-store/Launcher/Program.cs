using System.Diagnostics;
using System.Globalization;
using Launcher;

// Long enough for every window to open.
const int StartDelaySeconds = 10;

// From Launcher\bin\Debug\net7.0 up to the solution.
string solution = new DirectoryInfo(Environment.CurrentDirectory).Parent!.Parent!.Parent!.Parent!.FullName;
string configPath = Path.GetFullPath(args.Length > 0 ? args[0] : Path.Combine(solution, "Configs", "system.txt"));
var config = new SystemConfig(configPath);
string start = DateTime.Now.AddSeconds(StartDelaySeconds).ToString("HH:mm:ss", CultureInfo.InvariantCulture);
string common = $"{start} {config.SlotMilliseconds} \"{config.PeerList("T")}\" \"{config.PeerList("L")}\"";

using Process shell = Process.Start(new ProcessStartInfo("cmd.exe") { RedirectStandardInput = true })!;
int clientIndex = 0;
foreach (Member member in config.Members)
{
    string project = member.Role switch { "T" => "TransactionManager", "L" => "LeaseManager", _ => "Client" };
    string own = member.Role == "C"
        ? $"{clientIndex++} \"{Path.Combine(Path.GetDirectoryName(configPath)!, member.Detail)}\""
        : string.Join(" ", config.Suspicions(member).Prepend(config.CrashSlot(member).ToString()));
    string program = $@"{solution}\{project}\bin\Debug\net7.0\{project}.exe";
    shell.StandardInput.WriteLine($"start \"{member.Name}\" \"{program}\" {member.Name} {common} {own}");
}
shell.StandardInput.Close();
shell.WaitForExit();
Console.WriteLine($"The first slot begins at {start}. Close the windows to stop.");
