namespace BoneyBank;

/// <summary>control.proto and boneybank.proto. In each record, parameter n is field number n.</summary>
static class Contract
{
    const string Control = "/boneyard.control.v1.Control/";
    const string Boney = "/boneyard.boneybank.v1.Boney/";
    const string Bank = "/boneyard.boneybank.v1.Bank/";

    public static readonly Method<BeginSlotRequest, Empty> BeginSlot = new(Control + "BeginSlot");
    public static readonly Method<Empty, StatusReply> Status = new(Control + "Status");
    public static readonly Method<Swap, Swap> CompareAndSwap = new(Boney + "CompareAndSwap");
    public static readonly Method<BankRequest, BankReply> Deposit = new(Bank + "Deposit");
    public static readonly Method<BankRequest, BankReply> Withdraw = new(Bank + "Withdraw");
    public static readonly Method<BankRequest, BankReply> ReadBalance = new(Bank + "ReadBalance");
}

record BeginSlotRequest(int Slot, bool Frozen, List<string> Suspected);

record StatusReply(string Summary);

/// <summary>Both CompareAndSwapRequest and CompareAndSwapReply, which have the same fields.</summary>
record Swap(int Slot, int Value);

record BankRequest(string Client, long Number, string Account, string Amount);

record BankReply(string Value, string Balance, bool Primary, long Seq);
