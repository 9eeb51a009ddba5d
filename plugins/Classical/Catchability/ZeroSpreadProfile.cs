namespace CrWorkbench.Classical;

/// <summary>
/// The profile of N under a family whose spread was estimated at 0. Wherever the best spread is still 0, it is the profile of the
/// model without effects, which needs no integral. One slope of the family's likelihood shows whether that is so.
/// </summary>
internal sealed class ZeroSpreadProfile
{
    // The slope at 0 itself is always 0, so it is taken at this share of the spread from which a search would start.
    private const double ProbeShare = 0.02;

    private readonly EffectsLikelihood family;
    private readonly FullLikelihood plain;
    private readonly Func<double, ProfilePoint> withoutSpread;
    private readonly double[] start;
    private readonly SpreadScan scan;
    private readonly CancellationToken cancellation;
    private Maximum? lastPlain;
    private Func<double, ProfilePoint>? withSpread;

    // A larger population calls for a larger spread, so beyond this number unseen the plain model is not worth trying.
    private double spreadsFrom;

    /// <param name="family">The likelihood with effects, whose last parameter is the spread.</param>
    /// <param name="baseline">The same without them.</param>
    /// <param name="start">The fitted coefficients, and then a small spread.</param>
    /// <param name="scan">Where a slope is not enough to go by.</param>
    /// <param name="cancellation">Stops the searches.</param>
    public ZeroSpreadProfile(
        EffectsLikelihood family,
        IConditionalLikelihood baseline,
        double[] start,
        SpreadScan scan,
        CancellationToken cancellation)
    {
        (this.family, this.start, this.scan, this.cancellation) = (family, start, scan, cancellation);
        (plain, spreadsFrom) = (new FullLikelihood(baseline), scan.BeyondUnseen);
        var search = new WarmSearch(plain, [start[..^1]], cancellation);
        withoutSpread = plain.Profile(position =>
        {
            lastPlain = search.Maximise(position);
            return (lastPlain.Point, lastPlain.Value);
        });
    }

    public ProfilePoint At(double unseen)
    {
        if (unseen < spreadsFrom)
        {
            var point = withoutSpread(unseen);
            if (lastPlain is { IsProper: true } && SlopeInSpread(lastPlain) <= 0)
            {
                return point;
            }

            spreadsFrom = unseen;
        }

        withSpread ??= new FullLikelihood(family).Profile(
            [lastPlain is { IsProper: true } ? [.. lastPlain.Point, start[^1]] : start], scan, cancellation);
        return withSpread(unseen);
    }

    private double SlopeInSpread(Maximum maximum)
    {
        var gradient = new double[family.Dimension];
        var value = family.EvaluateTilted([.. maximum.Point, ProbeShare * start[^1]], plain.LastTilt, gradient, []);
        return double.IsFinite(value) ? gradient[^1] : double.NaN;
    }
}
