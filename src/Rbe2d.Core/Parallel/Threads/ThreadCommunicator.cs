using System.Runtime.InteropServices;

namespace Rbe2d.Core.Parallel.Threads;

/// <summary>One rank of a job that runs as threads.</summary>
internal sealed class ThreadCommunicator(Team team, int ownRank) : Communicator
{
    /// <summary>From this many values on, sharing the additions is worth a second meeting.</summary>
    private const int LongSum = 2048;

    public override int Rank => ownRank;

    public override int Size => team.Size;

    public override void AllReduce(Span<double> values, Reduction reduction)
    {
        if (reduction == Reduction.Sum && values.Length >= LongSum)
        {
            team.SumTogether(Rank, values, Partition.Whole);
            return;
        }

        Span<byte> bytes = MemoryMarshal.AsBytes(values);
        var call = new Call(reduction == Reduction.Sum ? Operation.Sum : Operation.Max, bytes.Length);
        team.Meet(Rank, call, bytes)[..bytes.Length].CopyTo(bytes);
    }

    public override void SumByPart(Span<double> values, Partition partition)
    {
        if (partition.Parts == 1)
        {
            AllReduce(values, Reduction.Sum);
        }
        else
        {
            team.SumTogether(Rank, values, partition);
        }
    }

    public override void Broadcast(Span<byte> bytes, int root) =>
        team.Meet(Rank, new Call(Operation.Broadcast, bytes.Length, root), Rank == root ? bytes : [])[..bytes.Length]
            .CopyTo(bytes);

    public override void AllToAll(ReadOnlySpan<int> outgoing, Span<int> incoming)
    {
        ReadOnlySpan<byte> row = MemoryMarshal.AsBytes(outgoing[..Size]);
        ReadOnlySpan<byte> table = team.Meet(Rank, new Call(Operation.AllToAll, row.Length), row);
        table.Slice(Rank * row.Length, row.Length).CopyTo(MemoryMarshal.AsBytes(incoming));
    }

    public override void StartSend(Channel channel, int rank, ReadOnlyMemory<byte> bytes) =>
        team.MailboxOf(channel, Rank, rank).Send(bytes);

    public override void StartReceive(Channel channel, int rank, Memory<byte> bytes) =>
        team.MailboxOf(channel, rank, Rank).Receive(bytes);

    public override void Wait(Channel channel) => team.Members[Rank].Wait((int)channel);

    /// <summary>A last collective call, so that a rank that ends early causes an error rather than a hang.</summary>
    public void Finish() => team.Meet(Rank, new Call(Operation.Finish, 0), []);
}
