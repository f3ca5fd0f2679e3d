using System.Buffers;
using System.Runtime.InteropServices;

namespace Rbe2d.Core.Parallel.Mpi;

/// <summary>One rank of an MPI job. A channel is a message tag.</summary>
internal sealed unsafe class MpiCommunicator(MpiBinding mpi, int ownRank, int size) : Communicator
{
    /// <summary>The tag after the channels', for the notices with which ranks agree how to end.</summary>
    private static readonly int NoticeTag = Enum.GetValues<Channel>().Length;

    /// <summary>By tag: the transfers under way, and the pins that keep the collector from moving their buffers.</summary>
    private readonly List<(nint Request, MemoryHandle Pin)>[] transfers =
        [.. Enumerable.Range(0, NoticeTag + 1).Select(_ => new List<(nint, MemoryHandle)>())];

    /// <summary>This rank's part of each partition. They are kept, since a job only ever uses a few.</summary>
    private readonly Dictionary<Partition, nint> parts = [];

    public override int Rank => ownRank;

    public override int Size => size;

    public bool HasTransfersUnderWay => transfers.Take(NoticeTag).Any(started => started.Count > 0);

    public override void AllReduce(Span<double> values, Reduction reduction)
    {
        if (values.IsEmpty)
        {
            return;
        }

        if (reduction == Reduction.Max)
        {
            Max(values);
        }
        else
        {
            SumByPart(values, Partition.Whole);
        }
    }

    public override void SumByPart(Span<double> values, Partition partition)
    {
        nint part = mpi.World;
        if (partition.Parts > 1 && !parts.TryGetValue(partition, out part))
        {
            parts[partition] = part = mpi.Split(partition.PartOf(ownRank));
        }

        fixed (double* first = values)
        {
            mpi.SumInPlace(first, values.Length, part);
        }
    }

    public override void Broadcast(Span<byte> bytes, int root)
    {
        fixed (byte* first = bytes)
        {
            mpi.Broadcast(first, bytes.Length, root);
        }
    }

    public override void AllToAll(ReadOnlySpan<int> outgoing, Span<int> incoming)
    {
        fixed (int* source = outgoing[..Size], destination = incoming[..Size])
        {
            mpi.AllToAll(source, destination);
        }
    }

    public override void StartSend(Channel channel, int rank, ReadOnlyMemory<byte> bytes) => StartSend((int)channel, rank, bytes);

    public override void StartReceive(Channel channel, int rank, Memory<byte> bytes)
    {
        MemoryHandle pin = bytes.Pin();
        transfers[(int)channel].Add((mpi.StartReceive(pin.Pointer, bytes.Length, rank, (int)channel), pin));
    }

    public override void Wait(Channel channel) => Wait((int)channel);

    /// <summary>Sends without waiting, since the other rank may be stuck and never listen.</summary>
    public void Notify(int rank, Notice notice) =>
        StartSend(NoticeTag, rank, MemoryMarshal.AsBytes(new ReadOnlySpan<Notice>(in notice)).ToArray());

    public Notice? NextNotice()
    {
        if (!mpi.Probe(NoticeTag))
        {
            return null;
        }

        Notice notice;
        mpi.Wait(mpi.StartReceive(&notice, sizeof(Notice), mpi.AnySource, NoticeTag));
        return notice;
    }

    /// <summary>Leaves MPI in good order. Collective.</summary>
    public void Stop()
    {
        Wait(NoticeTag);
        mpi.Stop();
    }

    /// <summary>Has the launcher kill every rank.</summary>
    public void Abort(int status) => mpi.Abort(status);

    /// <summary>Turns a double's bits into an integer that sorts as the double does, and back.</summary>
    private static long FlipIfNegative(long bits) => bits < 0 ? bits ^ long.MaxValue : bits;

    // MPI's maximum of doubles keeps or drops a NaN by the order of its operands, so ranks could disagree. As the largest
    // integer a NaN always wins, as it does among threads.
    private void Max(Span<double> values)
    {
        Span<long> keys = MemoryMarshal.Cast<double, long>(values);
        for (int i = 0; i < keys.Length; i++)
        {
            keys[i] = double.IsNaN(values[i]) ? long.MaxValue : FlipIfNegative(keys[i]);
        }

        fixed (long* first = keys)
        {
            mpi.MaxInPlace(first, keys.Length);
        }

        foreach (ref long key in keys)
        {
            key = FlipIfNegative(key);
        }
    }

    private void StartSend(int tag, int rank, ReadOnlyMemory<byte> bytes)
    {
        MemoryHandle pin = bytes.Pin();
        transfers[tag].Add((mpi.StartSend(pin.Pointer, bytes.Length, rank, tag), pin));
    }

    private void Wait(int tag)
    {
        foreach ((nint request, MemoryHandle pin) in transfers[tag])
        {
            mpi.Wait(request);
            pin.Dispose();
        }

        transfers[tag].Clear();
    }
}
