namespace CrWorkbench.ContinuousTime;

/// <summary>What the models with a log-linear rate share.</summary>
internal static class Rates
{
    public const TermKinds Terms = TermKinds.Covariates | TermKinds.Interactions | TermKinds.Offsets;

    public static Note EdgeRate { get; } = new(
        "edge-rate",
        "A rate is estimated at 0 or infinity, as when a period has no finds. The coefficients behind it have no standard error; "
        + "the estimate of abundance does not depend on them.");

    /// <summary>
    /// The fitted rates, for each occasion and combination of factor levels. A rate exp(eta) is the odds of the probability with
    /// logit eta, so they are read from the toolkit's table of those.
    /// </summary>
    public static IEnumerable<Parameter> Table(
        DesignMatrix matrix, Maximum maximum, double level, string name, double scale = 1) =>
        CaptureProbabilities.Table(matrix, maximum, level).Select(p => FromLog(
            (p.Name[0] == 'c' ? $"{name} after first find" : name) + p.Name[1..],
            Special.Logit(Math.Min(p.Estimate, 1 - 1e-16)) + Math.Log(scale),
            p.Se / (p.Estimate * (1 - p.Estimate)),
            level));

    /// <summary>The rate against each numeric covariate.</summary>
    public static IEnumerable<Curve> Curves(DesignMatrix matrix, Maximum maximum, double level, string label, double scale = 1)
    {
        ImmutableArray<double> Odds(ImmutableArray<double> chances) =>
            [.. chances.Select(p => scale * p / Math.Max(1 - p, 1e-16))];
        return CaptureProbabilities.Curves(matrix, maximum, level)
            .Select(curve =>
                curve with { YLabel = label, Y = Odds(curve.Y), Lower = Odds(curve.Lower), Upper = Odds(curve.Upper) });
    }

    /// <summary>A positive parameter from its log, with the Wald interval carried back from that scale.</summary>
    public static Parameter FromLog(string name, double log, double se, double level)
    {
        var half = Special.NormalCritical(level) * se;
        return new Parameter(name, Math.Exp(log), Math.Exp(log) * se, Math.Exp(log - half), Math.Exp(log + half));
    }

    /// <summary>A result whose notes speak of rates where the toolkit's speak of probabilities.</summary>
    public static FitResult Reworded(FitResult result) =>
        result with { Notes = [.. result.Notes.Select(note => note.Code == "edge-probability" ? EdgeRate : note)] };

    /// <summary>Adds weight times x x' to the lower triangle of a matrix whose rows are <paramref name="size"/> long.</summary>
    public static void AddOuterProduct(double weight, ReadOnlySpan<double> x, Span<double> matrix, int size)
    {
        for (var j = 0; j < x.Length; j++)
        {
            if (x[j] != 0)
            {
                Vectors.AddScaled(weight * x[j], x, matrix.Slice(j * size, j + 1));
            }
        }
    }

    /// <summary>Solves normal equations, overwriting both sides; zeros when they are singular.</summary>
    public static double[] LeastSquares(double[] products, double[] right)
    {
        if (!(Cholesky.Factor(products, right.Length) > 0))
        {
            return new double[right.Length];
        }

        Cholesky.Solve(products, right);
        return right;
    }
}
