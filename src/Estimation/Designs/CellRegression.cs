using System.Numerics;

namespace CrWorkbench.Estimation;

/// <summary>
/// Least squares on a design's columns, for finding aliases, starting values and what the columns can express. The weight is 1
/// wherever the likelihood looks, so that a rare class counts as much as a common one.
/// </summary>
internal sealed class CellRegression
{
    private readonly DesignMatrix matrix;
    private readonly CellLayout layout;
    private readonly DesignBlock[] blocks;

    public CellRegression(DesignMatrix matrix, CellLayout layout, DesignBlock[] blocks)
    {
        (this.matrix, this.layout, this.blocks) = (matrix, layout, blocks);
        CrossProducts = new double[matrix.Columns * matrix.Columns];
        var (weights, scratch) = (new double[blocks[0].Trials.Length], new double[blocks[0].Length]);
        foreach (var block in blocks)
        {
            block.AddCrossProducts(Weigh(block, _ => 1, false, weights), CrossProducts, matrix.Columns, scratch);
        }

        Vectors.Mirror(CrossProducts, matrix.Columns);
    }

    /// <summary>X'X, row after row.</summary>
    public double[] CrossProducts { get; }

    /// <summary>Regresses a target for each cell, and gives the share of its sum of squares that is left over.</summary>
    public (double[] Coefficients, double Unexplained) Fit(Func<int, double> target, bool lessOffsets)
    {
        var (factor, right, squares) = (CrossProducts.ToArray(), new double[matrix.Columns], 0.0);
        var (values, scratch) = (new double[blocks[0].Trials.Length], new double[blocks[0].Length]);
        foreach (var block in blocks)
        {
            var weighted = Weigh(block, target, lessOffsets, values);
            squares += Vectors.Dot(weighted, weighted);
            block.AddGradient(weighted, right, scratch);
        }

        for (var j = 0; j < right.Length; j++)
        {
            factor[j * (right.Length + 1)] += matrix.Parts[j].IsPenalised ? 1 : 0;
        }

        if (!(Cholesky.Factor(factor, right.Length) > 0))
        {
            return (new double[right.Length], 1);
        }

        var coefficients = right.ToArray();
        Cholesky.Solve(factor, coefficients);
        return (coefficients, 1 - (Vectors.Dot(coefficients, right) / squares));
    }

    // By cell: the target where the likelihood looks, and 0 elsewhere.
    private Span<double> Weigh(DesignBlock block, Func<int, double> target, bool lessOffsets, double[] into)
    {
        var frequencies = Vectors.Read(block.Frequencies);
        for (var cell = 0; cell < layout.Cells; cell++)
        {
            var trials = Vectors.Read(block.Trials.AsSpan(cell * block.Length));
            var exposures = cell < layout.FirstCells ? Vectors.Read(block.Exposures.AsSpan(cell * block.Length)) : trials;
            var offsets =
                lessOffsets && block.Offsets is { } all ? Vectors.Read(all.AsSpan(cell % layout.FirstCells * block.Length)) : [];
            var values = Vectors.Lanes(into.AsSpan(cell * block.Length));
            var value = new Vector<double>(target(cell));
            for (var k = 0; k < frequencies.Length; k++)
            {
                var used = Vector.GreaterThan(frequencies[k] * (trials[k] + exposures[k]), Vector<double>.Zero);
                values[k] = Vector.ConditionalSelect(used, offsets.IsEmpty ? value : value - offsets[k], Vector<double>.Zero);
            }
        }

        return into.AsSpan(0, block.Trials.Length);
    }
}
