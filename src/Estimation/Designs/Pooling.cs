namespace CrWorkbench.Estimation;

/// <summary>What animals must have in common to share a class, besides their covariates and when they were looked for.</summary>
internal enum Pooling
{
    /// <summary>Nothing more, which is enough without individual effects.</summary>
    ByCovariates,

    /// <summary>Their trials in each cell, and their number of captures: all that tells of an animal's own effect.</summary>
    ByTotals,

    /// <summary>Their trials and captures in each cell, so that their histories are equally probable.</summary>
    ByHistory,
}

/// <summary>The numbers in which two records must agree to share a class of a <see cref="CaptureDesign"/>.</summary>
internal sealed class PoolingKey
{
    private readonly CellLayout layout;
    private readonly CaptureTally tally;
    private readonly Pooling pooling;
    private readonly Variable[] variables;
    private readonly int exposures;
    private readonly int cells;

    public PoolingKey(Survey survey, CellLayout layout, IEnumerable<VariableValues> used, Pooling pooling)
    {
        (this.layout, this.pooling, tally) = (layout, pooling, new CaptureTally(survey, layout));
        variables =
        [
            .. used.Where(variable => variable.Scope != CovariateScope.Occasion)
                .Select(each => new Variable(each.Values, each.Scope == CovariateScope.Individual ? 1 : survey.Occasions)),
        ];
        exposures = survey.HasUnsampledOccasions ? layout.FirstCells : 0;
        cells = pooling == Pooling.ByCovariates ? 0 : layout.Cells;
    }

    public int Length => variables.Sum(variable => variable.Width) + exposures + (2 * cells);

    /// <inheritdoc cref="RecordKey"/>
    public void Write(int record, Span<double> key)
    {
        var filled = 0;
        foreach (var (values, width) in variables)
        {
            for (var k = 0; k < width; k++)
            {
                key[filled++] = values[(record * width) + k];
            }
        }

        key = key[filled..];
        if (key.IsEmpty)
        {
            return;
        }

        key.Clear();
        if (exposures > 0)
        {
            tally.AddExposures(record, key, 1);
        }

        if (cells > 0)
        {
            tally.AddTrials(record, 1, key[exposures..], key[(exposures + cells)..], 1);
        }

        if (pooling == Pooling.ByTotals)
        {
            KeepTotal(key[(exposures + cells)..]);
        }
    }

    private void KeepTotal(Span<double> captures)
    {
        var total = 0.0;
        for (var cell = 0; cell < cells; cell++)
        {
            total += layout.TakesEffect(cell) ? captures[cell] : 0;
        }

        captures.Clear();
        captures[0] = total;
    }

    private sealed record Variable(double[] Values, int Width);
}
