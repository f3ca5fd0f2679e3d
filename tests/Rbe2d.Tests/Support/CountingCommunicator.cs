using Rbe2d.Core.Parallel;

namespace Rbe2d.Tests.Support;

/// <summary>What one rank has handed to its communicator. Subtract two readings to count a stretch of a run.</summary>
/// <param name="CollectiveBytes">The size of this rank's buffers in collective calls.</param>
/// <param name="Messages">Point-to-point messages sent.</param>
internal readonly record struct Traffic(long Collectives, long CollectiveBytes, long Messages, long MessageBytes)
{
    public static Traffic operator -(Traffic later, Traffic earlier) => new(
        later.Collectives - earlier.Collectives,
        later.CollectiveBytes - earlier.CollectiveBytes,
        later.Messages - earlier.Messages,
        later.MessageBytes - earlier.MessageBytes);
}

/// <summary>Passes every call on to another communicator, and counts it.</summary>
internal sealed class CountingCommunicator(Communicator inner) : Communicator
{
    public Traffic Traffic { get; private set; }

    /// <summary>How the waves were last dealt out.</summary>
    public Partition LastPartition { get; private set; } = Partition.Whole;

    public override int Rank => inner.Rank;

    public override int Size => inner.Size;

    public override void AllReduce(Span<double> values, Reduction reduction)
    {
        CountCollective(values.Length * sizeof(double));
        inner.AllReduce(values, reduction);
    }

    public override void SumByPart(Span<double> values, Partition partition)
    {
        CountCollective(values.Length * sizeof(double));
        LastPartition = partition;
        inner.SumByPart(values, partition);
    }

    public override void Broadcast(Span<byte> bytes, int root)
    {
        CountCollective(bytes.Length);
        inner.Broadcast(bytes, root);
    }

    public override void AllToAll(ReadOnlySpan<int> outgoing, Span<int> incoming)
    {
        CountCollective(outgoing.Length * sizeof(int));
        inner.AllToAll(outgoing, incoming);
    }

    public override void StartSend(Channel channel, int rank, ReadOnlyMemory<byte> bytes)
    {
        Traffic = Traffic with { Messages = Traffic.Messages + 1, MessageBytes = Traffic.MessageBytes + bytes.Length };
        inner.StartSend(channel, rank, bytes);
    }

    public override void StartReceive(Channel channel, int rank, Memory<byte> bytes) => inner.StartReceive(channel, rank, bytes);

    public override void Wait(Channel channel) => inner.Wait(channel);

    private void CountCollective(int bytes) =>
        Traffic = Traffic with { Collectives = Traffic.Collectives + 1, CollectiveBytes = Traffic.CollectiveBytes + bytes };
}
