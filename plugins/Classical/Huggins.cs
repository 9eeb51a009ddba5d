namespace CrWorkbench.Classical;

/// <summary>The conditional likelihood of Huggins (1989) and Alho (1990), with the Horvitz-Thompson estimate of abundance.</summary>
internal sealed class Huggins : IModel, ISimulatingModel
{
    public ModelInfo Info { get; } = new("huggins", "Conditional likelihood with time, behaviour and covariates.", SurveyViews.Counts)
    {
        Citation = "Huggins, R. M. (1989). On the statistical analysis of capture experiments. Biometrika 76, 133-140.",
        Terms = TermKinds.Time | TermKinds.Trend | TermKinds.Behaviour | TermKinds.Covariates | TermKinds.Interactions | TermKinds.Offsets,
        Features = ModelFeatures.Groups | ModelFeatures.Losses | ModelFeatures.UnsampledOccasions,
        Options = [ConditionalFit.IntervalOption],
        Examples = ["""Fit(Sample("mice"), "huggins", "~ behaviour + sex + weight")"""],
    };

    public FitResult Fit(Survey survey, ModelSpec spec, FitContext context)
    {
        var design = CaptureDesign.Build(survey, spec);
        var likelihood = new HistoriesLikelihood(design);
        var start = design.Start();
        var maximum = Newton.Maximise(likelihood, start, context.Cancellation);
        var result = ConditionalFit.Result(design, likelihood, maximum, start, spec, context);
        return result.IsWithheld || context.Detail != FitDetail.Full ? result : result with
        {
            Probabilities = CaptureProbabilities.Table(design.Matrix, maximum, spec.Level),
            Curves = result.Curves.AddRange(CaptureProbabilities.Curves(design.Matrix, maximum, spec.Level)),
            ExpectedFrequencies = CaptureCounts.Expected(design, maximum.Point.AsSpan()),
        };
    }

    public Func<Random, Survey> Simulator(Survey survey, ModelSpec spec, FitResult fit)
    {
        var design = CaptureDesign.Build(survey, spec);
        var likelihood = new HistoriesLikelihood(design);
        var coefficients = Newton.Maximise(likelihood, design.Start()).Point.AsSpan();
        return new HistorySimulator(design, coefficients, ConditionalFit.Sum(likelihood, coefficients).Weights).Draw;
    }
}
