using Rbe2d.Core.Model;
using Rbe2d.Core.Neighbors;

namespace Rbe2d.Core.Forces.Bonded;

/// <summary>Two sites of <see cref="Partners"/>, with a bond's type, or the number of bonds between a special pair.</summary>
internal readonly record struct PairTerm(int Kind, int First, int Second);

internal readonly record struct AngleTerm(int Type, int First, int Middle, int Last);

/// <summary>The bonds, angles and special pairs that one rank computes, listed anew whenever atoms are sorted.</summary>
/// <param name="needsCorrection">By bonds apart: whether such a pair needs more than the pair kernel's exclusion.</param>
/// <param name="clustersNeedCorrection">Whether that can also be so within a constrained cluster.</param>
internal sealed class BondedTerms(
    Atoms atoms, Partners partners, BondedNeighbors neighbors, bool[] needsCorrection, bool clustersNeedCorrection)
{
    public List<PairTerm> Bonds { get; } = [];

    public List<AngleTerm> Angles { get; } = [];

    public List<PairTerm> SpecialPairs { get; } = [];

    /// <summary>Lists the terms, and so names the partners that are to be borrowed.</summary>
    public void List()
    {
        Bonds.Clear();
        Angles.Clear();
        SpecialPairs.Clear();
        partners.Clear();
        for (int atom = 0; atom < atoms.Count; atom++)
        {
            RigidTie tie = atoms.Tie[atom];
            bool leads = tie.Leader == atoms.Id[atom];
            foreach (Bond bond in atoms.Bonds[atom])
            {
                if (bond.Type != 0 && partners.SiteOf(bond.Partner) is int other
                    && !(InCluster(other, tie) && (leads || bond.Partner == tie.Leader)))
                {
                    Bonds.Add(new PairTerm(bond.Type, atom, other));
                }
            }

            foreach (Angle angle in atoms.Angles[atom])
            {
                if (angle.Type == 0)
                {
                    break;
                }

                int first = partners.SiteOf(angle.First), last = partners.SiteOf(angle.Last);
                if (!(leads && tie.HoldsAngle && InCluster(first, tie) && InCluster(last, tie)))
                {
                    Angles.Add(new AngleTerm(angle.Type, first, atom, last));
                }
            }

            foreach (BondedNeighbor neighbor in neighbors.Of(atom))
            {
                if (needsCorrection[neighbor.Bonds] && neighbor.Id > atoms.Id[atom] && partners.SiteOf(neighbor.Id) is int other
                    && (clustersNeedCorrection || !InCluster(other, tie)))
                {
                    SpecialPairs.Add(new PairTerm(neighbor.Bonds, atom, other));
                }
            }
        }
    }

    private bool InCluster(int site, RigidTie tie) => site >= 0 && tie.Leader != 0 && atoms.Tie[site].Leader == tie.Leader;
}
