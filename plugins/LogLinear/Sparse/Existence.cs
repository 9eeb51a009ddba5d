namespace CrWorkbench.LogLinear;

/// <summary>
/// Decides before any fitting whether a model with interactions has a maximum, and whether it determines N. It answers the linear
/// programme of Chan, Silverman and Vincent (2021) and goes on to the cells that are fitted at zero when there is no maximum:
/// those that some direction lowers while it raises none and leaves the occupied ones alone (Fienberg and Rinaldo 2012).
/// </summary>
internal sealed class Existence
{
    private readonly Design design;
    private readonly int lists;
    private readonly FreeDirections directions;

    // The observable cells that are still fitted above zero, and those that only a combination of terms takes to zero.
    private readonly bool[] open;
    private readonly bool[] squeezed;

    private Existence(Design design)
    {
        (this.design, lists) = (design, design.Table.Lists);
        open = Observable(design.Table);
        squeezed = new bool[open.Length];
        directions = new FreeDirections(design, column => column.Total != 0);
    }

    public static Reduction Reduce(Design design, CancellationToken cancellation) => new Existence(design).Run(cancellation);

    /// <summary>The columns that the others would span even if no cell were empty.</summary>
    public static Column[] Aliased(Design design)
    {
        var all = (1 << design.Table.Lists) - 1;
        if (!design.NeedsTable || design.Effects.All(effect => effect.ByCaptures is null && effect.Mask != all))
        {
            return [];
        }

        var directions = new FreeDirections(design, _ => true);
        directions.Hold(Observable(design.Table));
        return [.. directions.Redundant];
    }

    private static bool[] Observable(ListTable table)
    {
        var cells = new bool[table.Strata.Count << table.Lists];
        for (var s = 0; s < table.Strata.Count; s++)
        {
            cells.AsSpan((s << table.Lists) + 1, (1 << table.Lists) - 1).Fill(true);
        }

        return cells;
    }

    private Reduction Run(CancellationToken cancellation)
    {
        var vanished = Array.FindAll(design.Columns, column => column.Total == 0);
        Array.ForEach(vanished, Close);
        var loose = vanished.Length == 0
            ? design
            : design.With(Array.FindAll(design.Columns, column => column.Total != 0), Closed());
        var cells = design.Table.Cells;
        for (var i = 0; i < cells.Length && directions.Count > 0; i++)
        {
            directions.Hold((cells[i].Stratum << lists) | cells[i].Mask);
        }

        while (directions.Count > 0 && Squeeze(cancellation))
        {
        }

        directions.Hold(open);
        return directions.Count == 0 ? new Reduction(loose, loose, vanished) : new Reduction(
            design.With(loose.Columns.Except(directions.Redundant), Closed()), loose, vanished)
        {
            Confounded = [.. directions.Involved],
            Squeezed = squeezed,
            Fates = [.. Enumerable.Range(0, design.Table.Strata.Count).Select(FateOf)],
        };
    }

    private EmptyCells Closed() => new(Cells: Array.ConvertAll(open, isOpen => !isOpen));

    private void Close(Column column)
    {
        for (var cell = 0; cell < open.Length; cell++)
        {
            open[cell] = open[cell] && !(column.Effect.At(cell & ((1 << lists) - 1)) != 0 && column.AppliesTo(cell >> lists));
        }
    }

    // No direction lowers a cell without raising another exactly when minus the sum of all cells' slopes lies in their cone.
    private bool Squeeze(CancellationToken cancellation)
    {
        var target = new double[directions.Count];
        var count = open.AsSpan().Count(true);
        for (var i = 0; i < target.Length; i++)
        {
            var slopes = directions.Changes(i);
            for (var cell = 0; cell < open.Length; cell++)
            {
                target[i] -= open[cell] ? slopes[cell] : 0;
            }

            target[i] /= count;
        }

        if (Cone.Residual(target, vector => MostAligned(vector, open, cancellation)) is not { } descent)
        {
            return false;
        }

        var (changes, limit) = (directions.Changes(descent), -1e-9 - (1e-4 * Vectors.LargestMagnitude(descent)));
        for (var cell = 0; cell < open.Length; cell++)
        {
            if (open[cell] && changes[cell] < limit)
            {
                (open[cell], squeezed[cell]) = (false, true);
            }
        }

        return open.AsSpan().Count(true) < count;
    }

    // The unseen cell must fall with the squeezed ones if its slopes lie in their cone, and must rise if minus its slopes do.
    private Fate FateOf(int stratum)
    {
        var slopes = directions.Slopes(stratum << lists);
        bool InCone(double[] target) => Cone.Residual(target, vector => MostAligned(vector, squeezed, default)) is null;
        return Vectors.LargestMagnitude(slopes) < FreeDirections.Tolerance ? Fate.Determined
            : InCone(Array.ConvertAll(slopes, slope => -slope)) ? Fate.Unbounded
            : InCone(slopes) ? Fate.Vanishing
            : Fate.Undetermined;
    }

    private double[] MostAligned(double[] combination, bool[] among, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var (changes, best) = (directions.Changes(combination), -1);
        for (var cell = 0; cell < changes.Length; cell++)
        {
            best = among[cell] && (best < 0 || changes[cell] > changes[best]) ? cell : best;
        }

        return best < 0 ? new double[combination.Length] : directions.Slopes(best);
    }
}
