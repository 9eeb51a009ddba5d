namespace CrWorkbench.LogLinear;

/// <summary>One model of a search, with as much of its fit as the ranking shows. An estimate that is withheld is NaN.</summary>
internal sealed record Candidate(
    ListModel Model, FitStatus Status, double LogLik, int Parameters, double Criterion, double Estimate, double Se)
{
    // Criteria that differ by less than this, plus the rounding error of the log-likelihood, are tied.
    private const double Tie = 1e-6;
    private const double RelativeRounding = 1e-12;

    public bool HasEstimate => !double.IsNaN(Estimate);

    /// <summary>Whether two models fit equally well, and both have an estimate or both have none.</summary>
    public bool IsTiedWith(Candidate other)
    {
        var tolerance = Tie + (RelativeRounding * Math.Abs(LogLik));
        var fitsAlike = Criterion.Equals(other.Criterion) || Math.Abs(Criterion - other.Criterion) < tolerance;
        return fitsAlike && HasEstimate == other.HasEstimate;
    }
}

/// <summary>Fits every model of a small space, or walks stepwise through a larger one.</summary>
internal sealed class ModelSearch(ModelSpace space, bool byBic)
{
    // A model is passed over only if it must be further behind the best than this, which is far more than a tie.
    private const double ClearlyBehind = 1e-2;

    private static readonly FitContext EstimatesOnly = new() { Detail = FitDetail.Estimates };
    private static readonly ModelSpec Plain = new();

    private readonly ListTable table = space.Table;
    private readonly AnimalClasses classes = space.Table.Classes(null);

    public ModelSpace Space => space;

    public string CriterionName => byBic ? "BIC" : "AIC";

    /// <summary>Every model that was tried: those with an estimate from the best down, and then the others.</summary>
    public Candidate[] Run(FitContext context)
    {
        IEnumerable<Candidate> candidates = space.IsSmall ? Everything(context) : Stepwise(context);
        context.Progress?.Report(1);
        return Ranked(candidates);
    }

    /// <summary>A ranking that starts as that of <see cref="Run"/> does, but may leave out models that cannot win.</summary>
    public Candidate[] Contenders(FitContext context) =>
        Ranked(space.IsSmall ? Bounded(context with { Progress = null }) : Stepwise(context));

    // The models of a sparse table often tie. Neither rounding nor the order of the lists decides between those.
    private Candidate[] Ranked(IEnumerable<Candidate> candidates)
    {
        var ranking = candidates.OrderBy(model => (!model.HasEstimate, double.IsNaN(model.Criterion), model.Criterion)).ToArray();
        for (int start = 0, end = 1; start < ranking.Length; end++)
        {
            if (end == ranking.Length || !ranking[start].IsTiedWith(ranking[end]))
            {
                ranking.AsSpan(start..end).Sort((a, b) => space.Compare(a.Model, b.Model));
                start = end;
            }
        }

        return ranking;
    }

    private Candidate[] Everything(FitContext context)
    {
        var independence = Fit(space.Simplest, null, context.Cancellation).Solution;
        return FitAll(space.All(), independence, context, share => share, keepsSolutions: false).Candidates;
    }

    // Branch and bound, from the largest models down. No model fits better than one that contains it, so it need not be fitted
    // if even that fit would leave it behind the best so far. A stepwise search finds a good one to begin with.
    private List<Candidate> Bounded(FitContext context)
    {
        var (independence, tried) = (Fit(space.Simplest, null, context.Cancellation).Solution, new List<Candidate>());
        var best = Lowest(Stepwise(context));
        var ceilings = new List<(long Terms, string? Family, double LogLik)>();
        bool MayWin(ListModel model)
        {
            var (terms, ceiling) = (model.TermBits, double.PositiveInfinity);
            foreach (var larger in ceilings)
            {
                var bounds = (terms & ~larger.Terms) == 0 && larger.LogLik < ceiling && larger.Family == model.Family;
                ceiling = bounds ? larger.LogLik : ceiling;
            }

            var fewestParameters = (int)Math.Min(table.Lists + model.Terms.Length, table.DegreesOfFreedom(0));
            return double.IsInfinity(ceiling) || Criterion(ceiling, fewestParameters) <= best + ClearlyBehind;
        }

        foreach (var ofSize in space.All().GroupBy(model => model.Terms.Length).OrderByDescending(models => models.Key))
        {
            var fitted = FitAll([.. ofSize.Where(MayWin)], independence, context, _ => 0, keepsSolutions: false).Candidates;
            tried.AddRange(fitted);
            ceilings.AddRange(fitted.Select(each => (each.Model.TermBits, each.Model.Family, each.LogLik)));
            best = Math.Min(best, Lowest(fitted));
        }

        return tried;
    }

    // The number of steps is not known ahead, so each takes a share of the progress that is left.
    private List<Candidate> Stepwise(FitContext context)
    {
        var (current, solution) = Fit(space.Simplest, null, context.Cancellation);
        var (tried, known) = (new List<Candidate> { current }, new HashSet<string> { current.Model.Key });
        for (var left = 1.0; ; left *= 1 - (1.0 / table.Lists))
        {
            List<ListModel> models = [.. space.Neighbours(current.Model).Where(model => known.Add(model.Key))];
            var (candidates, solutions) = FitAll(
                models, solution, context, share => 1 - (left * (1 - (share / table.Lists))), keepsSolutions: true);
            tried.AddRange(candidates);
            var best = Ranked(candidates.Prepend(current))[0];
            if (best == current || !best.HasEstimate)
            {
                return tried;
            }

            (current, solution) = (best, solutions[Array.IndexOf(candidates, best)]);
        }
    }

    private (Candidate[] Candidates, Solution?[] Solutions) FitAll(
        List<ListModel> models, Solution? near, FitContext context, Func<double, double> progress, bool keepsSolutions)
    {
        var (candidates, solutions, done) = (new Candidate[models.Count], new Solution?[models.Count], 0);
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = Math.Max(1, context.Threads),
            CancellationToken = context.Cancellation,
        };
        Parallel.For(0, models.Count, options, m =>
        {
            (candidates[m], var solution) = Fit(models[m], near, context.Cancellation);
            solutions[m] = keepsSolutions ? solution : null;
            if (Interlocked.Increment(ref done) is var count && count % ((models.Count / 50) + 1) == 0)
            {
                context.Progress?.Report(progress((double)count / models.Count));
            }
        });
        return (candidates, solutions);
    }

    private (Candidate Candidate, Solution? Solution) Fit(ListModel model, Solution? near, CancellationToken cancellation)
    {
        var design = ChaoBound.Extend(space.DesignOf(model.Terms), model.Family, space.ColumnsOf(model.Family), cancellation);
        var parameters = design.Parameters(Existence.Aliased(design));
        var reduction = Existence.Reduce(design, cancellation);
        var likelihood = new TableLikelihood(reduction.Fitted);
        var isProper = reduction.Tight == reduction.Loose;
        var start = isProper && near is not null ? near.StartFor(reduction.Fitted) : reduction.Fitted.Start();
        var maximum = Newton.Maximise(likelihood, start, cancellation);

        var logLik = maximum.Reason == StopReason.Converged ? maximum.Value : double.NaN;
        var criterion = Criterion(logLik, parameters);
        var result = reduction.Failure is null ? Estimate(likelihood, maximum, reduction) : null;
        var abundance = result?.Abundance ?? Abundance.Withheld(Plain.Level);
        var status = result?.Status ?? reduction.Failure!.Value;
        var solution = isProper && !double.IsNaN(logLik) ? new Solution(reduction.Fitted.Columns, maximum.Point) : null;
        return (new Candidate(model, status, logLik, parameters, criterion, abundance.Estimate, abundance.Se), solution);
    }

    private double Criterion(double logLik, int parameters) =>
        byBic ? table.PoissonBic(logLik, parameters) : table.PoissonAic(logLik, parameters);

    private static double Lowest(IEnumerable<Candidate> candidates) => candidates
        .Where(candidate => candidate.HasEstimate && !double.IsNaN(candidate.Criterion))
        .Aggregate(double.PositiveInfinity, (lowest, candidate) => Math.Min(lowest, candidate.Criterion));

    private FitResult Estimate(TableLikelihood likelihood, Maximum maximum, Reduction reduction)
    {
        var sums = ConditionalFit.Sum(new GroupedLikelihood(likelihood, classes), maximum.Point.AsSpan());
        var trouble = Diagnosis.Of(sums, maximum);
        trouble = trouble is { Withholds: true } ? trouble : TableFit.Collapse(likelihood, maximum) ?? trouble;
        return sums.ToResult(trouble, maximum, Plain, EstimatesOnly).With(reduction.IsAtEdge ? Troubles.EdgeProbability : null);
    }

    /// <summary>A model's coefficients, from which the fits of models like it start.</summary>
    private sealed record Solution(Column[] Columns, ImmutableArray<double> Point)
    {
        public double[] StartFor(Design design) =>
            Array.ConvertAll(design.Columns, column =>
                Columns.AsSpan().IndexOf(column, ReferenceEqualityComparer.Instance) is >= 0 and var j ? Point[j] : 0);
    }
}
