using System.Diagnostics;
using Common;

var children = new List<Process>();
foreach (Member member in new Config().Members)
{
    string project = member.Role switch { "boney" => "BoneyServer", "bank" => "BankServer", _ => "BankClient" };
    string program = Path.GetFullPath(Config.SolutionFolder + project + @"\bin\Debug\net6.0\" + project + ".exe");
    // Through the shell, each process gets a window of its own.
    children.Add(Process.Start(new ProcessStartInfo(program, member.Id.ToString()) { UseShellExecute = true })!);
    Console.WriteLine($"Started {member.Role} {member.Id}");
}

Console.WriteLine("Press Enter to stop every process.");
if (Console.ReadLine() != null) children.ForEach(child => child.Kill());
children.ForEach(child => child.WaitForExit());
