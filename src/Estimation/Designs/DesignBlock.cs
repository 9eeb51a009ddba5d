namespace CrWorkbench.Estimation;

/// <summary>
/// Some classes of a <see cref="CaptureDesign"/>, laid out for vector instructions and small enough to stay in cache. An array
/// "by cell" holds <see cref="Length"/> numbers for cell 0, then as many for cell 1, and so on. The classes past
/// <see cref="Count"/> are padding: copies of the last one, with frequency 0. Matrices are row after row, <c>stride</c> wide,
/// and only their lower triangle is added to; <see cref="Vectors.Mirror"/> completes them.
/// </summary>
internal sealed class DesignBlock(CellLayout layout, int start, int count, int length)
{
    /// <summary>The first class of the block.</summary>
    public int Start => start;

    public int Count => count;

    /// <summary>A multiple of <see cref="Vectors.Padding"/>.</summary>
    public int Length => length;

    public required double[] Frequencies { get; init; }

    /// <summary>
    /// By cell: on how many occasions an animal of the class could be caught there (the mean, in a pooled class).
    /// </summary>
    public required double[] Trials { get; init; }

    /// <summary>By cell: how often it was caught there.</summary>
    public required double[] Captures { get; init; }

    /// <summary>By first cell: on how many occasions an animal that was never caught would have been missed there.</summary>
    public required double[] Exposures { get; init; }

    /// <summary>By cell, or null without offsets.</summary>
    public required double[]? Offsets { get; init; }

    /// <summary>The layout's vectors over the block's classes. One that is zero for all of them is empty.</summary>
    public required double[][] Values
    {
        get;
        init
        {
            field = value;
            var isSparse = Array.Exists(value, vector => vector.Length == 0);
            CellEntry[] Present(CellEntry[] entries) => Array.FindAll(entries, entry => value[entry.Vector].Length > 0);
            Common = isSparse ? Present(layout.Common) : layout.Common;
            Varying = isSparse ? Array.ConvertAll(layout.Varying, Present) : layout.Varying;
        }
    }

    /// <summary>The layout's common entries that are not zero throughout the block.</summary>
    public CellEntry[] Common { get; private init; } = [];

    /// <summary>The same for its varying entries.</summary>
    public CellEntry[][] Varying { get; private init; } = [];

    // The columns of those entries, in order.
    private int[] Columns => field ??= FindColumns();

    /// <summary>The block with an amount added to all offsets of each class.</summary>
    public DesignBlock WithShifts(Func<int, double> shiftOfClass) => new(layout, start, count, length)
    {
        Frequencies = Frequencies,
        Trials = Trials,
        Captures = Captures,
        Exposures = Exposures,
        Offsets = [.. Trials.Select((_, at) => (Offsets?[at] ?? 0) + shiftOfClass(start + Math.Min(at % length, count - 1)))],
        Values = Values,
    };

    /// <summary>By cell: eta = X beta + offset.</summary>
    public void Predict(ReadOnlySpan<double> beta, Span<double> eta, bool withOffsets = true)
    {
        var common = eta[..length];
        common.Clear();
        foreach (var entry in Common)
        {
            Vectors.AddScaled(beta[entry.Column], Values[entry.Vector], common);
        }

        for (var cell = layout.Cells - 1; cell >= 0; cell--)
        {
            var target = eta.Slice(cell * length, length);
            common.CopyTo(target);
            foreach (var entry in Varying[cell])
            {
                Vectors.AddScaled(beta[entry.Column] * entry.Multiplier, Values[entry.Vector], target);
            }

            if (withOffsets && Offsets is not null)
            {
                Vectors.AddScaled(1, Offsets.AsSpan(cell * length, length), target);
            }
        }
    }

    /// <summary>Adds X'r to a gradient, for r by cell. <paramref name="scratch"/> needs <see cref="Length"/> numbers.</summary>
    public void AddGradient(ReadOnlySpan<double> r, Span<double> gradient, Span<double> scratch)
    {
        var total = SumOverCells(r, scratch);
        foreach (var entry in Common)
        {
            gradient[entry.Column] += Vectors.Dot(total, Values[entry.Vector]);
        }

        for (var cell = 0; cell < r.Length / length; cell++)
        {
            foreach (var entry in Varying[cell])
            {
                gradient[entry.Column] += entry.Multiplier * Vectors.Dot(r.Slice(cell * length, length), Values[entry.Vector]);
            }
        }
    }

    /// <summary>
    /// Adds X' diag(w) X to a matrix, for w by cell. <paramref name="scratch"/> needs <see cref="Length"/> numbers.
    /// </summary>
    public void AddCrossProducts(ReadOnlySpan<double> w, Span<double> matrix, int stride, Span<double> scratch)
    {
        var total = SumOverCells(w, scratch);
        CrossProducts.Add(total, new CommonColumns(Common, Values), matrix, stride);
        for (var cell = 0; cell < w.Length / length; cell++)
        {
            var entries = Varying[cell];
            for (var a = 0; a < entries.Length; a++)
            {
                AddMoments(w.Slice(cell * length, length), entries[a], Common, matrix, stride);
                AddMoments(w.Slice(cell * length, length), entries[a], entries.AsSpan(0, a + 1), matrix, stride);
            }
        }
    }

    /// <summary>
    /// For each class, the sum over cells of r times its row. <paramref name="sums"/> gets <see cref="Length"/> numbers for
    /// column 0, then for column 1, and so on. An r that stops after the first cells is zero in the rest.
    /// </summary>
    public void SumRows(ReadOnlySpan<double> r, Span<double> sums, Span<double> scratch)
    {
        sums[..(layout.Columns * length)].Clear();
        var total = SumOverCells(r, scratch);
        foreach (var entry in Common)
        {
            Vectors.AddProduct(1, total, Values[entry.Vector], sums.Slice(entry.Column * length, length));
        }

        for (var cell = 0; cell < r.Length / length; cell++)
        {
            foreach (var entry in Varying[cell])
            {
                Vectors.AddProduct(
                    entry.Multiplier,
                    r[(cell * length)..],
                    Values[entry.Vector],
                    sums.Slice(entry.Column * length, length)
                );
            }
        }
    }

    /// <summary>
    /// Adds the sum over classes of weight times s s' to a matrix, for s laid out as <see cref="SumRows"/> does.
    /// </summary>
    public void AddOuterProducts(ReadOnlySpan<double> weights, ReadOnlySpan<double> s, Span<double> matrix, int stride) =>
        CrossProducts.Add(weights[..length], new SummedColumns(Columns, s, length), matrix, stride);

    /// <summary>
    /// Adds the sum over classes of weight times (a b' + b a') to a matrix, for rows as <see cref="SumRows"/> gives.
    /// </summary>
    public void AddSymmetricProducts(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        Span<double> matrix,
        int stride
    )
    {
        var first = new SummedColumns(Columns, a, length);
        var second = new SummedColumns(Columns, b, length);
        CrossProducts.Add(weights[..length], first, second, matrix, stride);
        CrossProducts.Add(weights[..length], second, first, matrix, stride);
    }

    private int[] FindColumns()
    {
        var isPresent = new bool[layout.Columns];
        foreach (var entries in Varying.Append(Common))
        {
            foreach (var entry in entries)
            {
                isPresent[entry.Column] = true;
            }
        }

        List<int> columns = [];
        for (var j = 0; j < isPresent.Length; j++)
        {
            if (isPresent[j])
            {
                columns.Add(j);
            }
        }

        return columns.ToArray();
    }

    private Span<double> SumOverCells(ReadOnlySpan<double> byCell, Span<double> scratch)
    {
        var total = scratch[..length];
        byCell[..length].CopyTo(total);
        for (var offset = length; offset < byCell.Length; offset += length)
        {
            Vectors.AddScaled(1, byCell.Slice(offset, length), total);
        }

        return total;
    }

    private void AddMoments(
        ReadOnlySpan<double> w,
        CellEntry entry,
        ReadOnlySpan<CellEntry> others,
        Span<double> matrix,
        int stride
    )
    {
        var (vector, moment) = (-1, 0.0);
        foreach (var other in others)
        {
            if (other.Vector != vector)
            {
                (vector, moment) = (other.Vector, Vectors.Dot(w, Values[entry.Vector], Values[other.Vector]));
            }

            var (row, column) = (Math.Max(entry.Column, other.Column), Math.Min(entry.Column, other.Column));
            matrix[(row * stride) + column] += entry.Multiplier * other.Multiplier * moment;
        }
    }

    private readonly record struct CommonColumns(CellEntry[] Entries, double[][] Vectors) : IColumns
    {
        public int Count => Entries.Length;

        public int Position(int index) => Entries[index].Column;

        public ReadOnlySpan<double> Values(int index) => Vectors[Entries[index].Vector];
    }

    private readonly ref struct SummedColumns(int[] columns, ReadOnlySpan<double> sums, int length) : IColumns
    {
        private readonly ReadOnlySpan<double> sums = sums;

        public int Count => columns.Length;

        public int Position(int index) => columns[index];

        public ReadOnlySpan<double> Values(int index) => sums.Slice(columns[index] * length, length);
    }
}
