using Rbe2d.Core.Model;
using Rbe2d.Core.Parallel;

namespace Rbe2d.Core.Building;

/// <summary>A reference from a local atom, by index, to another atom, by id: a bond, or one arm of an angle.</summary>
internal readonly record struct Link(int Atom, int Partner);

/// <summary>Edits and follows the bonds and angles that atoms carry.</summary>
internal static class Links
{
    public static List<Link> Of(Atoms atoms)
    {
        List<Link> links = OfBonds(atoms);
        for (int atom = 0; atom < atoms.Count; atom++)
        {
            foreach (Angle angle in atoms.Angles.Filled(atom))
            {
                links.Add(new Link(atom, angle.First));
                links.Add(new Link(atom, angle.Last));
            }
        }

        return links;
    }

    /// <summary>Replaces the ids that an atom's bonds and angles name.</summary>
    public static void Rename(Atoms atoms, int atom, Func<int, int> newId)
    {
        foreach (ref Bond bond in atoms.Bonds.Filled(atom))
        {
            bond = bond with { Partner = newId(bond.Partner) };
        }

        foreach (ref Angle angle in atoms.Angles.Filled(atom))
        {
            angle = angle with { First = newId(angle.First), Last = newId(angle.Last) };
        }
    }

    /// <summary>
    /// Gives a new type to the bonds, or the angles, among the chosen atoms, and counts this rank's. Collective.
    /// </summary>
    public static int Retype(Communicator ranks, Atoms atoms, int[] chosen, bool angles, int type)
    {
        HashSet<int> isChosen = [.. chosen];
        int[] partners = [.. Of(atoms).Where(link => isChosen.Contains(link.Atom)).Select(link => link.Partner)];
        bool?[] answers = ranks.LookUp(atoms, isChosen.Contains, partners);
        HashSet<int> chosenIds = [.. partners.Where((_, k) => answers[k] == true)];
        return chosen.Sum(atom => angles
            ? Change(
                atoms.Angles.Filled(atom),
                angle => chosenIds.Contains(angle.First) && chosenIds.Contains(angle.Last),
                angle => angle with { Type = type })
            : Change(atoms.Bonds.Filled(atom), bond => chosenIds.Contains(bond.Partner), bond => bond with { Type = type }));

        static int Change<T>(Span<T> slots, Func<T, bool> test, Func<T, T> change)
        {
            int count = 0;
            foreach (ref T slot in slots)
            {
                (slot, count) = test(slot) ? (change(slot), count + 1) : (slot, count);
            }

            return count;
        }
    }

    /// <summary>
    /// The fewest bonds between each of the given ids and every atom up to three bonds from it. Each rank gives ids whose home
    /// it is. Collective. Unlike the search in <c>BondedNeighbors</c>, it works between runs, when any rank may own any atom.
    /// </summary>
    public static Dictionary<(int From, int To), int> BondDistances(Communicator ranks, Atoms atoms, IEnumerable<int> ids)
    {
        ILookup<int, int> neighbors = ranks
            .Route(
                OfBonds(atoms).SelectMany(link =>
                    new[] { (From: atoms.Id[link.Atom], To: link.Partner), (From: link.Partner, To: atoms.Id[link.Atom]) }),
                edge => ranks.HomeOf(edge.From))
            .ToLookup(edge => edge.From, edge => edge.To);
        var distances = new Dictionary<(int From, int To), int>();
        (int From, int To)[] paths = [.. ids.Distinct().Select(id => (id, id))];
        for (int bonds = 1; bonds <= 3; bonds++)
        {
            IEnumerable<(int From, int To)> longer = ranks.Route(paths, path => ranks.HomeOf(path.To))
                .SelectMany(path => neighbors[path.To].Where(next => next != path.From).Select(next => (path.From, next)));
            paths = [.. ranks.Route(longer, path => ranks.HomeOf(path.From)).Where(path => distances.TryAdd(path, bonds))];
        }

        return distances;
    }

    public static List<Link> OfBonds(Atoms atoms)
    {
        var links = new List<Link>();
        for (int atom = 0; atom < atoms.Count; atom++)
        {
            foreach (Bond bond in atoms.Bonds.Filled(atom))
            {
                links.Add(new Link(atom, bond.Partner));
            }
        }

        return links;
    }
}
