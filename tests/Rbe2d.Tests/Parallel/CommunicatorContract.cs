using Rbe2d.Core.Parallel;
using Rbe2d.Tests.Support;

namespace Rbe2d.Tests.Parallel;

/// <summary>What every communicator must do. Run on each of two or more ranks, whether threads or MPI processes.</summary>
internal static class CommunicatorContract
{
    public static void Check(Communicator ranks)
    {
        Reduces(ranks);
        SumsWithinParts(ranks);
        GivesEveryRankTheSameBits(ranks);
        BroadcastsAndTransposes(ranks);
        KeepsOrderWithinEachChannel(ranks);
        AllocatesNothingOnceWarm(ranks);
    }

    private static int Next(Communicator ranks) => (ranks.Rank + 1) % ranks.Size;

    private static int Previous(Communicator ranks) => (ranks.Rank + ranks.Size - 1) % ranks.Size;

    private static void Reduces(Communicator ranks)
    {
        foreach (int length in new[] { 3, 0, 1001, 5003, 1 })
        {
            double[] sums = [.. Enumerable.Range(0, length).Select(i => (double)i * ranks.Rank)];
            ranks.AllReduce(sums, Reduction.Sum);
            Assert.Equal(Enumerable.Range(0, length).Select(i => i * ranks.Size * (ranks.Size - 1) / 2.0), sums);
        }

        double[] maxima =
        [
            ranks.Rank, -1.5 - ranks.Rank, 0.5 - ranks.Rank, double.NegativeInfinity,
            ranks.IsRoot ? double.NaN : 1, ranks.IsRoot ? 1 : double.NaN,
        ];
        ranks.AllReduce(maxima, Reduction.Max);
        Assert.Equal([ranks.Size - 1, -1.5, 0.5, double.NegativeInfinity, double.NaN, double.NaN], maxima);
    }

    private static void SumsWithinParts(Communicator ranks)
    {
        IEnumerable<Partition> partitions =
            from parts in Enumerable.Range(1, Math.Min(ranks.Size, 4))
            from stride in Enumerable.Range(1, 3)
            where ranks.Size % (parts * stride) == 0
            select new Partition(parts, stride);
        foreach (Partition partition in partitions)
        {
            double[] sums = [.. Enumerable.Range(1, 37).Select(i => (double)i * ranks.Rank)];
            ranks.SumByPart(sums, partition);
            int own = partition.PartOf(ranks.Rank);
            double total = Enumerable.Range(0, ranks.Size).Where(rank => partition.PartOf(rank) == own).Sum();
            Assert.Equal(Enumerable.Range(1, 37).Select(i => i * total), sums);
        }
    }

    private static void GivesEveryRankTheSameBits(Communicator ranks)
    {
        var random = new Random(ranks.Rank);
        double[] values = [.. Enumerable.Range(0, 700).Select(_ => Math.ScaleB(random.NextDouble() - 0.5, random.Next(40)))];
        ranks.AllReduce(values, Reduction.Sum);
        Assert.Equal(ranks.BroadcastArray<double>(values), values);
    }

    private static void BroadcastsAndTransposes(Communicator ranks)
    {
        Assert.Equal($"é {ranks.Size - 1}", ranks.BroadcastText($"é {ranks.Rank}", root: ranks.Size - 1));
        Assert.Equal("", ranks.BroadcastText(null));
        int[] incoming = new int[ranks.Size];
        ranks.AllToAll([.. Enumerable.Range(0, ranks.Size).Select(receiver => 1000 * ranks.Rank + receiver)], incoming);
        Assert.Equal(Enumerable.Range(0, ranks.Size).Select(sender => 1000 * sender + ranks.Rank), incoming);
    }

    private static void KeepsOrderWithinEachChannel(Communicator ranks)
    {
        // The long message is past the size that MPI buffers.
        (Channel Channel, int Length)[] messages =
            [(Channel.Halo, 5), (Channel.Halo, 0), (Channel.Halo, 100_000), (Channel.Partners, 5)];
        byte[][] received = [.. messages.Select(message => new byte[message.Length])];
        foreach (int message in new[] { 3, 0, 1, 2 })
        {
            ranks.StartReceive(messages[message].Channel, Previous(ranks), received[message]);
        }

        // Buffers under way must survive a compacting collection, and a collective call must not disturb them.
        if (ranks.IsRoot)
        {
            GC.Collect(0, GCCollectionMode.Forced, blocking: true, compacting: true);
        }

        Assert.True(ranks.Any(ranks.IsRoot));
        for (int message = 0; message < messages.Length; message++)
        {
            ranks.StartSend(messages[message].Channel, Next(ranks), Content(ranks.Rank, message));
        }

        ranks.Wait(Channel.Partners);
        ranks.Wait(Channel.Halo);
        Assert.All(received, (bytes, message) => Assert.True(bytes.SequenceEqual(Content(Previous(ranks), message))));

        byte[] Content(int sender, int message)
        {
            byte[] bytes = new byte[messages[message].Length];
            new Random(10 * sender + message).NextBytes(bytes);
            return bytes;
        }
    }

    private static void AllocatesNothingOnceWarm(Communicator ranks)
    {
        byte[] sent = new byte[64], received = new byte[64];
        double[] values = new double[40];
        int[] outgoing = new int[ranks.Size], incoming = new int[ranks.Size];

        // A thread sets up what it sleeps on when it first has to sleep, which may be in any step. A leak is in every step.
        Assert.Equal(0, Allocation.Least(() =>
        {
            ranks.StartReceive(Channel.Halo, Previous(ranks), received);
            ranks.StartSend(Channel.Halo, Next(ranks), sent);
            ranks.Wait(Channel.Halo);
            ranks.AllReduce(values, Reduction.Sum);
            ranks.AllReduce(values, Reduction.Max);
            ranks.Broadcast(sent, 0);
            ranks.AllToAll(outgoing, incoming);
        }));
    }
}
