namespace CrWorkbench.Classical;

/// <summary>
/// The conditional fit of a design without individual effects: a start for every richer fit, and a diagnosis of the data.
/// </summary>
internal sealed class Baseline
{
    private readonly CaptureDesign design;
    private readonly double[] moderate;

    public Baseline(CaptureDesign design, CancellationToken cancellation)
    {
        (this.design, Likelihood, moderate) = (design, new HistoriesLikelihood(design), design.Start());
        Maximum = Newton.Maximise(Likelihood, moderate, cancellation);
    }

    public HistoriesLikelihood Likelihood { get; }

    public Maximum Maximum { get; }

    /// <summary>The fitted coefficients, or moderate ones if any has run to infinity.</summary>
    public double[] Start => Maximum.IsProper ? [.. Maximum.Point] : moderate;

    /// <summary>The result without any costly part.</summary>
    public FitResult Result => field ??= Describe(new ModelSpec(), new FitContext { Detail = FitDetail.Estimates });

    public FitResult Describe(ModelSpec spec, FitContext context) =>
        ConditionalFit.Result(design, Likelihood, Maximum, moderate, spec, context);
}
