namespace BoneyBank;

/// <summary>Answers the clients.</summary>
class Teller(Succession succession, Operations operations)
{
    public async Task<BankReply> Answer(Kind kind, BankRequest request)
    {
        // Once ordered, a command that cannot be executed would stop every replica.
        if (kind != Kind.Read && !Accounts.IsAmount(request.Amount))
            throw new RpcException(StatusCode.InvalidArgument, $"\"{request.Amount}\" is not an amount");
        Outcome outcome = await operations.Submit(new Command(kind, request.Client, request.Number, request.Account, request.Amount));
        return new BankReply($"{outcome.Withdrawn}", $"{outcome.Balance}", succession.HoldsLease, outcome.Seq);
    }
}
