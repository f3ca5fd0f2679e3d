using System.Numerics;
using System.Runtime.CompilerServices;
using Rbe2d.Core.Simd;

namespace Rbe2d.Core.Electrostatics.Waves;

/// <summary>
/// The two matrix products of the wave sum, for a block of atoms small enough to stay in cache. They pair the plane waves
/// exp(ih·r) with rows that hold q times functions of z, two functions to a line as in <see cref="WaveSet"/>. The plane waves'
/// sines are computed anew for the second product, which costs less than keeping them in memory.
/// </summary>
internal sealed unsafe class WaveProducts<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int Block = 128;

    /// <summary>
    /// A line's coefficients are eight runs: the potential's Re and Im for each function, then those of the z force.
    /// </summary>
    public const int CoefficientsPerLine = 8 * Band;

    /// <summary>The two rows of a line. The extra cache line spreads rows over cache sets.</summary>
    public const int RowPair = 2 * Block + 16;

    private const int Band = WaveSet.BandWidth;

    private readonly AlignedBuffer<T> inputs = new(2 * Block), results = new(3 * Block),
        rows = new(), planeNumbers = new(), coefficients = new();
    private readonly AlignedBuffer<TLanes> planePhases = new(2 * Block), partialSums = new(8);
    private readonly Harmonics<TLanes, T> harmonics = new();

    /// <summary>To fill: the block's x and then its y, encoded by <see cref="Turns"/>.</summary>
    public T* Inputs => inputs.Pointer;

    /// <summary>To fill, up to a multiple of two registers of atoms.</summary>
    public T* Rows => rows.Pointer;

    /// <summary>The block's forces along x, y and z.</summary>
    public T* Results => results.Pointer;

    /// <summary>Those of the set's own lines, whose functions are cos kz and sin kz.</summary>
    public T* Coefficients => coefficients.Pointer;

    /// <summary>Stores four runs for each band: the encoded wave numbers along x and y, then hx and hy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare(WaveSet waves, int rowPairs)
    {
        rows.Reserve((long)rowPairs * RowPair);
        harmonics.Prepare(waves.Plane);
        planeNumbers.Reserve(4L * waves.Plane.Length);
        double unitX = Math.Tau / waves.Periods.X, unitY = Math.Tau / waves.Periods.Y;
        for (int k = 0; k < waves.Plane.Length; k++)
        {
            T* slot = planeNumbers.Pointer + 4 * Band * (k / Band) + k % Band;
            Turns.StoreWaveNumber(slot, waves.Plane[k].N);
            Turns.StoreWaveNumber(slot + Band, waves.Plane[k].M);
            (slot[2 * Band], slot[3 * Band]) =
                (T.CreateTruncating(unitX * waves.Plane[k].N), T.CreateTruncating(unitY * waves.Plane[k].M));
        }
    }

    /// <param name="potentialForSlope">
    /// Puts the potential where minus its slope along z belongs, so that it comes out as the z force.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LoadCoefficients(WaveSet waves, ReadOnlySpan<double> sums, bool potentialForSlope)
    {
        coefficients.Reserve((long)waves.LineCount * CoefficientsPerLine);
        for (int band = 0, line = 0; band < waves.Bands.Length; band++)
        {
            for (int normal = waves.Bands[band].FirstNormal; normal < waves.Bands[band].EndNormal; normal++, line++)
            {
                double k = waves.Normal[normal].K;
                for (int lane = 0; lane < Band; lane += Quad.Size)
                {
                    WaveSet.Gradient gradient =
                        waves.GradientOf(sums[(line * WaveSet.SumsPerLine + lane)..], band * Band + lane, normal);
                    T* target = coefficients.Pointer + (nint)line * CoefficientsPerLine + lane;
                    Quad.Store(target, gradient.CosReal);
                    Quad.Store(target + Band, gradient.CosImaginary);
                    Quad.Store(target + 2 * Band, gradient.SinReal);
                    Quad.Store(target + 3 * Band, gradient.SinImaginary);
                    Quad.Store(target + 4 * Band, potentialForSlope ? gradient.CosReal : -k * gradient.SinReal);
                    Quad.Store(target + 5 * Band, potentialForSlope ? gradient.CosImaginary : -k * gradient.SinImaginary);
                    Quad.Store(target + 6 * Band, potentialForSlope ? gradient.SinReal : k * gradient.CosReal);
                    Quad.Store(target + 7 * Band, potentialForSlope ? gradient.SinImaginary : k * gradient.CosImaginary);
                }
            }
        }
    }

    /// <summary>Adds the block's atoms to the sums of the bands, each with its range of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accumulate(WaveSet.Band[] bands, int count, double* sums)
    {
        for (int index = 0; index < bands.Length; index++)
        {
            WaveSet.Band band = bands[index];
            for (int lane = 0; lane < band.PlaneCount; lane += TLanes.Count)
            {
                TabulatePlaneWaves(planeNumbers.Pointer + 4 * Band * index + lane, count);
                double* line = sums + (nint)band.FirstLine * WaveSet.SumsPerLine + lane;
                for (nint pair = band.FirstNormal; pair < band.EndNormal; pair += 2, line += 2 * WaveSet.SumsPerLine)
                {
                    SumTwoLines(rows.Pointer + pair * RowPair, count, line);
                }
            }
        }
    }

    /// <summary>Sets <see cref="Results"/> from the coefficients of the bands' lines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(WaveSet.Band[] bands, int count, T* lines)
    {
        results.Span[..(3 * Block)].Clear();
        for (int atom = 0; atom < count; atom += 2 * TLanes.Count)
        {
            if (harmonics.IsWorthwhile)
            {
                harmonics.Fill(inputs.Pointer + atom, inputs.Pointer + Block + atom);
            }

            for (int index = 0; index < bands.Length; index++)
            {
                WaveSet.Band band = bands[index];
                T* firstRow = rows.Pointer + (nint)band.FirstNormal * RowPair;
                T* endRow = rows.Pointer + (nint)band.EndNormal * RowPair;
                EvaluateBand(index, band.PlaneCount, firstRow, endRow, lines + (nint)band.FirstLine * CoefficientsPerLine, atom);
            }
        }
    }

    /// <summary>cos h·r and sin h·r for each atom, with a wave in each lane. The sums over atoms then need no shuffle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TabulatePlaneWaves(T* numbers, int count)
    {
        TLanes n = TLanes.Load(numbers), m = TLanes.Load(numbers + Band);
        T* sinCos = SinCos<TLanes, T>.Coefficients, phases = (T*)planePhases.Pointer;
        for (T* x = inputs.Pointer, end = x + count; x < end; x++, phases += 2 * TLanes.Count)
        {
            SinCos<TLanes, T>.Of(
                TLanes.Phase(n, TLanes.All(*x), m, TLanes.All(x[Block])), sinCos, out TLanes sine, out TLanes cosine);
            TLanes.Store(phases, cosine);
            TLanes.Store(phases + TLanes.Count, sine);
        }
    }

    /// <summary>Eight independent sums are what it takes to keep two multiply-add units busy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumTwoLines(T* row, int count, double* line)
    {
        TLanes cr = default, ci = default, sr = default, si = default,
            nextCr = default, nextCi = default, nextSr = default, nextSi = default;
        for (TLanes* phase = planePhases.Pointer, end = phase + 2 * count; phase < end; phase += 2, row++)
        {
            TLanes real = phase[0], imaginary = phase[1];
            AddScaled(ref cr, ref ci, real, imaginary, row);
            AddScaled(ref sr, ref si, real, imaginary, row + Block);
            AddScaled(ref nextCr, ref nextCi, real, imaginary, row + RowPair);
            AddScaled(ref nextSr, ref nextSi, real, imaginary, row + RowPair + Block);
        }

        TLanes* sums = partialSums.Pointer;
        (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]) =
            (cr, ci, sr, si, nextCr, nextCi, nextSr, nextSi);
        for (int run = 0; run < 8; run++)
        {
            Quad.AddTo(line + run * Band, (T*)(sums + run), TLanes.Count);
        }
    }

    /// <summary>One band's forces on two registers of atoms, which share each coefficient that is loaded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EvaluateBand(int band, int planeCount, T* firstRow, T* endRow, T* firstLine, int atom)
    {
        T* input = inputs.Pointer + atom, result = results.Pointer + atom, sinCos = SinCos<TLanes, T>.Coefficients;
        T* numbers = planeNumbers.Pointer + 4 * Band * band;
        TLanes* table = harmonics.IsWorthwhile ? harmonics.Table : null;
        (int X, int Y)* places = harmonics.Places + Band * band;
        for (nint wave = 0; wave < planeCount; wave++)
        {
            // The potential and its slope along z, as the coefficients of cos h·r and sin h·r, for registers A and B.
            TLanes realA = default, realB = default, imaginaryA = default, imaginaryB = default;
            TLanes slopeRealA = default, slopeRealB = default, slopeImaginaryA = default, slopeImaginaryB = default;
            for (T* row = firstRow + atom, line = firstLine + wave; row < endRow; row += RowPair, line += CoefficientsPerLine)
            {
                TLanes a = TLanes.Load(row), b = TLanes.Load(row + TLanes.Count);
                AddScaled(ref realA, ref realB, a, b, line);
                AddScaled(ref imaginaryA, ref imaginaryB, a, b, line + Band);
                AddScaled(ref slopeRealA, ref slopeRealB, a, b, line + 4 * Band);
                AddScaled(ref slopeImaginaryA, ref slopeImaginaryB, a, b, line + 5 * Band);
                a = TLanes.Load(row + Block);
                b = TLanes.Load(row + Block + TLanes.Count);
                AddScaled(ref realA, ref realB, a, b, line + 2 * Band);
                AddScaled(ref imaginaryA, ref imaginaryB, a, b, line + 3 * Band);
                AddScaled(ref slopeRealA, ref slopeRealB, a, b, line + 6 * Band);
                AddScaled(ref slopeImaginaryA, ref slopeImaginaryB, a, b, line + 7 * Band);
            }

            TLanes sine, cosine;
            if (table != null)
            {
                TLanes* x = table + places[wave].X, y = table + places[wave].Y;
                Multiply(x, y, out sine, out cosine);
                AddWaveForce(numbers + wave, result, sine, cosine, realA, imaginaryA, slopeRealA, slopeImaginaryA);
                Multiply(x + 2, y + 2, out sine, out cosine);
            }
            else
            {
                SinCos<TLanes, T>.Of(PhaseOf(numbers + wave, input), sinCos, out sine, out cosine);
                AddWaveForce(numbers + wave, result, sine, cosine, realA, imaginaryA, slopeRealA, slopeImaginaryA);
                SinCos<TLanes, T>.Of(PhaseOf(numbers + wave, input + TLanes.Count), sinCos, out sine, out cosine);
            }

            AddWaveForce(numbers + wave, result + TLanes.Count, sine, cosine, realB, imaginaryB, slopeRealB, slopeImaginaryB);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(ref TLanes sumA, ref TLanes sumB, TLanes a, TLanes b, T* factor)
    {
        TLanes scale = TLanes.All(*factor);
        sumA = TLanes.MultiplyAdd(a, scale, sumA);
        sumB = TLanes.MultiplyAdd(b, scale, sumB);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes PhaseOf(T* wave, T* input) =>
        TLanes.Phase(TLanes.All(wave[0]), TLanes.Load(input), TLanes.All(wave[Band]), TLanes.Load(input + Block));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Multiply(TLanes* x, TLanes* y, out TLanes sine, out TLanes cosine)
    {
        cosine = TLanes.MultiplySubtractFrom(x[1], y[1], x[0] * y[0]);
        sine = TLanes.MultiplyAdd(x[1], y[0], x[0] * y[1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddWaveForce(
        T* wave, T* result, TLanes sine, TLanes cosine, TLanes real, TLanes imaginary, TLanes slopeReal, TLanes slopeImaginary)
    {
        TLanes along = TLanes.MultiplySubtractFrom(cosine, imaginary, sine * real);
        TLanes.Store(result, TLanes.MultiplyAdd(along, TLanes.All(wave[2 * Band]), TLanes.Load(result)));
        TLanes.Store(result + Block, TLanes.MultiplyAdd(along, TLanes.All(wave[3 * Band]), TLanes.Load(result + Block)));
        TLanes.Store(
            result + 2 * Block, TLanes.Load(result + 2 * Block) + TLanes.MultiplyAdd(cosine, slopeReal, sine * slopeImaginary));
    }
}
