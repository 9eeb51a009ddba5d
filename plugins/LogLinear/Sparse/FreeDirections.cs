namespace CrWorkbench.LogLinear;

/// <summary>
/// A basis of the directions in which a design's coefficients can move while some cells keep their fitted values. A cell is
/// numbered by stratum and mask, and its log is measured from that of its stratum's first occupied cell, which takes out the
/// intercept.
/// </summary>
internal sealed class FreeDirections
{
    public const double Tolerance = 1e-7;

    private readonly Design design;
    private readonly int lists;
    private readonly int[] anchors;
    private readonly double[] row;
    private readonly double[] direction;
    private readonly double[] coefficients;

    // Each vector is 1 in its own column and 0 in those of the others.
    private readonly List<(int Column, double[] Vector)> basis = [];
    private double[]? changes;

    /// <summary>Every direction among the given columns.</summary>
    public FreeDirections(Design design, Func<Column, bool> moves)
    {
        var size = design.Columns.Length;
        (this.design, lists, anchors) = (design, design.Table.Lists, new int[design.Table.Strata.Count]);
        (row, direction, coefficients) = (new double[size], new double[size], new double[design.Effects.Length]);
        foreach (var cell in design.Table.Cells)
        {
            anchors[cell.Stratum] = anchors[cell.Stratum] == 0 ? cell.Mask : anchors[cell.Stratum];
        }

        for (var j = 0; j < size; j++)
        {
            if (moves(design.Columns[j]))
            {
                basis.Add((j, new double[size]));
                basis[^1].Vector[j] = 1;
            }
        }
    }

    public int Count => basis.Count;

    /// <summary>Columns without which no direction is left.</summary>
    public IEnumerable<Column> Redundant => basis.Select(free => design.Columns[free.Column]);

    /// <summary>The columns that take part in some direction.</summary>
    public IEnumerable<Column> Involved =>
        design.Columns.Where((_, j) => basis.Exists(free => Math.Abs(free.Vector[j]) > Tolerance));

    /// <summary>How fast the log of a cell changes along each vector of the basis.</summary>
    public double[] Slopes(int cell)
    {
        var (stratum, mask) = (cell >> lists, cell & ((1 << lists) - 1));
        for (var j = 0; j < row.Length; j++)
        {
            var column = design.Columns[j];
            row[j] = column.AppliesTo(stratum) ? column.Effect.At(mask) - column.Effect.At(anchors[stratum]) : 0;
        }

        var slopes = new double[basis.Count];
        for (var i = 0; i < slopes.Length; i++)
        {
            slopes[i] = Vectors.Dot(row, basis[i].Vector);
        }

        return slopes;
    }

    /// <summary>How the log of every cell changes along a combination of the basis. The array is reused.</summary>
    public double[] Changes(ReadOnlySpan<double> combination)
    {
        Array.Clear(direction);
        for (var i = 0; i < combination.Length; i++)
        {
            Vectors.AddScaled(combination[i], basis[i].Vector, direction);
        }

        return ChangesAlong(direction);
    }

    /// <summary>The same along one vector of the basis.</summary>
    public double[] Changes(int vector) => ChangesAlong(basis[vector].Vector);

    /// <summary>Keeps only the directions that leave a cell unchanged, by a step of Gaussian elimination.</summary>
    public void Hold(int cell)
    {
        var slopes = Slopes(cell);
        var steepest = Vectors.LargestMagnitude(slopes);
        if (steepest < Tolerance)
        {
            return;
        }

        // An early pivot keeps the terms of low order in the model.
        var pivot = 0;
        while (Math.Abs(slopes[pivot]) < steepest / 8)
        {
            pivot++;
        }

        for (var i = 0; i < slopes.Length; i++)
        {
            if (i != pivot && slopes[i] != 0)
            {
                Vectors.AddScaled(-slopes[i] / slopes[pivot], basis[pivot].Vector, basis[i].Vector);
            }
        }

        basis.RemoveAt(pivot);
    }

    /// <summary>Keeps only the directions that leave all the marked cells unchanged.</summary>
    public void Hold(bool[] cells)
    {
        for (var settled = 0; settled < basis.Count;)
        {
            var (change, steepest, slope) = (Changes(settled), -1, Tolerance);
            for (var cell = 0; cell < change.Length; cell++)
            {
                (steepest, slope) = cells[cell] && Math.Abs(change[cell]) > slope
                    ? (cell, Math.Abs(change[cell]))
                    : (steepest, slope);
            }

            var before = basis.Count;
            if (steepest >= 0)
            {
                Hold(steepest);
            }

            settled += basis.Count == before ? 1 : 0;
        }
    }

    private double[] ChangesAlong(double[] vector)
    {
        changes ??= new double[anchors.Length << lists];
        for (var s = 0; s < anchors.Length; s++)
        {
            var cells = changes.AsSpan(s << lists, 1 << lists);
            design.EffectsIn(s, vector, coefficients);
            design.Predict(coefficients, cells);
            var anchor = cells[anchors[s]];
            foreach (ref var cell in cells)
            {
                cell -= anchor;
            }
        }

        return changes;
    }
}
