namespace BoneyBank;

record Member(int Id, string Role, string Url);

/// <summary>The servers of a run, and which of them this is.</summary>
record Config(Member Me, List<Member> Members)
{
    public IEnumerable<Member> Tier(string role) => Members.Where(member => member.Role == role);

    public IEnumerable<Member> Peers => Tier(Me.Role).Where(member => member != Me);

    /// <summary>Returns null if the file has no server with that id.</summary>
    public static Config? Read(string id, string path)
    {
        List<Member> members = File.ReadLines(path)
            .Select(line => line.Split(' '))
            .Where(words => words[0] == "P")
            .Select(words => new Member(int.Parse(words[1]), words[2], words[3]))
            .ToList();
        return members.Find(member => member.Id.ToString() == id) is { } me ? new Config(me, members) : null;
    }
}
