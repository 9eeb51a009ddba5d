namespace CrWorkbench.Estimation;

/// <summary>An <see cref="AutomaticLikelihood"/> at its maximum, and the results that can be read from it there.</summary>
public sealed class AutomaticFit
{
    private readonly ClosedLikelihood? full;
    private readonly CancellationToken cancellation;

    private AutomaticFit(AutomaticLikelihood likelihood, bool containsN, CancellationToken cancellation)
    {
        (Likelihood, this.cancellation) = (likelihood, cancellation);
        full = containsN ? new ClosedLikelihood(likelihood) : null;
        Maximum = Newton.Maximise(full ?? (IObjective)likelihood, likelihood.Start, cancellation);
        full?.MoveTo(Point);
    }

    /// <summary>The likelihood.</summary>
    public AutomaticLikelihood Likelihood { get; }

    /// <summary>Its maximum. When the likelihood contains N, the numbers unseen are maximised out of it.</summary>
    public Maximum Maximum { get; }

    /// <summary>The fitted parameters.</summary>
    public ReadOnlySpan<double> Point => Maximum.Point.AsSpan();

    /// <summary>The design, less any aliased columns.</summary>
    public PredictorDesign Design => Likelihood.Design;

    /// <summary>For each class, how many animals of the population each of its members stands for.</summary>
    public double[] Weights => full is null ? ConditionalFit.Sum(Likelihood, Point).Weights.ToArray() : Full(full).Weights;

    /// <summary>Maximises the likelihood that is conditional on being seen.</summary>
    public static AutomaticFit Conditional(AutomaticLikelihood likelihood, CancellationToken cancellation) =>
        new(likelihood, containsN: false, cancellation);

    /// <summary>Maximises the likelihood that contains N, with a number unseen for each group.</summary>
    /// <exception cref="InputException">
    /// A formula tells apart the animals of one group; see <see cref="CanContainN"/>.
    /// </exception>
    public static AutomaticFit ContainingN(AutomaticLikelihood likelihood, CancellationToken cancellation) =>
        CanContainN(likelihood.Design)
            ? new(likelihood, containsN: true, cancellation)
            : throw new InputException(
                "This model cannot use a covariate of single animals, because its value is unknown for those never caught. "
                + "If it puts the animals in a few groups, name it with --by.");

    /// <summary>Whether all the animals of each group are alike, so that the unseen ones are known to be like them too.</summary>
    public static bool CanContainN(PredictorDesign design) => design.Classes.Count <= Math.Max(1, design.Classes.Groups.Length);

    /// <summary>
    /// Status, abundance with its intervals, groups, their covariance and weights. <see cref="WithPredictors"/> adds the rest.
    /// </summary>
    public FitResult Abundance(ModelSpec spec, FitContext context)
    {
        if (Design.Matrix(0).Formula.LeavesFirstCapturesFree && Design.Survey.Occasions > 1)
        {
            return FitResult.Withheld(Troubles.FreeFirstCaptures, Design.Survey, spec) with { Search = Maximum.Record };
        }

        if (full is null)
        {
            return ConditionalFit.Result(Likelihood, Maximum, Likelihood.Start, spec, context);
        }

        var quick = context with { Detail = FitDetail.Estimates };
        var conditional = Conditional(Likelihood, cancellation).Abundance(spec, quick);
        var fit = Full(full);
        var result = fit.CountingUnseen(fit.Result(fit.Diagnose(conditional), spec, context), spec);
        return result.With(Diagnosis.OfManyGroups(result, conditional));
    }

    /// <summary>
    /// A group's fitted size, and the variance that it would have if the parameters were known. That variance is also the size's
    /// slope in the log of the chance of being missed.
    /// </summary>
    /// <exception cref="InvalidOperationException">The likelihood does not contain N.</exception>
    public (double Size, double Variance) SizeOf(int group) => full is null
        ? throw new InvalidOperationException("Only a likelihood that contains N has sizes among its parameters.")
        : (full.Seen[group] + full.Unseen[group], full.Spread([group]).Variance);

    /// <summary>Something worked out from the fitted values of each class in turn.</summary>
    public T[] ForEachClass<T>(Func<int, Values, T> function)
    {
        var (values, results) = (new Values(Design), new T[Design.Classes.Count]);
        for (var i = 0; i < results.Length; i++)
        {
            results[i] = function(i, values.MoveTo(i, Point, null));
        }

        return results;
    }

    /// <summary>The result with the coefficients of its first few predictors, their covariance, and the design's notes.</summary>
    public FitResult WithPredictors(FitResult result, int count)
    {
        for (var j = 0; j < count; j++)
        {
            result = Coefficients.Add(result, Design.Predictors[j], Design.Matrix(j), Maximum, Design.FirstParameter(j));
            result = result with { Notes = result.Notes.AddRange(Design.Matrix(j).Notes) };
        }

        return result;
    }

    /// <summary>
    /// A predictor's fitted values, for each occasion that differs and each combination of factor levels that occurs. Numeric
    /// covariates are held at their means, as the names say.
    /// </summary>
    public ImmutableArray<Parameter> Table(int predictor, double level) =>
        CaptureProbabilities.Table(Design.Matrix(predictor), Wald(predictor, level), Design.Predictors[predictor]);

    /// <summary>A predictor over the range of each of its numeric covariates, with a pointwise band.</summary>
    public ImmutableArray<Curve> Curves(int predictor, double level)
    {
        var name = Design.Predictors[predictor].Name;
        var curves = CaptureProbabilities.Curves(Design.Matrix(predictor), Wald(predictor, level));
        return [.. curves.Select(curve =>
            curve with { Name = predictor == 0 ? curve.Name : $"{name}:{curve.Name}", YLabel = name })];
    }

    private FullFit Full(ClosedLikelihood moved)
    {
        var start = Maximum.IsProper ? Point.ToArray() : Likelihood.Start.ToArray();
        return new FullFit(
            moved,
            Maximum,
            [.. moved.Unseen],
            groups => new ClosedLikelihood(Likelihood).Profile(groups, [start], null, cancellation));
    }

    private CaptureProbabilities.Summary Wald(int predictor, double level)
    {
        var (first, link) = (Design.FirstParameter(predictor), Design.Predictors[predictor].Link);
        var gradient = new double[first + Design.Matrix(predictor).Columns];
        return (name, offset, row) =>
        {
            row.CopyTo(gradient, first);
            return Intervals.OnLink(name, link, offset + Vectors.Dot(gradient, Point), Maximum.Variance(gradient), level);
        };
    }
}
