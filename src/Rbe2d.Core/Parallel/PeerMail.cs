using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Rbe2d.Core.Parallel;

/// <summary>
/// Messages of any length between a rank and its nearby ranks, the peers. It takes no collective call, so its cost does not
/// grow with the job, and it keeps its buffers. If one rank is another's peer, the reverse must hold too.
/// </summary>
internal sealed class PeerMail(Communicator ranks, int[] peers)
{
    private readonly byte[][] outgoing = [.. peers.Select(_ => Array.Empty<byte>())];
    private readonly byte[][] incoming = [.. peers.Select(_ => Array.Empty<byte>())];
    private readonly byte[] outgoingLengths = new byte[peers.Length * sizeof(int)];
    private readonly byte[] incomingLengths = new byte[peers.Length * sizeof(int)];

    /// <summary>The peers' ranks in rising order. Other members take an index into this.</summary>
    public int[] Peers { get; } = peers;

    /// <summary>Space at the end of the next message to a peer.</summary>
    public Span<byte> Append(int peer, int length)
    {
        ref int used = ref Lengths(outgoingLengths)[peer];
        if (used + length > outgoing[peer].Length)
        {
            Array.Resize(ref outgoing[peer], WithSlack(used + length));
        }

        used += length;
        return outgoing[peer].AsSpan(used - length, length);
    }

    public void Post<T>(int peer, in T item)
        where T : unmanaged => MemoryMarshal.Write(Append(peer, Unsafe.SizeOf<T>()), in item);

    public void PostToAll<T>(in T item)
        where T : unmanaged
    {
        for (int peer = 0; peer < Peers.Length; peer++)
        {
            Post(peer, item);
        }
    }

    /// <summary>Sends what was posted and receives what the peers posted. All ranks call it together.</summary>
    public void Deliver()
    {
        for (int peer = 0; peer < Peers.Length; peer++)
        {
            ranks.StartReceive(Channel.General, Peers[peer], incomingLengths.AsMemory(peer * sizeof(int), sizeof(int)));
            ranks.StartSend(Channel.General, Peers[peer], outgoingLengths.AsMemory(peer * sizeof(int), sizeof(int)));
        }

        ranks.Wait(Channel.General);
        for (int peer = 0; peer < Peers.Length; peer++)
        {
            int arriving = Lengths(incomingLengths)[peer], leaving = Lengths(outgoingLengths)[peer];
            if (arriving > incoming[peer].Length)
            {
                incoming[peer] = new byte[WithSlack(arriving)];
            }

            if (arriving > 0)
            {
                ranks.StartReceive(Channel.General, Peers[peer], incoming[peer].AsMemory(0, arriving));
            }

            if (leaving > 0)
            {
                ranks.StartSend(Channel.General, Peers[peer], outgoing[peer].AsMemory(0, leaving));
            }
        }

        ranks.Wait(Channel.General);
        Array.Clear(outgoingLengths);
    }

    /// <summary>What a peer sent in the last delivery.</summary>
    public ReadOnlySpan<T> Received<T>(int peer)
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(incoming[peer].AsSpan(0, Lengths(incomingLengths)[peer]));

    private static int WithSlack(int length) => (int)Math.Min(2L * length, Array.MaxLength);

    private static Span<int> Lengths(byte[] bytes) => MemoryMarshal.Cast<byte, int>(bytes.AsSpan());
}
