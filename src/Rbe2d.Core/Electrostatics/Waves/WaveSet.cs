using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Rbe2d.Core.Model;

namespace Rbe2d.Core.Electrostatics.Waves;

/// <summary>
/// Weighted pairs of an in-plane wave h and a normal wave k: a batch, or the full sum. Plane waves come in bands of sixteen,
/// and each band is paired with a range of the normal waves.
/// </summary>
/// <remarks>
/// A pair has two complex sums, C = Σ q exp(ih·r) cos kz and S = Σ q exp(ih·r) sin kz. With ρ± = C ± iS its energy is
/// weight × [(E + Re O)|C|² + (E − Re O)|S|² − 2 Im O Re(C S̄)]. For each band and normal wave the sums are stored as four runs
/// of sixteen: Re C, Im C, Re S, Im S.
/// </remarks>
internal sealed class WaveSet
{
    public const int BandWidth = 16, SumsPerLine = 4 * BandWidth;

    private readonly double[] planeSquared, planeWeights, normalWeights;

    /// <param name="normalsFor">
    /// The range of normal waves for the band that starts with a plane wave. It starts at an even one.
    /// </param>
    public WaveSet(Vec3 periods, int planeCount, int normalCount, Func<int, (int First, int End)> normalsFor)
    {
        Periods = periods;
        Bands = new Band[(planeCount + BandWidth - 1) / BandWidth];
        for (int band = 0; band < Bands.Length; band++)
        {
            // The kernels take normal waves two at a time. Padding has zero weight.
            (int first, int end) = normalsFor(band * BandWidth);
            Bands[band] = new Band(Math.Min(BandWidth, planeCount - band * BandWidth), first, end + end % 2, LineCount);
            LineCount += Bands[band].EndNormal - first;
        }

        Plane = new PlaneWave[Bands.Length * BandWidth];
        Normal = new NormalWave[normalCount + normalCount % 2];
        (planeSquared, planeWeights, normalWeights) =
            (new double[Plane.Length], new double[Plane.Length], new double[Normal.Length]);
        Array.Fill(planeSquared, 1);
    }

    public Vec3 Periods { get; }

    public Band[] Bands { get; }

    public PlaneWave[] Plane { get; }

    public NormalWave[] Normal { get; }

    /// <summary>Pairs of a band and a normal wave.</summary>
    public int LineCount { get; }

    public double MeanNormals => (double)LineCount / Math.Max(1, Bands.Length);

    public int SumCount => checked(LineCount * SumsPerLine);

    /// <summary>
    /// A band's plane wave i is paired with its normal wave i alone, and for that sign of k alone: the waves are single vectors.
    /// The energy then has E|ρ₊|² in place of the mean of both signs, which adds 2E Im(C S̄).
    /// </summary>
    public bool SingleVectors { get; init; }

    /// <summary>The set that this one is a part of, if any.</summary>
    private (WaveSet Set, int Part, int Parts)? Whole { get; init; }

    /// <summary>Deals the bands out in turn, and returns one hand. <see cref="CopyFromWhole"/> fills it.</summary>
    public WaveSet Part(int part, int parts)
    {
        Band[] hand = [.. Bands.Where((_, band) => band % parts == part)];
        (int, int) NormalsFor(int first) => (hand[first / BandWidth].FirstNormal, hand[first / BandWidth].EndNormal);
        return new WaveSet(Periods, hand.Sum(band => band.PlaneCount), Normal.Length, NormalsFor)
        {
            SingleVectors = SingleVectors,
            Whole = (this, part, parts),
        };
    }

    /// <summary>The most lines that any of so many parts has.</summary>
    public int LongestPart(int parts) =>
        Bands.Index().GroupBy(band => band.Index % parts, band => band.Item.EndNormal - band.Item.FirstNormal)
            .Select(hand => hand.Sum()).DefaultIfEmpty().Max();

    /// <summary>Brings a part up to date with the waves drawn into its whole set.</summary>
    public void CopyFromWhole()
    {
        if (Whole is not var (set, part, parts))
        {
            return;
        }

        for (int slot = 0; slot < Plane.Length; slot += BandWidth)
        {
            int source = slot * parts + part * BandWidth;
            Array.Copy(set.Plane, source, Plane, slot, BandWidth);
            Array.Copy(set.planeSquared, source, planeSquared, slot, BandWidth);
            Array.Copy(set.planeWeights, source, planeWeights, slot, BandWidth);
        }

        set.Normal.CopyTo(Normal, 0);
        set.normalWeights.CopyTo(normalWeights, 0);
    }

    public void SetPlane(int slot, PlaneWave wave, double weight) =>
        (Plane[slot], planeSquared[slot], planeWeights[slot]) = (wave, wave.Squared, weight);

    public void SetNormal(int slot, NormalWave wave, double weight) => (Normal[slot], normalWeights[slot]) = (wave, weight);

    /// <summary>
    /// The energy's derivatives by the four sums, for four plane waves from a slot on. The sums start at their Re C.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Gradient GradientOf(ReadOnlySpan<double> sums, int plane, int normal)
    {
        ref readonly NormalWave wave = ref Normal[normal];
        Vector256<double> twice = TwiceWeights(plane, normal);
        Vector256<double> cr = Vector256.Create(sums), ci = Vector256.Create(sums[BandWidth..]);
        Vector256<double> sr = Vector256.Create(sums[(2 * BandWidth)..]), si = Vector256.Create(sums[(3 * BandWidth)..]);
        double plus = wave.Even + wave.OddReal;
        double minus = wave.Even - wave.OddReal;
        double mixed = wave.OddImaginary;
        double oneSided = SingleVectors ? wave.Even : 0;
        return new Gradient(
            twice * (plus * cr - mixed * sr - oneSided * si),
            twice * (plus * ci - mixed * si + oneSided * sr),
            twice * (minus * sr - mixed * cr + oneSided * ci),
            twice * (minus * si - mixed * ci - oneSided * cr));
    }

    /// <summary>U_waves and its virial. The xz and yz components hold only where there are no images.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public EnergyTerm Energy(ReadOnlySpan<double> sums, double alpha)
    {
        double energy = 0;
        Tensor virial = default;
        for (int band = 0; band < Bands.Length; band++)
        {
            for (int normal = Bands[band].FirstNormal; normal < Bands[band].EndNormal; normal++)
            {
                ReadOnlySpan<double> line = sums[((Bands[band].FirstLine + normal - Bands[band].FirstNormal) * SumsPerLine)..];
                for (int quad = 0; quad < BandWidth; quad += 4)
                {
                    int plane = band * BandWidth + quad;
                    Gradient gradient = GradientOf(line[quad..], plane, normal);
                    Vector256<double> twice = TwiceWeights(plane, normal);
                    for (int lane = 0; lane < 4; lane++)
                    {
                        ReadOnlySpan<double> own = line[(quad + lane)..];
                        double cr = own[0], ci = own[BandWidth], sr = own[2 * BandWidth], si = own[3 * BandWidth];
                        double term = (gradient.CosReal[lane] * cr + gradient.CosImaginary[lane] * ci
                            + gradient.SinReal[lane] * sr + gradient.SinImaginary[lane] * si) / 2;
                        // Shear sees only the difference between +k and −k.
                        double odd = SingleVectors ? term : twice[lane] * Normal[normal].Even * (ci * sr - cr * si);
                        double x = Math.Tau * Plane[plane + lane].N / Periods.X;
                        double y = Math.Tau * Plane[plane + lane].M / Periods.Y;
                        double z = Normal[normal].K;
                        double strain = -2 / (planeSquared[plane + lane] + z * z) - 0.5 / (alpha * alpha);
                        energy += term;
                        virial +=
                            strain * new Tensor(term * x * x, term * y * y, term * z * z, term * x * y, odd * x * z, odd * y * z);
                    }
                }
            }
        }

        return new EnergyTerm(energy, virial + new Tensor(energy, energy, energy));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> TwiceWeights(int plane, int normal)
    {
        double k = Normal[normal].K;
        Vector256<double> twice = 2 * normalWeights[normal] * Vector256.Create(planeWeights, plane)
            / (Vector256.Create(planeSquared, plane) + Vector256.Create(k * k));
        double pairedLane = normal % BandWidth - plane % BandWidth;
        return SingleVectors ? twice & Vector256.Equals(Vector256<double>.Indices, Vector256.Create(pairedLane)) : twice;
    }

    /// <summary>Up to sixteen plane waves, their range of normal waves, and where their lines of sums start.</summary>
    internal readonly record struct Band(int PlaneCount, int FirstNormal, int EndNormal, int FirstLine);

    internal readonly record struct Gradient(
        Vector256<double> CosReal, Vector256<double> CosImaginary, Vector256<double> SinReal, Vector256<double> SinImaginary);
}
