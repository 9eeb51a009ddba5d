using System.Collections.Concurrent;

namespace CrWorkbench.LogLinear;

/// <summary>One model of a search, with as much of its fit as the ranking shows. An estimate that is withheld is NaN.</summary>
internal sealed record Candidate(int[] Terms, FitStatus Status, double LogLik, double Criterion, double Estimate, double Se)
{
    public bool HasEstimate => !double.IsNaN(Estimate);
}

/// <summary>Fits every hierarchical model of a few lists, or walks stepwise among those of more.</summary>
internal sealed class ModelSearch(ListTable table, int order, bool byBic)
{
    private const int MostListsInFull = 5;

    private readonly Column[] mainEffects =
        [.. Enumerable.Range(0, table.Lists).Select(t => new Column(table, Effect.OfList(table, t)))];
    private readonly ConcurrentDictionary<int, Column> interactions = [];

    public ListTable Table => table;

    public bool IsExhaustive => table.Lists <= MostListsInFull;

    public string CriterionName => byBic ? "BIC" : "AIC";

    /// <summary>Every model that was tried: those with an estimate from the best down, and then the others.</summary>
    public Candidate[] Run(FitContext context)
    {
        IEnumerable<Candidate> candidates = IsExhaustive ? Everything(context) : Stepwise(context);
        context.Progress?.Report(1);
        return [.. Ranked(candidates)];
    }

    public Design DesignOf(int[] terms)
    {
        var columns = new Column[mainEffects.Length + terms.Length];
        mainEffects.CopyTo(columns, 0);
        for (var i = 0; i < terms.Length; i++)
        {
            columns[mainEffects.Length + i] = interactions.GetOrAdd(
                terms[i], static (mask, of) => new Column(of, Effect.OfLists(of, mask)), table);
        }

        return new Design(table, columns, needsTable: true);
    }

    // Models that tie, as those of a sparse table often do, keep an order that rounding cannot change.
    private static IEnumerable<Candidate> Ranked(IEnumerable<Candidate> candidates) =>
        candidates.OrderBy(model =>
            (!model.HasEstimate, double.IsNaN(model.Criterion), Math.Round(model.Criterion, 6), model.Terms.Length));

    private static string Key(int[] terms) => string.Join(' ', terms);

    private Candidate[] Everything(FitContext context)
    {
        var models = Hierarchies.All(table.Lists, order);
        var independence = Fit([], null, context.Cancellation).Solution;
        return FitAll(models, independence, context, share => share, keepsSolutions: false).Candidates;
    }

    // The number of steps is not known ahead, so each takes a share of the progress that is left.
    private List<Candidate> Stepwise(FitContext context)
    {
        var (current, solution) = Fit([], null, context.Cancellation);
        var (tried, known) = (new List<Candidate> { current }, new HashSet<string> { Key([]) });
        for (var left = 1.0; ; left *= 1 - (1.0 / table.Lists))
        {
            List<int[]> models =
                [.. Hierarchies.Neighbours(current.Terms, table.Lists, order).Where(model => known.Add(Key(model)))];
            var (candidates, solutions) = FitAll(
                models, solution, context, share => 1 - (left * (1 - (share / table.Lists))), keepsSolutions: true);
            tried.AddRange(candidates);
            var best = Ranked(candidates.Prepend(current)).First();
            if (best == current || !best.HasEstimate)
            {
                return tried;
            }

            (current, solution) = (best, solutions[Array.IndexOf(candidates, best)]);
        }
    }

    private (Candidate[] Candidates, Solution?[] Solutions) FitAll(
        List<int[]> models, Solution? near, FitContext context, Func<double, double> progress, bool keepsSolutions)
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

    private (Candidate Candidate, Solution? Solution) Fit(int[] terms, Solution? near, CancellationToken cancellation)
    {
        var reduction = Existence.Reduce(DesignOf(terms), cancellation);
        var likelihood = new TableLikelihood(reduction.Tight);
        var isProper = reduction.Tight == reduction.Loose;
        var start = isProper && near is not null ? near.StartFor(reduction.Tight) : reduction.Tight.Start();
        var maximum = Newton.Maximise(likelihood, start, cancellation);
        if (maximum.Reason != StopReason.Converged)
        {
            return (new Candidate(terms, FitStatus.NotConverged, double.NaN, double.NaN, double.NaN, double.NaN), null);
        }

        var parameters = table.Lists + terms.Length;
        var criterion = byBic ? table.PoissonBic(maximum.Value, parameters) : table.PoissonAic(maximum.Value, parameters);
        var (estimate, se) = reduction.Failure is not null ? (double.NaN, double.NaN)
            : reduction.Fates is [Fate.Vanishing] ? (table.Seen[0], 0)
            : Abundance(likelihood, maximum);
        var status = reduction.Failure
            ?? (se > estimate ? FitStatus.Unstable : reduction.IsAtEdge || se == 0 ? FitStatus.Boundary : FitStatus.Ok);
        var solution = isProper ? new Solution(reduction.Tight.Columns, maximum.Point) : null;
        return (new Candidate(terms, status, maximum.Value, criterion, estimate, se), solution);
    }

    // One solve gives the variance, where Maximum would invert the whole information.
    private (double Estimate, double Se) Abundance(TableLikelihood likelihood, Maximum maximum)
    {
        var unseen = table.Seen[0] * Math.Exp(-likelihood.MoveTo(maximum.Point.AsSpan()).LogOdds(0));
        var (gradient, solved, factor) =
            (likelihood.LogOddsGradient(0), likelihood.LogOddsGradient(0), maximum.Information.ToArray());
        if (Cholesky.Factor(factor, gradient.Length) == 0)
        {
            return (table.Seen[0] + unseen, double.PositiveInfinity);
        }

        Cholesky.Solve(factor, solved);
        return (table.Seen[0] + unseen,
            Math.Sqrt(unseen + (unseen * unseen * ((1 / table.Seen[0]) + Vectors.Dot(gradient, solved)))));
    }

    /// <summary>A model's coefficients, from which the fits of models like it start.</summary>
    private sealed record Solution(Column[] Columns, ImmutableArray<double> Point)
    {
        public double[] StartFor(Design design) =>
            Array.ConvertAll(design.Columns, column =>
                Columns.AsSpan().IndexOf(column, ReferenceEqualityComparer.Instance) is >= 0 and var j ? Point[j] : 0);
    }
}
