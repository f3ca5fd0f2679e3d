using System.Text;
using Rbe2d.Core.Parallel;

namespace Rbe2d.Core.IO.DataFiles;

/// <summary>One rank's part of a round of lines that were dealt out, and what all ranks know of that round.</summary>
/// <param name="LinesBefore">How many lines of the round went to lower ranks.</param>
internal readonly record struct Hand(string Text, int LinesBefore, int LinesOfRound, int EntriesOfRound, bool IsLast);

/// <summary>
/// Brings a file's lines from rank 0, which reads it, to all ranks, a bounded piece at a time. Each line ends in \n. Collective.
/// </summary>
internal sealed class LineFeed(Communicator ranks, string path) : IDisposable
{
    /// <summary>Small enough that a piece, and what is parsed from it, stays off the large object heap.</summary>
    private const int CharactersPerPiece = 16_000;

    /// <summary>Hands shrink on many ranks, since rank 0 holds a whole round.</summary>
    private const int CharactersPerRound = 1 << 22;

    private readonly Stack<string> returned = new();
    private readonly StringBuilder piece = new();
    private IEnumerator<string>? source;

    /// <summary>The next lines, the same on every rank. Empty at the end of the file.</summary>
    public string Share()
    {
        ranks.OnRoot(() =>
        {
            piece.Clear();
            while (piece.Length < CharactersPerPiece && NextLine() is string line)
            {
                piece.Append(line).Append('\n');
            }
        });
        return ranks.Size == 1 ? piece.ToString() : ranks.BroadcastText(piece.ToString());
    }

    /// <summary>Takes back the end of the piece that was shared last.</summary>
    public void PutBack(string lines)
    {
        foreach (string line in ranks.IsRoot ? Enumerable.Reverse(lines.Split('\n')[..^1]) : [])
        {
            returned.Push(line);
        }
    }

    /// <summary>
    /// Gives each rank in turn a stretch of the next lines. The last round stops short of a section's name, or of an entry
    /// beyond the most.
    /// </summary>
    public Hand Deal(long mostEntries)
    {
        var hands = new List<char>?[ranks.Size];
        int[] linesBefore = new int[ranks.Size];
        int lines = 0, entries = 0, handLength = Math.Clamp(CharactersPerRound / ranks.Size, 1, CharactersPerPiece);
        bool isLast = false;
        ranks.OnRoot(() =>
        {
            for (int rank = 0; rank < ranks.Size && !isLast; rank++)
            {
                linesBefore[rank] = lines;
                isLast = !TryFill(hands[rank] = new List<char>(2 * handLength));
            }
        });
        int[] round = ranks.BroadcastArray<int>([.. linesBefore, lines, entries, isLast ? 1 : 0]);
        return new Hand(new string(ranks.Exchange(hands)[0]), round[ranks.Rank], round[^3], round[^2], round[^1] == 1);

        bool TryFill(List<char> hand)
        {
            while (hand.Count < handLength)
            {
                if (NextLine() is not string line)
                {
                    return false;
                }

                ReadOnlySpan<char> text = line.AsSpan().TrimStart();
                if (text is [not '#', ..])
                {
                    if (SectionReader.StartsName(text[0]) || entries == mostEntries)
                    {
                        returned.Push(line);
                        return false;
                    }

                    entries++;
                }

                hand.AddRange(line.AsSpan());
                hand.Add('\n');
                lines++;
            }

            return true;
        }
    }

    public void Dispose() => source?.Dispose();

    private string? NextLine()
    {
        source ??= TextInput.ReadLines(path).GetEnumerator();
        return returned.TryPop(out string? line) ? line : source.MoveNext() ? source.Current : null;
    }
}
