namespace CrWorkbench.LogLinear;

/// <summary>A design at its maximum, with the status that its empty cells call for.</summary>
internal sealed class TableFit : IFittedModel
{
    // The profile that bounds N from below follows coefficients to infinity at every point, which is slow in a larger table.
    private const int MostCellsForBound = 1 << 10;

    private readonly Design design;
    private readonly ModelSpec spec;
    private readonly Column[] aliased;
    private readonly Reduction reduction;
    private readonly TableLikelihood likelihood;
    private readonly GroupedLikelihood grouped;
    private readonly Maximum maximum;

    public TableFit(Design design, ModelSpec spec, CancellationToken cancellation)
    {
        (this.design, this.spec) = (design, spec);
        aliased = Existence.Aliased(design);
        reduction = Reduction.Of(design, cancellation);
        likelihood = new TableLikelihood(reduction.Fitted);
        grouped = new GroupedLikelihood(likelihood, spec.By);
        maximum = Newton.Maximise(likelihood, likelihood.Design.Start(), cancellation);
    }

    /// <summary>The family of heterogeneity, if any.</summary>
    public string? Family { get; init; }

    /// <summary>Notes to pass on, after those on the status.</summary>
    public ImmutableArray<Note> Notes { get; init; } = [];

    public bool IsRegular { get; init; }

    private ListTable Table => design.Table;

    public FitResult Result(FitContext context)
    {
        var result = Obstacle() is var (status, reason) ? Withhold(status, reason, context) : Estimate(context);
        result = result with { Notes = [.. result.Notes, .. Notes, .. FamilyNotes(result)], Search = maximum.Record };
        if (result.Status == FitStatus.NotConverged || !double.IsFinite(maximum.Value))
        {
            return result;
        }

        var parameters = Math.Min(design.Columns.Length - aliased.Length, Table.DegreesOfFreedom(0));
        var values = new FittedValues(likelihood.MoveTo(maximum.Point.AsSpan()), maximum, spec.Level);
        var isFull = context.Detail == FitDetail.Full && !result.IsWithheld;
        result = result with
        {
            Likelihood = new(LikelihoodBasis.Histories, maximum.Value, parameters, (double)result.Observed * Table.Lists) { IsRegular = IsRegular },
            Coefficients = result.IsWithheld ? [] : values.Coefficients(design, reduction),
            Probabilities = isFull ? values.Probabilities() : [],
            ExpectedFrequencies = isFull ? values.Frequencies() : [],
        };
        return PoissonReport.Complete(result, Table, values.Count, context);
    }

    public Func<Random, Survey> Simulator() => new TableSimulator(likelihood.MoveTo(maximum.Point.AsSpan()), grouped).Draw;

    private (FitStatus Status, Note Reason)? Obstacle() =>
        Family == "rasch" ? (FitStatus.NotIdentified, SparseNotes.Rasch)
        : Table.MostCaptures == 1 ? (FitStatus.NoEstimate, Diagnosis.NoRecaptures)
        : reduction.Failure is { } failure ? (failure, SparseNotes.Failure(design, reduction, aliased))
        : null;

    private FitResult Withhold(FitStatus status, Note reason, FitContext context)
    {
        var result = FitResult.Withheld(status, Table.Survey, spec, reason);
        var mayHaveBound = status == FitStatus.NoEstimate && (!design.NeedsTable || reduction.Fates.Contains(Fate.Unbounded));
        if (!mayHaveBound || context.Detail != FitDetail.Full || (design.NeedsTable && Table.Size > MostCellsForBound))
        {
            return result;
        }

        var loose = new GroupedLikelihood(new TableLikelihood(reduction.Loose), null);
        var start = reduction.Loose.Start();
        var runaway = ConditionalFit.Result(loose, Newton.Maximise(loose, start, context.Cancellation), start, spec, context);
        return runaway.Status == status ? result with { Abundance = runaway.Abundance } : result;
    }

    private FitResult Estimate(FitContext context)
    {
        var result = ConditionalFit.Result(grouped, maximum, likelihood.Design.Start(), PoissonReport.Profiled(spec), context);
        return result.IsWithheld ? result
            : IsAccidentallyComplete() ? FitResult.Withheld(FitStatus.NoEstimate, Table.Survey, spec, SparseNotes.Collapse)
            : result with
            {
                Status = result.Status == FitStatus.Ok && reduction.IsAtEdge ? FitStatus.Boundary : result.Status,
                Notes = [.. result.Notes, .. SparseNotes.Edges(design, reduction, aliased)],
            };
    }

    // A curve of heterogeneity can bend without limit round the few counts that occur, and take the unseen to zero with the rest.
    private bool IsAccidentallyComplete() =>
        Family is not null && !maximum.FlatDirections.IsEmpty && Enumerable.Range(0, Table.Strata.Count).Any(s =>
            Table.Frequencies[s][1] > 0 && !Table.HasCompleteList(s)
            && double.IsNaN(maximum.Variance(likelihood.MoveTo(maximum.Point.AsSpan()).LogOddsGradient(s))));

    private IEnumerable<Note> FamilyNotes(FitResult result) => Family != "chao" || result.IsWithheld ? [] :
    [
        new Note(
            "lower-bound",
            "With heterogeneity=chao the estimate is a lower bound on N, and the interval is one for that bound. "
            + (design.Columns.Any(column => column.Effect is { ByCaptures: not null, IsCaptures: false })
                ? "The families poisson, darroch and gamma show how much larger N may be."
                : "These data show no heterogeneity, so it equals the estimate without individual.")),
    ];
}
