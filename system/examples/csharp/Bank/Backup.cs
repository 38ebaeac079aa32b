namespace BoneyBank;

/// <summary>What a backup does with a primary's messages. Each waits until its sender is known to be primary or deposed.</summary>
class Backup(Succession succession, Log log, Operations operations)
{
    public async Task<Receipt> Tentative(Order order)
    {
        bool ClientsHaveAsked() => order.Entries.TrueForAll(entry => operations.IsKnown(entry.Command));

        bool granted = await succession.Confirm(order.Lease, ClientsHaveAsked);
        if (granted) log.AddTentative(order.Entries);
        return new Receipt(granted, log.Executed, []);
    }

    public async Task<Receipt> Commit(Order order)
    {
        bool granted = await succession.Confirm(order.Lease);
        if (granted) log.Commit(order.Entries);
        return new Receipt(granted, log.Executed, []);
    }

    public async Task<Receipt> ListPendingRequests(ListPendingRequest request)
    {
        bool granted = await succession.Confirm(request.Lease);
        return new Receipt(granted, log.Executed, granted ? log.EverythingAfter(request.LastKnown) : []);
    }
}
