namespace CrWorkbench.Spline;

/// <summary>A formula's smooths fitted to a survey, with those that turn out straight reduced to exact lines.</summary>
internal sealed class SplineFit
{
    // Bends with fewer df than this are gone.
    private const double Straight = 1e-4;

    private readonly SmoothTerm[] terms;
    private readonly List<(SmoothTerm Term, double Lambda, double Edf)> curved;
    private readonly bool settled;

    public SplineFit(Survey survey, ModelSpec spec, bool byGcv, CancellationToken cancellation)
    {
        var formula = Formula.Parse(spec.Formula);
        terms = Terms(formula, survey);
        var linear = terms
            .Where(term => !formula.Terms.Any(other => other.Variables is [var only] && only.Is(term.Variable.Expression)))
            .Aggregate(DesignMatrix.Build(formula, survey), (all, term) => all.WithSlope(term.Variable, SlopeName(term)));
        DesignMatrix WithBends(IEnumerable<SmoothTerm> bent) =>
            bent.Aggregate(linear, (all, term) => all.WithBulkBasis(term.Variable, term.Bends));

        var design = new CaptureDesign(WithBends(terms), spec.By, byHistory: false);
        Search = new SmoothingSearch(
            design, [.. terms.Where(term => term.Bends.Length > 0).Select(term => (term, 1.0))], areFinal: false, cancellation);
        settled = byGcv ? Search.ByGcv() : Search.ByHLikelihood();
        (curved, Iterations) = (Search.Smooths(), Search.Iterations);
        if (curved.RemoveAll(smooth => smooth.Edf < Straight) > 0)
        {
            design = design.WithColumns(WithBends(curved.Select(smooth => smooth.Term)));
            Search = new SmoothingSearch(
                design, [.. curved.Select(smooth => (smooth.Term, smooth.Lambda))], areFinal: true, cancellation);
        }
    }

    public SmoothingSearch Search { get; }

    /// <summary>The Newton steps that the choice of smoothness took.</summary>
    public int Iterations { get; }

    /// <summary>The effective df of the whole model.</summary>
    public double Edf => Search.LinearColumns + curved.Sum(smooth => smooth.Edf);

    /// <summary>A row for each smooth. A straight line has no lambda.</summary>
    public Table Table() => new(
        "Smooths",
        ["term", "segments", "edf", "lambda"],
        terms.Select(term => new object?[] { term.Name, term.Segments, EdfOf(term), Curved(term)?.Lambda }));

    /// <summary>A covariate's curve, under the name of its smooth if it has one.</summary>
    public Curve Named(Curve curve) => Array.Find(terms, term => term.Variable.Name == curve.Name) is { } smooth
        ? curve with { Name = smooth.Name, XLabel = smooth.Variable.Expression == Keyword.Trend ? "occasion" : curve.XLabel }
        : curve;

    public IEnumerable<Note> Notes()
    {
        foreach (var term in terms)
        {
            if (!term.HasThreeValues)
            {
                yield return new Note(
                    "few-values",
                    $"{term.Name} cannot bend, because its variable has fewer than 3 distinct values. Use a plain term.");
            }
            else if (term.Df - EdfOf(term) > 0.01)
            {
                yield return new Note("df-not-reached", FormattableString.Invariant($"""
                    These data support only {EdfOf(term):F2} df for {term.Name}, not {term.Df}, so it is barely smoothed.
                    Lower df.
                    """).ReplaceLineEndings(" "));
            }
            else if (term.Df is null && EdfOf(term) == 1)
            {
                yield return new Note(
                    "straight-line",
                    $"The data show no bend in {term.Name}, so it is fitted as a straight line on the logit scale.");
            }
        }

        if (!settled)
        {
            yield return new Note(
                "smoothing-unsettled",
                "The choice of smoothness did not settle, so the fit uses the last one tried. Set it, as in s(x, df=3).");
        }
    }

    private static string SlopeName(SmoothTerm term) => $"{term.Name}.slope";

    private static SmoothTerm[] Terms(Formula formula, Survey survey)
    {
        if (formula.Smooths.IsEmpty)
        {
            var example = survey.Covariates.FirstOrDefault(
                covariate => !covariate.IsFactor && covariate.Values.Distinct().Skip(2).Any());
            throw new InputException(
                $"The model spline needs a smooth, such as s({(example is null ? "time" : new ColumnName(example.Name).Text)}), "
                + $"but '{formula}' has none. Add one, or fit this formula with the model huggins.");
        }

        var repeated = formula.Smooths.FirstOrDefault(
            smooth => formula.Smooths.Count(other => other.Argument.Is(smooth.Argument)) > 1);
        return repeated is null
            ? [.. formula.Smooths.Select(smooth => new SmoothTerm(smooth, survey))]
            : throw new InputException($"'{formula}' has more than one smooth of {repeated.Argument.Text}. Keep one of them.");
    }

    private (double Lambda, double Edf)? Curved(SmoothTerm term) =>
        curved.FindIndex(smooth => smooth.Term == term) is >= 0 and var s ? (curved[s].Lambda, curved[s].Edf) : null;

    // A straight smooth whose slope was dropped as aliased adds nothing to the model.
    private double EdfOf(SmoothTerm term) => Curved(term)?.Edf + 1
        ?? Search.Design.Matrix.Parts.Count(column => column.Name == SlopeName(term) || column.Name == term.Variable.Name);
}
