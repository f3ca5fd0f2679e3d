using Rbe2d.Core.Model;
using Rbe2d.Core.Parallel;

namespace Rbe2d.Core.Building;

/// <summary>
/// Choices and orderings of atoms that come out the same however the atoms are spread. Those given ranks are collective.
/// </summary>
internal static class Selections
{
    /// <summary>The indices of this rank's atoms that pass a test.</summary>
    public static int[] Where(this Atoms atoms, Func<int, bool> test) => [.. Enumerable.Range(0, atoms.Count).Where(test)];

    public static int[] Members(this Atoms atoms, Group group) => atoms.Where(atom => group.Contains(atoms, atom));

    /// <summary>The indices of this rank's atoms, in the order of their ids.</summary>
    public static int[] InIdOrder(this Atoms atoms)
    {
        int[] order = [.. Enumerable.Range(0, atoms.Count)];
        Array.Sort(atoms.Id[..atoms.Count], order);
        return order;
    }

    public static int LargestId(Communicator ranks, Atoms atoms) => ranks.Max(atoms.Id.Take(atoms.Count).DefaultIfEmpty().Max());

    public static int LargestMolecule(Communicator ranks, Atoms atoms) =>
        ranks.Max(atoms.Molecule.Take(atoms.Count).DefaultIfEmpty().Max());

    /// <summary>The place of each key, from 1, among the keys of all ranks. Keys are distinct.</summary>
    public static int[] Places(Communicator ranks, long[] keys)
    {
        double lowest = ranks.Min(keys.DefaultIfEmpty(long.MaxValue).Min());
        double span = ranks.Max(keys.DefaultIfEmpty(long.MinValue).Max()) - lowest + 1;
        (long Key, int Rank, int Slot)[] entries = ranks.Route(
            keys.Select((key, slot) => (Key: key, ranks.Rank, Slot: slot)),
            entry => Math.Min(ranks.Size - 1, (int)((entry.Key - lowest) / span * ranks.Size)));
        Array.Sort(Array.ConvertAll(entries, entry => entry.Key), entries);
        int first = ranks.AllGather([entries.Length]).Take(ranks.Rank).Sum() + 1;
        int[] places = new int[keys.Length];
        var replies = entries.Select((entry, k) => (entry.Rank, entry.Slot, Place: first + k));
        foreach ((_, int slot, int place) in ranks.Route(replies, reply => reply.Rank))
        {
            places[slot] = place;
        }

        return places;
    }

    /// <summary>Each candidate with this probability.</summary>
    public static int[] RandomFraction(Atoms atoms, int[] candidates, double probability, long seed)
    {
        Philox random = Philox.For(seed, RandomPurpose.Selection);
        return [.. candidates.Where(atom => random.Uniform(0, (uint)atoms.Id[atom]) < probability)];
    }

    /// <summary>A fraction of a count, rounded down, unless it is within rounding of the next whole number.</summary>
    public static long Share(double fraction, long count) => (long)(fraction * count * (1 + 1e-14));

    /// <summary>Exactly this many of all ranks' candidates, chosen at random.</summary>
    public static int[] RandomSubset(Communicator ranks, Atoms atoms, int[] candidates, long count, long seed)
    {
        Philox random = Philox.For(seed, RandomPurpose.Selection);
        int[] places = Places(
            ranks, [.. candidates.Select(atom => (uint)atoms.Id[atom]).Select(id => ((long)random.Bits(0, id).A << 31) | id)]);
        return [.. candidates.Where((_, k) => places[k] <= count)];
    }

    /// <summary>The chosen atoms, and all that share a molecule id other than 0 with one of them.</summary>
    public static int[] WithWholeMolecules(Communicator ranks, Atoms atoms, int[] chosen)
    {
        HashSet<int> named =
            [.. ranks.Route(chosen.Select(atom => atoms.Molecule[atom]).Where(id => id != 0).Distinct(), ranks.HomeOf)];
        (int Id, int Rank)[] questions = ranks.Route(
            atoms.Molecule.Take(atoms.Count).Distinct().Select(id => (Id: id, ranks.Rank)),
            question => ranks.HomeOf(question.Id));
        HashSet<int> molecules =
            [.. ranks.Route(questions.Where(question => named.Contains(question.Id)), answer => answer.Rank)
                .Select(answer => answer.Id)];
        return [.. chosen.Union(atoms.Where(atom => molecules.Contains(atoms.Molecule[atom])))];
    }
}
