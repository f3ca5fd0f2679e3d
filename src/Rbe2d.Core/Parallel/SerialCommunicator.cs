using System.Diagnostics;

namespace Rbe2d.Core.Parallel;

/// <summary>A job of one rank.</summary>
internal sealed class SerialCommunicator : Communicator
{
    public override int Rank => 0;

    public override int Size => 1;

    public override void AllReduce(Span<double> values, Reduction reduction)
    {
    }

    public override void SumByPart(Span<double> values, Partition partition)
    {
    }

    public override void Broadcast(Span<byte> bytes, int root)
    {
    }

    public override void AllToAll(ReadOnlySpan<int> outgoing, Span<int> incoming) => outgoing.CopyTo(incoming);

    public override void StartSend(Channel channel, int rank, ReadOnlyMemory<byte> bytes) => throw NoOtherRank();

    public override void StartReceive(Channel channel, int rank, Memory<byte> bytes) => throw NoOtherRank();

    public override void Wait(Channel channel)
    {
    }

    private static UnreachableException NoOtherRank() => new("A single rank has nobody to exchange messages with.");
}
