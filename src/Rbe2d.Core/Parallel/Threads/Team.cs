using System.Runtime.InteropServices;
using Rbe2d.Core.Simd;

namespace Rbe2d.Core.Parallel.Threads;

internal enum Operation { Sum, Max, Broadcast, AllToAll, SumTogether, Finish }

/// <summary>A collective call. Every rank must make an equal one.</summary>
internal readonly record struct Call(Operation Operation, int Bytes, int Root = 0, Partition Partition = default);

/// <summary>
/// What thread ranks share. In a collective call each rank leaves its offer, and the last to arrive combines the offers in
/// rank order. One meeting suffices: the result is not written again until every rank has read it and come to the next call.
/// </summary>
internal sealed class Team
{
    private readonly Mailbox?[] mailboxes;
    private readonly Call[] calls;
    private readonly byte[][] offers;
    private byte[] result = [];
    private int arrivals;

    public Team(int size)
    {
        Members = [.. Enumerable.Range(0, size).Select(_ => new Member(hasOwnCore: size <= Environment.ProcessorCount))];
        mailboxes = new Mailbox?[Member.CollectiveLane * size * size];
        calls = new Call[size];
        offers = [.. Enumerable.Repeat<byte[]>([], size)];
    }

    public Member[] Members { get; }

    public int Size => Members.Length;

    public Mailbox MailboxOf(Channel channel, int sender, int receiver)
    {
        if (sender == receiver)
        {
            throw new InvalidOperationException("A rank cannot send a message to itself.");
        }

        ref Mailbox? mailbox = ref mailboxes[((int)channel * Size + sender) * Size + receiver];
        if (Volatile.Read(ref mailbox) is null)
        {
            Interlocked.CompareExchange(ref mailbox, new Mailbox(Members[sender], Members[receiver], channel), null);
        }

        return mailbox!;
    }

    /// <summary>
    /// Waits for all ranks, and returns a buffer that starts with the result, valid until this rank's next call.
    /// </summary>
    public ReadOnlySpan<byte> Meet(int rank, Call call, ReadOnlySpan<byte> offer)
    {
        calls[rank] = call;
        offer.CopyTo(Reserve(ref offers[rank], offer.Length));
        Members[rank].Begin(Member.CollectiveLane);
        if (Interlocked.Increment(ref arrivals) == Size)
        {
            arrivals = 0;
            Combine(call);
            foreach (Member member in Members)
            {
                member.Complete(Member.CollectiveLane);
            }
        }

        Members[rank].Wait(Member.CollectiveLane);
        return result;
    }

    /// <summary>
    /// Sums within each part, in rank order. Between two meetings each rank adds up one stretch of the values, so the time does
    /// not grow with the team.
    /// </summary>
    public void SumTogether(int rank, Span<double> values, Partition partition)
    {
        var call = new Call(Operation.SumTogether, values.Length * sizeof(double), Partition: partition);
        Meet(rank, call, MemoryMarshal.AsBytes(values));
        (int part, long crew, int crews) = (partition.PartOf(rank), partition.CrewOf(rank), Size / partition.Parts);
        Span<double> totals = MemoryMarshal.Cast<byte, double>(result.AsSpan(part * call.Bytes, call.Bytes));
        Range stretch = (int)(crew * values.Length / crews)..(int)((crew + 1) * values.Length / crews);
        OfferOf(partition.RankOf(0, part))[stretch].CopyTo(totals[stretch]);
        for (int other = 1; other < crews; other++)
        {
            Vectors.Add(totals[stretch], OfferOf(partition.RankOf(other, part))[stretch]);
        }

        Meet(rank, call, []);
        totals.CopyTo(values);
    }

    /// <summary>From now on, a rank that would have to wait throws instead.</summary>
    public void Abandon() => Array.ForEach(Members, member => member.Abandon());

    private static Span<byte> Reserve(ref byte[] buffer, int length)
    {
        if (buffer.Length < length)
        {
            buffer = new byte[length + length / 4];
        }

        return buffer.AsSpan(0, length);
    }

    private ReadOnlySpan<double> OfferOf(int rank) => MemoryMarshal.Cast<byte, double>(offers[rank].AsSpan());

    private void Combine(Call call)
    {
        foreach (Call other in calls)
        {
            if (other != call)
            {
                throw new InvalidOperationException($"The ranks are out of step: {call} met {other}.");
            }
        }

        if (call.Operation == Operation.AllToAll)
        {
            Transpose();
            return;
        }

        if (call.Operation == Operation.SumTogether)
        {
            Reserve(ref result, checked(call.Partition.Parts * call.Bytes));
            return;
        }

        Span<byte> combined = Reserve(ref result, call.Bytes);
        offers[call.Root].AsSpan(0, call.Bytes).CopyTo(combined);
        if (call.Operation is Operation.Sum or Operation.Max)
        {
            Reduce(MemoryMarshal.Cast<byte, double>(combined), call.Operation);
        }
    }

    private void Reduce(Span<double> totals, Operation operation)
    {
        for (int rank = 1; rank < Size; rank++)
        {
            ReadOnlySpan<double> values = OfferOf(rank);
            if (operation == Operation.Sum)
            {
                Vectors.Add(totals, values);
                continue;
            }

            for (int i = 0; i < totals.Length; i++)
            {
                totals[i] = Math.Max(totals[i], values[i]);
            }
        }
    }

    private void Transpose()
    {
        Span<int> table = MemoryMarshal.Cast<byte, int>(Reserve(ref result, Size * Size * sizeof(int)));
        for (int sender = 0; sender < Size; sender++)
        {
            ReadOnlySpan<int> row = MemoryMarshal.Cast<byte, int>(offers[sender].AsSpan());
            for (int receiver = 0; receiver < Size; receiver++)
            {
                table[receiver * Size + sender] = row[receiver];
            }
        }
    }
}
