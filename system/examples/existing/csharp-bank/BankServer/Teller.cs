using Common;
using MiniGrpc;

namespace BankServer;

/// <summary>The clients' service. Reads are ordered like writes, so a deposed primary cannot give an old balance.</summary>
class Teller
{
    readonly Ledger ledger;
    readonly Elections elections;

    public Teller(Ledger ledger, Elections elections) => (this.ledger, this.elections) = (ledger, elections);

    public async Task<DepositReply> Deposit(DepositRequest request)
    {
        await Submit(request.Id, Checked(request.Amount));
        return new DepositReply("OK", elections.IsPrimary);
    }

    public async Task<WithdrawalReply> Withdrawal(WithdrawalRequest request)
    {
        Outcome outcome = await Submit(request.Id, -Checked(request.Amount));
        return new WithdrawalReply(outcome.Done ? request.Amount : 0, outcome.Balance, elections.IsPrimary);
    }

    public async Task<BalanceReply> ReadBalance(BalanceRequest request)
    {
        Outcome outcome = await Submit(request.Id, 0);
        return new BalanceReply(outcome.Balance, elections.IsPrimary);
    }

    Task<Outcome> Submit(RequestId? id, float change) =>
        ledger.Submit(new Command(id ?? throw new RpcException(StatusCode.InvalidArgument, "the request has no id"), change));

    static float Checked(float amount) =>
        float.IsFinite(amount) && amount >= 0 ? amount : throw new RpcException(StatusCode.InvalidArgument, "bad amount");
}
