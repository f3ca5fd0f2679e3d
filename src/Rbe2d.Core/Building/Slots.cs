using Rbe2d.Core.Model;
using Rbe2d.Core.Parallel;

namespace Rbe2d.Core.Building;

/// <summary>The slots in which each atom keeps its bonds, or its angles. The filled ones come first.</summary>
internal static class Slots
{
    /// <summary>
    /// Fills an atom's first empty slot. False if it has as many as an atom may have. Follow with <see cref="AgreeOnWidths"/>.
    /// </summary>
    public static bool TryAdd<T>(this Column<T> column, int atom, T item)
        where T : unmanaged, IEquatable<T>
    {
        int slot = column[atom].IndexOf(default(T));
        if (slot < 0)
        {
            slot = column.Width;
            if (slot == SizeLimits.BondsOrAnglesOfAnAtom)
            {
                return false;
            }

            column.Widen(slot + 1);
        }

        column[atom][slot] = item;
        return true;
    }

    /// <summary>An atom's filled slots.</summary>
    public static Span<T> Filled<T>(this Column<T> column, int atom)
        where T : unmanaged, IEquatable<T> =>
            column[atom].IndexOf(default(T)) is var empty and >= 0 ? column[atom][..empty] : column[atom];

    public static void RemoveWhere<T>(this Column<T> column, int atom, Func<T, bool> doomed)
        where T : unmanaged, IEquatable<T>
    {
        Span<T> slots = column.Filled(atom);
        int kept = 0;
        foreach (T item in slots)
        {
            if (!doomed(item))
            {
                slots[kept++] = item;
            }
        }

        slots[kept..].Clear();
    }

    /// <summary>Gives atoms the same number of slots on every rank, so that they can move between ranks. Collective.</summary>
    public static void AgreeOnWidths(Communicator ranks, Atoms atoms)
    {
        atoms.Bonds.Widen(ranks.Max(atoms.Bonds.Width));
        atoms.Angles.Widen(ranks.Max(atoms.Angles.Width));
    }
}
