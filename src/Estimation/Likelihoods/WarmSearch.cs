namespace CrWorkbench.Estimation;

/// <summary>Maximises an objective again and again as it changes a little, as a profile needs, each time from the last maximum.</summary>
/// <param name="objective">What to maximise.</param>
/// <param name="starts">A moderate point to begin from and fall back on, then any rivals, which are tried every time.</param>
/// <param name="cancellation">Stops the search.</param>
internal sealed class WarmSearch(IObjective objective, IReadOnlyList<double[]> starts, CancellationToken cancellation)
{
    private double[] last = starts[0];

    public Maximum Maximise()
    {
        var best = Newton.Maximise(objective, last, cancellation);
        foreach (var start in starts.Skip(best.IsProper || last == starts[0] ? 1 : 0))
        {
            var rival = Newton.Maximise(objective, start, cancellation);
            best = rival.Beats(best) ? rival : best;
        }

        last = best.IsProper ? [.. best.Point] : last;
        return best;
    }
}
