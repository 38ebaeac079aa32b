using Shared;

namespace TransactionManager;

/// <summary>
/// A granted lease. Its life is a series of steps, each agreed by a majority of transaction managers:
/// any number of transactions, and then the release.
/// </summary>
class Lease
{
    public static readonly Decree Release = new(new(), new(), true);

    public Lease(LeaseRequest request) => Request = request;

    public LeaseRequest Request { get; }
    public int StepsApplied { get; set; }
    public bool Released { get; set; }

    /// <summary>The name of the Paxos instance that decides the next step.</summary>
    public string NextStep => $"{Request.Owner}/{Request.Number}/{StepsApplied}";
}
