using System.Text.RegularExpressions;

namespace Common;

/// <summary>A P line. The detail is a server's URL or a client's script.</summary>
public record Member(int Id, string Role, string Detail);

/// <summary>The configuration file, and the slots that it lays over the wall clock.</summary>
public class Config
{
    // Every program runs from a bin\Debug\net6.0 folder.
    public const string SolutionFolder = @"..\..\..\..\";

    readonly Dictionary<(int Slot, int Id), (bool Frozen, bool Suspected)> states = new();
    readonly DateTime start = DateTime.UtcNow;
    readonly int slotCount, slotMilliseconds;

    public List<Member> Members { get; } = new();

    public Config()
    {
        foreach (string line in File.ReadLines(SolutionFolder + "config.txt"))
        {
            string[] words = line.Split(new[] { ' ', '\t' }, StringSplitOptions.RemoveEmptyEntries);
            switch (words.FirstOrDefault())
            {
                case "P": Members.Add(new Member(int.Parse(words[1]), words[2], words.ElementAtOrDefault(3) ?? "")); break;
                case "S": slotCount = int.Parse(words[1]); break;
                case "D": slotMilliseconds = int.Parse(words[1]); break;
                case "T": start = Nearest(TimeSpan.Parse(words[1])); break;
                case "F":
                    foreach (Match triple in Regex.Matches(line, @"\(\s*(\d+)\s*,\s*(\w+)\s*,\s*(\w+)\s*\)"))
                        states[(int.Parse(words[1]), int.Parse(triple.Groups[1].Value))] =
                            (triple.Groups[2].Value == "F", triple.Groups[3].Value == "S");
                    break;
            }
        }
    }

    /// <summary>Zero before the start. After the last slot comes one endless slot with no faults.</summary>
    public int CurrentSlot =>
        (int)Math.Clamp(Math.Floor((DateTime.UtcNow - start).TotalMilliseconds / slotMilliseconds) + 1, 0, FinalSlot);

    public int FinalSlot => slotCount + 1;

    public List<Member> Group(string role) => Members.Where(member => member.Role == role).OrderBy(member => member.Id).ToList();

    public bool IsFrozen(int id, int slot) => State(id, slot).Frozen;

    /// <summary>The members that one of them does not suspect, leader first. Nobody suspects itself.</summary>
    public List<Member> TrustedBy(Member self, int slot) =>
        Group(self.Role).Where(member => member == self || !State(member.Id, slot).Suspected).ToList();

    public async Task WaitForSlot(int slot)
    {
        DateTime begins = start.AddMilliseconds((slot - 1.0) * slotMilliseconds);
        // A timer may fire a little early.
        while (CurrentSlot < slot)
            await Task.Delay(Math.Max(1, (int)(begins - DateTime.UtcNow).TotalMilliseconds));
    }

    // A slot with no F line is like the one before it.
    (bool Frozen, bool Suspected) State(int id, int slot)
    {
        for (; slot >= 1 && slot <= slotCount; slot--)
            if (states.TryGetValue((slot, id), out var state)) return state;
        return (false, false);
    }

    // T has no date, and a run may cross midnight.
    static DateTime Nearest(TimeSpan timeOfDay) =>
        new[] { -1, 0, 1 }.Select(days => DateTime.Today.AddDays(days) + timeOfDay)
            .MinBy(time => (time - DateTime.Now).Duration()).ToUniversalTime();
}
