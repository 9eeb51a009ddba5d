using MathNet.Numerics;

namespace CrWorkbench.Estimation;

/// <summary>
/// The likelihood that contains N, built on a conditional one. The unseen animals' covariates follow a distribution on the
/// seen values that is maximised out (the empirical likelihood of Liu, Li and Qin 2017, Biometrika 104); without covariates
/// this is the ordinary multinomial likelihood. That maximum has a dual form with a single unknown, the tilt t:
/// log N!/f0! + f0 log f0 + n log n - N log N + min over t of [sum of log P(data) - log(1 - q exp t), less f0 t].
/// </summary>
internal sealed class FullLikelihood(IConditionalLikelihood conditional) : ISparseObjective
{
    private const double FewestUnseen = 1e-9;

    private readonly ClassHazards table = ClassHazards.Of(conditional);
    private readonly double[] shares = new double[conditional.Classes.Count];
    private readonly double[] coupling = new double[conditional.Dimension];
    private double unseen;

    public int Dimension => conditional.Dimension;

    public Sparsity? Sparsity => (conditional as ISparseObjective)?.Sparsity;

    /// <summary>The tilt at the last point of a profile.</summary>
    public double LastTilt { get; private set; }

    /// <summary>The profile log-likelihood of the number unseen. Each point starts its search from the one before.</summary>
    public Func<double, ProfilePoint> Profile(ReadOnlySpan<double> start, CancellationToken cancellation) =>
        Profile([start.ToArray()], null, cancellation);

    /// <summary>
    /// The same for a likelihood with several maxima, whose every point is also tried from each start after the first.
    /// </summary>
    public Func<double, ProfilePoint> Profile(IReadOnlyList<double[]> starts, SpreadScan? scan, CancellationToken cancellation)
    {
        var search = new WarmSearch(this, starts, cancellation) { Scan = scan };
        return Profile(position =>
        {
            var maximum = search.Maximise(position);
            return (maximum.Point, maximum.Value);
        });
    }

    /// <summary>The same with a search of the caller's own, which maximises this objective at a position log(1 + f0).</summary>
    public Func<double, ProfilePoint> Profile(Func<double, (ImmutableArray<double> Point, double Value)> maximise)
    {
        var seen = (double)conditional.Classes.Survey.Observed;
        return f0 =>
        {
            unseen = Math.Max(f0, FewestUnseen);
            var maximum = maximise(Special.Log1p(unseen));
            table.Find(maximum.Point.AsSpan(), withGradients: false);
            LastTilt = Tilt();
            var logShareUnseen = -Special.Log1p(seen / unseen);
            return new ProfilePoint(
                maximum.Value
                    + LogFallingFactorial(unseen, seen)
                    + (unseen * logShareUnseen)
                    - (seen * Special.Log1p(unseen / seen)),
                SpecialFunctions.DiGamma(seen + unseen + 1) - SpecialFunctions.DiGamma(unseen + 1) + logShareUnseen - LastTilt
            );
        };
    }

    /// <summary>log((f0 + n)! / f0!), without the cancellation that two log-gammas suffer when f0 is huge.</summary>
    public static double LogFallingFactorial(double unseen, double seen)
    {
        if (unseen < 1e4)
        {
            return SpecialFunctions.GammaLn(unseen + seen + 1) - SpecialFunctions.GammaLn(unseen + 1);
        }

        // The difference of two Stirling series.
        var total = unseen + seen;
        return (seen * (Math.Log(total) - 1))
            + ((unseen + 0.5) * Special.Log1p(seen / unseen))
            + (((1 / total) - (1 / unseen)) / 12);
    }

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information)
    {
        if (!table.Find(point, withGradients: !information.IsEmpty))
        {
            return double.NaN;
        }

        var tilt = Tilt();
        var value = conditional.EvaluateTilted(point, tilt, gradient, information) - (unseen * tilt);
        if (!information.IsEmpty)
        {
            // The tilt moves with the parameters, which adds a term of rank one.
            Array.Clear(coupling);
            var curvature = 0.0;
            for (var i = 0; i < shares.Length; i++)
            {
                var odds = 1 / Special.Expm1(table.Values[i] - tilt);
                var weight = conditional.Classes.Frequencies[i] * odds * (1 + odds);
                curvature += weight;
                table.AddGradient(i, weight, coupling);
            }

            Symmetric.AddOuter(information, Symmetric.PackingOf(this, information), 1 / curvature, coupling);
        }

        return value;
    }

    // Solves sum of f / (exp(hazard - tilt) - 1) = f0. Newton's method on the reciprocal of the sum, in
    // g = exp(least - tilt) - 1, rises to the root without passing it, because that reciprocal is concave.
    private double Tilt()
    {
        var frequencies = conditional.Classes.Frequencies;
        var hazards = table.Values;
        var least = hazards.Min();
        var gap = frequencies[Math.Max(0, Array.IndexOf(hazards, least))] / unseen;
        for (var i = 0; i < shares.Length; i++)
        {
            shares[i] = Math.Exp(least - hazards[i]);
        }

        for (var iteration = 0; iteration < 100; iteration++)
        {
            double sum = 0,
                slope = 0;
            for (var i = 0; i < shares.Length; i++)
            {
                var reciprocal = 1 / (gap + (1 - shares[i]));
                sum += frequencies[i] * shares[i] * reciprocal;
                slope += frequencies[i] * shares[i] * reciprocal * reciprocal;
            }

            var step = sum * ((sum / unseen) - 1) / slope;
            gap += step;
            if (!(step > 1e-13 * gap))
            {
                break;
            }
        }

        return least - Special.Log1p(gap);
    }
}
