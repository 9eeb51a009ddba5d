using MathNet.Numerics;

namespace CrWorkbench.LogLinear;

/// <summary>
/// Sums over histories without the table, for lists that do not interact. The sum over the histories with k captures is an
/// elementary symmetric polynomial of exp(b_t). It is held as the chance of k heads from coins with logits b_t less a centre,
/// which cannot overflow; and no step subtracts, so every sum keeps its digits. A call costs T^3 with time and T without.
/// </summary>
internal sealed class SymmetricSums : IHistorySums
{
    private const double Vanishing = 1e-305;

    private readonly Design design;
    private readonly int coins;
    private readonly int width;
    private readonly double[] heads;
    private readonly double[] tails;
    private readonly double[] logSums;
    private readonly double[] shares;

    // Row t: the distribution of heads among the coins before t; and the weight of all futures, given so many heads before t.
    private readonly double[] past;
    private readonly double[] future;
    private double[] joint;
    private double[] spare;

    public SymmetricSums(Design design)
    {
        (this.design, coins, width) = (design, design.ListEffects, design.Table.Lists + 1);
        (heads, tails) = (new double[coins], new double[coins]);
        (past, future) = (new double[(coins + 1) * width], new double[(coins + 1) * width]);
        (shares, joint, spare) = (new double[width], new double[width], new double[width]);
        logSums = [.. Enumerable.Range(0, width).Select(k => SpecialFunctions.BinomialLn(width - 1, k))];
    }

    public double Moments(int stratum, ReadOnlySpan<double> coefficients, Span<double> means, Span<double> products)
    {
        if (coins > 0)
        {
            Toss(stratum, coefficients[..coins]);
        }

        var logOdds = Share(coefficients);
        CaptureMoments.Fill(design, shares, means, products);
        LookAhead();
        for (var t = 0; t < coins; t++)
        {
            FillList(t, means, products);
        }

        return logOdds;
    }

    public double[] CaptureShares() => [.. shares];

    public HistorySampler Sampler()
    {
        var chances = new double[width - 1];
        Array.Fill(chances, coins == 0 ? 0.5 : 0);
        for (var t = 0; t < coins; t++)
        {
            chances[design.Effects[t].List] = heads[t];
        }

        return new ConditionalCoins(chances, CaptureShares()).Draw;
    }

    /// <summary>
    /// From the distribution of heads in <paramref name="before"/>, that after one more coin. It is one longer.
    /// </summary>
    internal static void AddCoin(ReadOnlySpan<double> before, double head, double tail, Span<double> after)
    {
        after[..(before.Length + 1)].Clear();
        Vectors.AddScaled(tail, before, after[..before.Length]);
        Vectors.AddScaled(head, before, after.Slice(1, before.Length));
    }

    private void Toss(int stratum, ReadOnlySpan<double> logits)
    {
        logits.CopyTo(spare);
        spare.AsSpan(0, coins).Sort();
        var centre = spare[coins / 2];
        var logNone = 0.0;
        past[0] = 1;
        for (var t = 0; t < coins; t++)
        {
            var empty = design.Empty.Lists?[(stratum * (width - 1)) + design.Effects[t].List] ?? false;
            var logit = empty ? double.NegativeInfinity : logits[t] - centre;
            (heads[t], tails[t]) = (Special.Logistic(logit), Special.Logistic(-logit));
            logNone -= Special.Softplus(logit);
            AddCoin(past.AsSpan(t * width, t + 1), heads[t], tails[t], past.AsSpan((t + 1) * width));
        }

        for (var k = 0; k < width; k++)
        {
            var chance = past[(coins * width) + k];
            logSums[k] = chance > Vanishing ? Math.Log(chance) - logNone + (k * centre) : double.NegativeInfinity;
        }
    }

    private double Share(ReadOnlySpan<double> coefficients)
    {
        var largest = double.NegativeInfinity;
        for (var k = 1; k < width; k++)
        {
            shares[k] = design.Empty.Captures?[k] ?? false ? double.NegativeInfinity : logSums[k] + design.Level(coefficients, k);
            largest = Math.Max(largest, shares[k]);
        }

        var total = 0.0;
        for (var k = 1; k < width; k++)
        {
            total += shares[k] = Math.Exp(shares[k] - largest);
        }

        for (var k = 1; k < width; k++)
        {
            shares[k] /= total;
        }

        return largest + Math.Log(total);
    }

    private void LookAhead()
    {
        for (var k = 1; k <= coins; k++)
        {
            future[(coins * width) + k] = shares[k] > 0 ? shares[k] / past[(coins * width) + k] : 0;
        }

        for (var t = coins - 1; t >= 0; t--)
        {
            var row = future.AsSpan(t * width, t + 1);
            row.Clear();
            Vectors.AddScaled(tails[t], future.AsSpan((t + 1) * width), row);
            Vectors.AddScaled(heads[t], future.AsSpan(((t + 1) * width) + 1), row);
        }
    }

    // Carries forward the distribution of the other heads, given one on this list.
    private void FillList(int list, Span<double> means, Span<double> products)
    {
        var size = means.Length;
        past.AsSpan(list * width, list + 1).CopyTo(joint);
        for (var t = list + 1; t < coins; t++)
        {
            var others = joint.AsSpan(0, t);
            products[(t * size) + list] = heads[list] * heads[t] * Vectors.Dot(others, future.AsSpan(((t + 1) * width) + 2));
            AddCoin(others, heads[t], tails[t], spare);
            (joint, spare) = (spare, joint);
        }

        var mean = 0.0;
        for (var k = 0; k < coins; k++)
        {
            mean += joint[k] *= heads[list] * future[(coins * width) + k + 1];
        }

        means[list] = products[(list * size) + list] = mean;
        for (var e = coins; e < size; e++)
        {
            products[(e * size) + list] = Vectors.Dot(joint.AsSpan(0, coins), design.Effects[e].ByCaptures.AsSpan(1));
        }
    }
}
