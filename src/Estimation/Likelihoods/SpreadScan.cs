namespace CrWorkbench.Estimation;

/// <summary>
/// Looks for other maxima of an objective whose last parameter is the spread of animals' effects. Far out along a flat profile of
/// N, both no spread and a wide one can be maxima, and a search that takes the lower one ends the interval too soon.
/// </summary>
/// <param name="BeyondUnseen">The number unseen above which to look.</param>
/// <param name="Spreads">Those to start from, in ascending order.</param>
internal sealed record SpreadScan(double BeyondUnseen, double[] Spreads)
{
    // Once the log-likelihood has fallen this far, wider spreads are not tried. On simulated sparse surveys, a limit
    // of 3 lost a maximum beyond a valley, and this one lost none.
    private const double DeepestValley = 8;

    /// <summary>The highest of a maximum at a position log(1 + f0) and those that the scan finds there.</summary>
    public Maximum Improve(IObjective objective, double position, Maximum best, CancellationToken cancellation)
    {
        if (best.IsLarge || !(position > Special.Log1p(BeyondUnseen)))
        {
            return best;
        }

        // The other parameters are fitted to each spread first, or the search would mend their misfit by giving up the spread.
        var held = new LastParameterHeld(objective);
        var others = best.Point[..^1];
        foreach (var spread in Spreads)
        {
            held.Value = spread;
            var fitted = Newton.Improve(held, others.AsSpan(), cancellation);
            if (spread > Math.Abs(best.Point[^1]) && fitted.Value < best.Value - DeepestValley)
            {
                break;
            }

            var rival = Newton.Approach(objective, [.. fitted.Point, spread], cancellation);
            (others, best) = (fitted.IsProper ? fitted.Point : others, rival.Beats(best) ? rival : best);
        }

        return best;
    }
}
