namespace CrWorkbench.Estimation;

/// <summary>
/// Maximises an objective at one position after another along a profile, each time from the maxima found nearby.
/// </summary>
/// <param name="objective">What to maximise. The caller moves it to each position.</param>
/// <param name="starts">A moderate point to begin from and fall back on, then any rivals, which are tried every time.</param>
/// <param name="cancellation">Stops the search.</param>
internal sealed class WarmSearch(IObjective objective, IReadOnlyList<double[]> starts, CancellationToken cancellation)
{
    // A line is drawn only through maxima that are this far apart, as a share of the way still to go, and followed this far.
    private const double ShortestBase = 0.05;
    private const double LongestMove = 3;

    private readonly List<Known> found = [];

    // Some directions are flat all along the profile, as that of an occasion without captures is. A maximum with more than those
    // may be stuck at infinity, and is neither trusted nor started from. With rivals, any flat direction may be a lost class.
    private int fewestFlat = starts.Count > 1 ? 0 : int.MaxValue;

    /// <summary>Where else to look, when the last parameter is a spread.</summary>
    public SpreadScan? Scan { get; init; }

    /// <summary>Tells the search of a point that is at or very near the maximum for a position.</summary>
    public void Know(double position, double[] point)
    {
        fewestFlat = 0;
        found.Add(new Known(position, point));
    }

    public Maximum Maximise(double position)
    {
        var best = Newton.Approach(objective, found.Count == 0 ? starts[0] : Predict(position), cancellation);

        // A parameter that went to infinity at another position cannot come back by itself, although here it may belong within
        // bounds. Among many parameters, those are the levels without captures, which stay where they are.
        var mayBeStuck = !IsTrusted(best) || (best.FlatCount > 0 && !best.IsLarge);
        foreach (var start in starts.Skip(mayBeStuck && found.Count > 0 ? 0 : 1))
        {
            var rival = Newton.Approach(objective, start, cancellation);
            best = rival.Beats(best) ? rival : best;
        }

        best = Scan?.Improve(objective, position, best, cancellation) ?? best;
        if (IsTrusted(best))
        {
            if (best.FlatCount < fewestFlat)
            {
                fewestFlat = best.FlatCount;
                found.Clear();
            }

            found.Add(new Known(position, best.Point.AsSpan().ToArray()));
        }

        return best;
    }

    private bool IsTrusted(Maximum maximum) => maximum.Reason == StopReason.Converged && maximum.FlatCount <= fewestFlat;

    // A straight line through two maxima nearby, unless they may belong to different peaks or it leads far from both.
    private double[] Predict(double position)
    {
        var near = found.MinBy(known => Math.Abs(known.Position - position))!;
        var other = found
            .Where(known => Math.Abs(known.Position - near.Position) > ShortestBase * Math.Abs(position - near.Position))
            .MinBy(known => Math.Abs(known.Position - position));
        if (starts.Count > 1 || other is null)
        {
            return near.Point;
        }

        var share = (position - near.Position) / (other.Position - near.Position);
        var (gap, predicted) = (other.Point.AsSpan().ToArray(), near.Point.AsSpan().ToArray());
        Vectors.AddScaled(-1, near.Point, gap);
        Vectors.AddScaled(share, gap, predicted);
        return Math.Abs(share) * Vectors.LargestMagnitude(gap) < LongestMove ? predicted : near.Point;
    }

    private sealed record Known(double Position, double[] Point);
}
