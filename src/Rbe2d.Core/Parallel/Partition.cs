namespace Rbe2d.Core.Parallel;

/// <summary>
/// Deals the ranks into parts of equal size, in turn and <paramref name="Stride"/> at a time. One rank from each part, a stride
/// apart, make up a crew. Stride × Parts must divide the rank count.
/// </summary>
internal readonly record struct Partition(int Parts, int Stride)
{
    public static Partition Whole => new(1, 1);

    public int PartOf(int rank) => rank / Stride % Parts;

    /// <summary>The rank that stands for a part in the given rank's crew.</summary>
    public int Crewmate(int rank, int part) => rank + (part - PartOf(rank)) * Stride;

    /// <summary>Numbers the crews from 0, and so the ranks within a part.</summary>
    public int CrewOf(int rank) => rank / (Stride * Parts) * Stride + rank % Stride;

    public int RankOf(int crew, int part) => (crew / Stride * Parts + part) * Stride + crew % Stride;
}
