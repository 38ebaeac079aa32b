using Common;
using MiniGrpc;

namespace BankServer;

/// <summary>Asks Boney for the primary of every slot, expired ones too, so all servers see the same terms.</summary>
class Elections
{
    readonly Node node;
    int knownSlot;
    int? primary;

    public Elections(Node node) => this.node = node;

    /// <summary>The slot in which the latest known primary took over.</summary>
    public int Term { get; private set; }

    public bool IsPrimary => primary == node.Self.Id;

    public bool KnowsCurrentSlot => knownSlot >= node.Config.CurrentSlot;

    public async Task Run()
    {
        for (int slot = 1; slot <= node.Config.FinalSlot; slot++)
        {
            await node.Config.WaitForSlot(slot);
            var request = new SlotValue(slot, node.Config.TrustedBy(node.Self, slot)[0].Id);
            var calls = node.Config.Group("boney").Select(boney => node.Call(boney, Methods.CompareAndSwap, request));
            SlotValue winner = await await Task.WhenAny(calls);
            if (winner.Value != primary) (primary, Term) = (winner.Value, slot);
            knownSlot = slot;
            Console.WriteLine($"slot {slot}: the primary is {primary}");
            EventLoop.Changed();
        }
    }

    /// <summary>Waits until this server can tell whether a term is over.</summary>
    public Task CatchUp(int term)
    {
        int slot = Math.Max(term, node.Config.CurrentSlot);
        return EventLoop.Until(() => knownSlot >= slot);
    }
}
