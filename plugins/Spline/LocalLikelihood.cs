using System.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace CrWorkbench.Spline;

/// <summary>
/// The histories likelihood of the animals near one value of x, weighted by the biweight kernel, with a polynomial in their
/// distance from that value as the logit. The first parameter is the logit there. An instance belongs to one thread.
/// </summary>
internal sealed class LocalLikelihood(SortedAnimals animals, double bandwidth, int degree) : IObjective
{
    private readonly double[] distances = new double[animals.Capacity];
    private readonly double[] kernel = new double[animals.Capacity];
    private readonly double[] logits = new double[animals.Capacity];
    private int length;

    /// <summary>The number of coefficients, which is less than usual in a window with too few distinct values.</summary>
    public int Dimension { get; private set; }

    /// <summary>The window's first class.</summary>
    public int First { get; private set; }

    /// <summary>The window's number of classes.</summary>
    public int Count { get; private set; }

    /// <summary>Moves the window.</summary>
    public void CentreOn(double x)
    {
        (First, Count) = animals.Within(x, bandwidth);
        length = Vectors.Pad(Count);
        var values = animals.X.AsSpan(First, Count);
        Dimension = Math.Min(degree, animals.Rank[First + Count - 1] - animals.Rank[First]) + 1;

        // Distances are in units of the farthest, so that the coefficients are of like size whatever the bandwidth.
        var reach = Math.Max(x - values[0], values[^1] - x);
        var (perReach, perBandwidth) = (reach > 0 ? 1 / reach : 0, 1 / bandwidth);
        for (var i = 0; i < values.Length; i++)
        {
            var gap = values[i] - x;
            var root = 1 - (gap * perBandwidth * gap * perBandwidth);
            (distances[i], kernel[i]) = (gap * perReach, root * root);
        }

        distances.AsSpan(Count..length).Clear();
        kernel.AsSpan(Count..length).Clear();
    }

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information)
    {
        animals.Evaluate(First, Polynomial(point));
        Span<Lanes> scores = stackalloc Lanes[Dimension];
        Span<Lanes> moments = stackalloc Lanes[(2 * Dimension) - 1];
        var value = Lanes.Zero;
        for (var i = 0; i < length; i += Lanes.Count)
        {
            var (weight, distance) = (new Lanes(kernel, i) * new Lanes(animals.Frequencies, First + i), new Lanes(distances, i));
            value += weight * new Lanes(animals.LogLik, i);
            AddPowers(weight * new Lanes(animals.Score, i), distance, scores);
            AddPowers(weight * new Lanes(animals.Information, i), distance, moments);
        }

        for (var j = 0; j < gradient.Length; j++)
        {
            gradient[j] = Vector.Sum(scores[j]);
        }

        for (var at = 0; at < information.Length; at++)
        {
            information[at] = Vector.Sum(moments[(at / Dimension) + (at % Dimension)]);
        }

        return Vector.Sum(value);
    }

    /// <summary>
    /// For each class of the window, how far the fitted logit at the centre moves with one animal's score: its kernel weight
    /// times its row times the first row of the inverse information.
    /// </summary>
    public ReadOnlySpan<double> Influences(Maximum fit)
    {
        var influences = Polynomial(fit.Covariance.AsSpan(0, Dimension))[..Count];
        for (var i = 0; i < influences.Length; i++)
        {
            influences[i] *= kernel[i];
        }

        return influences;
    }

    private static void AddPowers(Lanes term, Lanes distance, Span<Lanes> sums)
    {
        for (var power = 0; power < sums.Length; power++, term *= distance)
        {
            sums[power] += term;
        }
    }

    private Span<double> Polynomial(ReadOnlySpan<double> coefficients)
    {
        for (var i = 0; i < length; i += Lanes.Count)
        {
            var (sum, distance) = (Lanes.Zero, new Lanes(distances, i));
            for (var j = coefficients.Length - 1; j >= 0; j--)
            {
                sum = (sum * distance) + new Lanes(coefficients[j]);
            }

            sum.CopyTo(logits, i);
        }

        return logits.AsSpan(0, length);
    }
}
