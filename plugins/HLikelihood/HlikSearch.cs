namespace CrWorkbench.HLikelihood;

/// <summary>
/// The maximum of the adjusted profile h-likelihood. At sigma = 0 that is the likelihood of <c>huggins</c>, whose fit is both the
/// start of the search and the answer when no positive sigma does better.
/// </summary>
internal sealed class HlikSearch
{
    // A search that gains less than this, or ends at a smaller sigma, has found sigma = 0.
    private const double LeastGain = 1e-9;
    private const double LeastSigma = 1e-4;

    private static readonly double[] StartingSigmas = [0.6, 0.2, 1.2];

    public HlikSearch(CaptureDesign design, CancellationToken cancellation)
    {
        (Design, Solver, Homogeneous, Start) =
            (design, new EffectSolver(design), new HistoriesLikelihood(design), design.SettledStart());
        Maximum = AtZero = Newton.Maximise(Homogeneous, Start, cancellation);
        if (design.LeavesFirstCapturesFree())
        {
            return;
        }

        Start = AtZero.IsProper ? [.. AtZero.Point] : Start;
        var best = Climb(cancellation);
        if (best.Beats(AtZero, LeastGain) && Math.Abs(best.Point[^1]) > LeastSigma)
        {
            (Maximum, Sigma) = (best, Math.Abs(best.Point[^1]));
        }
    }

    public CaptureDesign Design { get; }

    public EffectSolver Solver { get; }

    public HistoriesLikelihood Homogeneous { get; }

    /// <summary>Moderate coefficients, even when the maximum is at infinity.</summary>
    public double[] Start { get; }

    /// <summary>The maximum with sigma held at 0.</summary>
    public Maximum AtZero { get; }

    /// <summary>The maximum, whose first parameters are the design's coefficients.</summary>
    public Maximum Maximum { get; }

    /// <summary>The estimate of sigma; exactly 0 at the boundary.</summary>
    public double Sigma { get; }

    // Where w can be negative the adjustment has poles at large sigma. A search that runs into one is begun again elsewhere.
    private Maximum Climb(CancellationToken cancellation)
    {
        var profile = new AdjustedProfile(Design, Solver);
        for (var attempt = 0; ; attempt++)
        {
            Solver.Reset();
            var maximum = Newton.Maximise(profile, [.. Start, StartingSigmas[attempt]], cancellation);
            if (maximum.Reason == StopReason.Converged || attempt == StartingSigmas.Length - 1)
            {
                return maximum;
            }
        }
    }
}
