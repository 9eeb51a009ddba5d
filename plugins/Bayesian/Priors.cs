namespace CrWorkbench.Bayesian;

/// <summary>
/// The priors of one fit. The coefficients' are independent normals on the design's own scale, where a numeric covariate counts
/// standard deviations from its mean, so that no result depends on its units.
/// </summary>
/// <param name="Means">Each coefficient's mean.</param>
/// <param name="Precisions">One over each coefficient's variance.</param>
/// <param name="SigmaShape">The shape of the inverse gamma prior of sigma squared.</param>
/// <param name="SigmaScale">Its scale.</param>
/// <param name="IsUniform">Whether every N is equally likely, rather than in proportion to 1/N.</param>
internal sealed record Priors(double[] Means, double[] Precisions, double SigmaShape, double SigmaScale, bool IsUniform)
{
    private const double DefaultVariance = 10;
    private const double Least = 1e-9;

    private static readonly ModelOption<double> Variance = ModelOption.Number(
        "variance", "The variance of each coefficient's normal prior; a numeric covariate's is per SD.", DefaultVariance, Least);

    private static readonly ModelOption<double> InterceptMean = ModelOption.Number(
        "interceptMean", "The prior mean of the logit of capture, at baseline levels and mean covariates.", 0);

    private static readonly ModelOption<double> InterceptVariance = ModelOption.Number(
        "interceptVariance", "The prior variance of that logit; by default, the same as variance.", above: Least);

    private static readonly ModelOption<double> Shape = ModelOption.Number(
        "sigmaShape", "The shape of the inverse gamma prior of sigma^2, the variance among animals.", 4, 0);

    private static readonly ModelOption<double> Scale = ModelOption.Number("sigmaScale", "The scale of that prior.", 3, 0);

    private static readonly ModelOption<string> Abundance = ModelOption.Choice(
        "priorN", "The prior of N: proportional to 1/N, or the same for every N.", "inverse", "uniform");

    public static ImmutableArray<ModelOption> Options { get; } =
        [Variance, InterceptMean, InterceptVariance, Shape, Scale, Abundance];

    /// <summary>Whether the user has claimed to know more about a coefficient than the default does.</summary>
    public bool IsInformed => Array.Exists(Precisions, precision => precision > 1 / DefaultVariance);

    /// <exception cref="InputException">An option sets the prior of a parameter that the formula lacks.</exception>
    public static Priors Of(CaptureDesign design, ModelSpec spec)
    {
        var (formula, columns) = (Formula.Parse(spec.Formula), design.Matrix.Columns);
        var hasIntercept = design.Matrix.Contrasts()[0].Name == "intercept";
        Require(formula.Has(TermKinds.Individual), "'individual'", spec, Shape, Scale);
        Require(hasIntercept, "an intercept", spec, InterceptMean, InterceptVariance);
        var (means, precisions) = (new double[columns], Enumerable.Repeat(1 / spec.Get(Variance), columns).ToArray());
        if (hasIntercept)
        {
            means[0] = spec.Get(InterceptMean) - (formula.Has(TermKinds.Offsets) ? MeanOffset(design) : 0);
            precisions[0] = 1 / spec.Get(spec.Has(InterceptVariance) ? InterceptVariance : Variance);
        }

        return new Priors(means, precisions, spec.Get(Shape), spec.Get(Scale), spec.Get(Abundance) == "uniform");
    }

    /// <summary>The same prior for sigma, and none for the coefficients.</summary>
    public Priors WithFreeCoefficients() => this with { Precisions = new double[Precisions.Length] };

    /// <summary>Minus the log of one coefficient's prior density, less a constant.</summary>
    public double Penalty(int column, double value) => Precisions[column] * (value - Means[column]) * (value - Means[column]) / 2;

    private static void Require(bool present, string term, ModelSpec spec, params ModelOption[] options)
    {
        if (!present && Array.Find(options, spec.Has) is { } option)
        {
            throw new InputException(
                $"The option {option.Name} needs {term} in the formula, and '{spec.Formula}' has none. "
                + "Change the formula, or drop the option.");
        }
    }

    // The units of effort shift offset(log(effort)) and the intercept by opposite amounts, so the prior is put on their sum.
    private static double MeanOffset(CaptureDesign design)
    {
        var (classes, occasions, row, sum) = (design.Classes, design.Survey.Occasions, new double[design.Matrix.Columns], 0.0);
        for (var k = 0; k < classes.Count; k++)
        {
            for (var t = 0; t < occasions; t++)
            {
                sum += classes.Frequencies[k] * design.Matrix.Row(classes.Representative(k), t, caughtBefore: false, row);
            }
        }

        return sum / design.Survey.Observed / occasions;
    }
}
