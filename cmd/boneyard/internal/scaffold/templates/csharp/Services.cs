using Boneyard.BoneyBank.V1;
using Boneyard.Control.V1;
using Grpc.Core;

// Holds what Boneyard has said of the present slot.
public class ControlService : Control.ControlBase
{
    private volatile BeginSlotRequest current = new() { Frozen = true };

    public BeginSlotRequest Current => current;

    public override Task<BeginSlotReply> BeginSlot(BeginSlotRequest request, ServerCallContext context)
    {
        current = request;
        return Task.FromResult(new BeginSlotReply());
    }

    public override Task<StatusReply> Status(StatusRequest request, ServerCallContext context) =>
        Task.FromResult(new StatusReply { Summary = current.ToString() });
}

// Needs CompareAndSwap.
public class BoneyService : Boney.BoneyBase
{
}

// Needs Deposit, Withdraw and ReadBalance, and an election in each slot.
public class BankService : Bank.BankBase
{
}
