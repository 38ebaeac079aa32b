using System.Text.RegularExpressions;

namespace Launcher;

/// <summary>A P line. The detail is a server's URL or a client's script.</summary>
record Member(string Name, string Role, string Detail);

/// <summary>The configuration file. Only the launcher reads it.</summary>
class SystemConfig
{
    readonly List<string[]> lines;

    public SystemConfig(string path)
    {
        lines = File.ReadLines(path).Select(line => line.Split(new[] { ' ', '\t' }, StringSplitOptions.RemoveEmptyEntries)).ToList();
        Members = Lines("P").Select(words => new Member(words[1], words[2], words[3])).ToList();
    }

    public List<Member> Members { get; }

    public string SlotMilliseconds => Lines("D").Last()[1];

    public string PeerList(string role) =>
        string.Join(",", Members.Where(member => member.Role == role).Select(member => $"{member.Name}={member.Detail}"));

    /// <summary>The first slot that marks the server as crashed, or zero.</summary>
    public int CrashSlot(Member server)
    {
        int column = 2 + Members.Where(member => member.Role != "C").ToList().IndexOf(server);
        return FaultLines().Where(words => words.ElementAtOrDefault(column)?[0] == 'C')
            .Select(words => int.Parse(words[1])).DefaultIfEmpty(0).Min();
    }

    /// <summary>SLOT:SUSPECT for each suspicion that the server has.</summary>
    public IEnumerable<string> Suspicions(Member server) =>
        from words in FaultLines()
        from pair in Regex.Matches(string.Concat(words), @"\(([^,.()]+)[,.]([^()]+)\)")
        where pair.Groups[1].Value == server.Name
        select $"{words[1]}:{pair.Groups[2].Value}";

    IEnumerable<string[]> FaultLines() => Lines("F").Where(words => int.Parse(words[1]) <= int.Parse(Lines("S").Last()[1]));

    IEnumerable<string[]> Lines(string command) => lines.Where(words => words.FirstOrDefault() == command);
}
