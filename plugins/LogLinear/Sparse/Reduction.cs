namespace CrWorkbench.LogLinear;

/// <summary>What becomes of a stratum's number unseen as the likelihood nears its upper bound.</summary>
internal enum Fate
{
    Determined,
    Vanishing,
    Unbounded,
    Undetermined,
}

/// <summary>A design with what its empty cells send to infinity taken out.</summary>
/// <param name="Tight">The design that reaches the likelihood's upper bound; with interactions, it does so at a proper
/// maximum.</param>
/// <param name="Loose">The design that lacks only the <paramref name="Vanished"/> columns, and so still says what becomes of
/// N.</param>
/// <param name="Vanished">The columns whose cells are all empty, so that their coefficients are minus infinity.</param>
internal sealed record Reduction(Design Tight, Design Loose, Column[] Vanished)
{
    /// <summary>The other columns whose coefficients have no finite and unique estimate.</summary>
    public Column[] Confounded { get; init; } = [];

    /// <summary>By stratum and mask, the cells that the <see cref="Confounded"/> columns take to zero together.</summary>
    public bool[] Squeezed { get; init; } = [];

    /// <summary>By stratum; empty when nothing is known against any.</summary>
    public Fate[] Fates { get; init; } = [];

    /// <summary>The design to fit. Where nobody is unseen, only the loose one says so.</summary>
    public Design Fitted => Failure is null && Fates.Contains(Fate.Vanishing) ? Loose : Tight;

    /// <summary>Whether any cell is fitted at exactly 0.</summary>
    public bool IsAtEdge => Vanished.Length > 0 || Confounded.Length > 0 && (!Tight.NeedsTable || Squeezed.Contains(true));

    /// <summary>
    /// The status that withholds abundance, if any. That nobody is unseen counts as an estimate only where one list holds
    /// everybody; elsewhere it is an accident of an empty cell.
    /// </summary>
    public FitStatus? Failure =>
        Fates.Contains(Fate.Unbounded) ? FitStatus.NoEstimate
        : Fates.Contains(Fate.Undetermined) ? FitStatus.NotIdentified
        : Fates.Where((fate, s) => fate == Fate.Vanishing && !Tight.Table.HasCompleteList(s)).Any() ? FitStatus.NoEstimate
        : null;

    public static Reduction Of(Design design, CancellationToken cancellation) =>
        design.NeedsTable ? Existence.Reduce(design, cancellation) : WithoutEmptyMargins(design);

    /// <summary>Of the columns of one effect, those that the earlier ones do not span in the given strata.</summary>
    public static IEnumerable<Column> Independent(Column[] columns, IEnumerable<int> strata)
    {
        int[] all = [.. strata];
        double[] crossProducts =
            [.. columns.SelectMany(a => columns.Select(b => (double)all.Count(s => a.AppliesTo(s) && b.AppliesTo(s))))];
        var dependent = Cholesky.DependentColumns(crossProducts, columns.Length, _ => false);
        return columns.Where((_, j) => !dependent.Contains(j));
    }

    // Without the table, only empty lists and empty levels of captures are taken out. The maximiser follows the rest to infinity.
    private static Reduction WithoutEmptyMargins(Design design)
    {
        var table = design.Table;
        var strata = Enumerable.Range(0, table.Strata.Count).ToArray();
        var (emptyLists, emptyLevels) = (new bool[strata.Length * table.Lists], new bool[table.Lists + 1]);
        var (kept, confounded) = (new List<Column>(), new List<Column>());
        foreach (var columns in design.Columns.GroupBy(column => column.Effect, (_, group) => group.ToArray()))
        {
            var effect = columns[0].Effect;
            if (effect.ByCaptures is { } shape)
            {
                kept.AddRange(columns.Where(column => column.Total != 0));
                emptyLevels = columns[0].Total == 0 ? [.. emptyLevels.Select((empty, k) => empty || shape[k] != 0)] : emptyLevels;
                continue;
            }

            var empty = Array.FindAll(strata, s => table.Totals[s][effect.List] == 0
                && (columns.Length == strata.Length || columns.Any(column => column.Total == 0 && column.AppliesTo(s))));
            Array.ForEach(empty, s => emptyLists[(s * table.Lists) + effect.List] = true);
            Column[] independent = empty.Length == 0 ? columns : [.. Independent(columns, strata.Except(empty))];
            kept.AddRange(independent);
            var finite = Array.FindAll(columns, column => column.Total != 0);
            confounded.AddRange(finite.Except(independent).Any() ? finite : []);
        }

        var reduced = design.With(kept, new EmptyCells(Lists: emptyLists, Captures: emptyLevels));
        var vanished = Array.FindAll(design.Columns, column => column.Total == 0);
        return new Reduction(reduced, reduced, vanished) { Confounded = [.. confounded] };
    }
}
