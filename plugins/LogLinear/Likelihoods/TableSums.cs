using System.Numerics;

namespace CrWorkbench.LogLinear;

/// <summary>
/// Sums over the whole table, without a design matrix. The product of two effects of lists is the effect of their union, so one
/// sum over supersets holds every mean and every product.
/// </summary>
internal sealed class TableSums(Design design) : IHistorySums
{
    // The log of a weight that counts as none, and keeps the vector exponential on its fast path.
    private const double Negligible = -600;

    private readonly int size = 1 << design.Table.Lists;
    private readonly int[] masks = Array.ConvertAll(design.Effects[..design.ListEffects], effect => effect.Mask);
    private readonly double[] weights = GC.AllocateUninitializedArray<double>(Vectors.Pad(1 << design.Table.Lists));
    private readonly double[] sums = GC.AllocateUninitializedArray<double>(1 << design.Table.Lists);
    private double total;

    public double Moments(int stratum, ReadOnlySpan<double> coefficients, Span<double> means, Span<double> products)
    {
        var largest = Weigh(stratum, coefficients);
        weights.AsSpan(0, size).CopyTo(sums);
        Subsets.SumOverSupersets(sums);
        total = sums[0];
        var share = 1 / total;
        for (var e = 0; e < masks.Length; e++)
        {
            var row = products.Slice(e * means.Length, e + 1);
            var mask = masks[e];
            means[e] = sums[mask] * share;
            for (var other = 0; other < row.Length; other++)
            {
                row[other] = sums[mask | masks[other]] * share;
            }
        }

        if (masks.Length < means.Length)
        {
            CaptureMoments.Fill(design, CaptureShares(), means, products);
            FillMixedProducts(products);
        }

        return largest + Math.Log(total);
    }

    public double[] CaptureShares()
    {
        var shares = new double[design.Table.Lists + 1];
        for (var mask = 1; mask < size; mask++)
        {
            shares[int.PopCount(mask)] += weights[mask];
        }

        return Array.ConvertAll(shares, share => share / total);
    }

    public HistorySampler Sampler()
    {
        var chances = weights[..size];
        return (random, animals, take) =>
        {
            var counts = Draws.Multinomial(random, animals, chances);
            foreach (var mask in Enumerable.Range(1, size - 1).Where(mask => counts[mask] > 0))
            {
                take([.. Enumerable.Range(0, design.Table.Lists).Select(t => (Encounter)((mask >> t) & 1))], counts[mask]);
            }
        };
    }

    // Sets each cell's weight relative to the heaviest, whose log it returns.
    private double Weigh(int stratum, ReadOnlySpan<double> coefficients)
    {
        design.Predict(coefficients, weights.AsSpan(0, size));
        weights.AsSpan(size).Fill(double.MinValue);
        weights[0] = double.MinValue;
        var empty = design.Empty.Cells is { } cells ? cells.AsSpan(stratum * size, size) : [];
        for (var mask = 0; mask < empty.Length; mask++)
        {
            weights[mask] = empty[mask] ? double.MinValue : weights[mask];
        }

        var lanes = Vectors.Lanes(weights);
        var peaks = lanes[0];
        foreach (var lane in lanes)
        {
            peaks = Vector.MaxNative(peaks, lane);
        }

        var largest = peaks[0];
        for (var i = 1; i < Vector<double>.Count; i++)
        {
            largest = Math.Max(largest, peaks[i]);
        }

        foreach (ref var lane in lanes)
        {
            lane = Vector.Exp(Vector.MaxNative(lane - new Vector<double>(largest), new Vector<double>(Negligible)));
        }

        return largest;
    }

    private void FillMixedProducts(Span<double> products)
    {
        for (var e = masks.Length; e < design.Effects.Length; e++)
        {
            var shape = design.Effects[e].ByCaptures!;
            for (var mask = 0; mask < size; mask++)
            {
                sums[mask] = weights[mask] * shape[int.PopCount(mask)];
            }

            Subsets.SumOverSupersets(sums);
            for (var other = 0; other < masks.Length; other++)
            {
                products[(e * design.Effects.Length) + other] = sums[masks[other]] / total;
            }
        }
    }
}
