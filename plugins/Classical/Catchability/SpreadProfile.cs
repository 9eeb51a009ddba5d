namespace CrWorkbench.Classical;

/// <summary>
/// The profile interval of a spread, such as sigma, that is the last parameter of a likelihood which is even in it.
/// </summary>
/// <param name="objective">The likelihood.</param>
/// <param name="endless">A spread so large that it counts as infinite.</param>
/// <param name="cancellation">Stops the search.</param>
internal sealed class SpreadProfile(IObjective objective, double endless, CancellationToken cancellation)
{
    // A profile is of the excess over a number seen, for which this stands here.
    private const double Seen = 1;

    private readonly LastParameterHeld held = new(objective);

    /// <summary>From a maximum that has curvature in every direction.</summary>
    public (double Lower, double Upper) Around(Maximum peak, double level)
    {
        var (spread, along) = (Math.Abs(peak.Point[^1]), peak.CovarianceWith(held.Dimension));
        var (se, others) = (Math.Sqrt(along[^1]), peak.Point.AsSpan()[..^1].ToArray());

        // Near the peak, the best of the other parameters follow the spread along their regression on it.
        var search = new WarmSearch(held, [others], cancellation);
        var further = others.AsSpan().ToArray();
        Vectors.AddScaled(Math.Sign(peak.Point[^1]) / se, along, further);
        search.Know(spread, others);
        search.Know(spread + se, further);
        return Ends(new ProfileLikelihood(value => At(search, value), Seen, spread, peak.Value, se), level);
    }

    /// <summary>From a maximum that may have none, where the search must start from moderate values of the others.</summary>
    public (double Lower, double Upper) From(double spread, double se, double logLik, double[] others, double level)
    {
        var search = new WarmSearch(held, [others], cancellation);
        return Ends(new ProfileLikelihood(value => At(search, value), Seen, spread, logLik, se), level);
    }

    private static (double Lower, double Upper) Ends(ProfileLikelihood profile, double level)
    {
        var interval = profile.Interval(level);
        return (interval.Lower - Seen, interval.Upper - Seen);
    }

    private ProfilePoint At(WarmSearch search, double spread)
    {
        held.Value = Math.Min(spread, endless);
        var maximum = search.Maximise(held.Value);
        return new ProfilePoint(maximum.Value, held.SlopeAt(maximum.Point.AsSpan()));
    }
}
