using System.Globalization;

namespace BoneyBank;

record Outcome(int Seq, decimal Balance, decimal? Withdrawn);

/// <summary>The bank's state machine. A decimal holds 28 digits exactly, and the contract needs 18 + 8.</summary>
class Accounts
{
    readonly Dictionary<string, decimal> balances = [];

    public static bool IsAmount(string text) =>
        decimal.TryParse(text, NumberStyles.AllowDecimalPoint, null, out decimal amount) && amount < 1e12m;

    public Outcome Apply(int seq, Command command)
    {
        decimal balance = balances.GetValueOrDefault(command.Account);
        decimal? withdrawn = null;
        if (command.Kind == Kind.Deposit) balance += decimal.Parse(command.Amount);
        if (command.Kind == Kind.Withdraw)
        {
            decimal amount = decimal.Parse(command.Amount);
            withdrawn = amount <= balance ? amount : 0;
            balance -= withdrawn.Value;
        }
        balances[command.Account] = balance;
        return new Outcome(seq, balance, withdrawn);
    }
}
