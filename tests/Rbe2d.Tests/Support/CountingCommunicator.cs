using Rbe2d.Core.Parallel;

namespace Rbe2d.Tests.Support;

/// <summary>What one rank has handed to its communicator. Subtract two readings to count a stretch of a run.</summary>
/// <param name="CollectiveBytes">The size of this rank's buffers in collective calls.</param>
/// <param name="Messages">Point-to-point messages sent.</param>
/// <param name="Rounds">Waits for messages, each of which can cost a network's latency.</param>
internal readonly record struct Traffic(long Collectives, long CollectiveBytes, long Messages, long MessageBytes, long Rounds)
{
    public static Traffic operator -(Traffic later, Traffic earlier) => new(
        later.Collectives - earlier.Collectives,
        later.CollectiveBytes - earlier.CollectiveBytes,
        later.Messages - earlier.Messages,
        later.MessageBytes - earlier.MessageBytes,
        later.Rounds - earlier.Rounds);
}

/// <summary>Passes every call on to another communicator, and counts it.</summary>
internal sealed class CountingCommunicator(Communicator inner) : Communicator
{
    private readonly bool[] isAwaited = new bool[Enum.GetValues<Channel>().Length];

    public Traffic Traffic { get; private set; }

    /// <summary>How the waves were last dealt out.</summary>
    public Partition LastPartition { get; private set; } = Partition.Whole;

    /// <summary>Calls return at once and leave their buffers as they are, so that one rank's work can be timed alone.</summary>
    public bool IsCutOff { get; set; }

    public override int Rank => inner.Rank;

    public override int Size => inner.Size;

    private Communicator? Others => IsCutOff ? null : inner;

    public override void AllReduce(Span<double> values, Reduction reduction)
    {
        CountCollective(values.Length * sizeof(double));
        Others?.AllReduce(values, reduction);
    }

    public override void SumByPart(Span<double> values, Partition partition)
    {
        CountCollective(values.Length * sizeof(double));
        LastPartition = partition;
        Others?.SumByPart(values, partition);
    }

    public override void Broadcast(Span<byte> bytes, int root)
    {
        CountCollective(bytes.Length);
        Others?.Broadcast(bytes, root);
    }

    public override void AllToAll(ReadOnlySpan<int> outgoing, Span<int> incoming)
    {
        CountCollective(outgoing.Length * sizeof(int));
        Others?.AllToAll(outgoing, incoming);
    }

    public override void StartSend(Channel channel, int rank, ReadOnlyMemory<byte> bytes)
    {
        Traffic = Traffic with { Messages = Traffic.Messages + 1, MessageBytes = Traffic.MessageBytes + bytes.Length };
        Others?.StartSend(channel, rank, bytes);
    }

    public override void StartReceive(Channel channel, int rank, Memory<byte> bytes)
    {
        isAwaited[(int)channel] = true;
        Others?.StartReceive(channel, rank, bytes);
    }

    public override void Wait(Channel channel)
    {
        Traffic = Traffic with { Rounds = Traffic.Rounds + (isAwaited[(int)channel] ? 1 : 0) };
        isAwaited[(int)channel] = false;
        Others?.Wait(channel);
    }

    private void CountCollective(int bytes) =>
        Traffic = Traffic with { Collectives = Traffic.Collectives + 1, CollectiveBytes = Traffic.CollectiveBytes + bytes };
}
