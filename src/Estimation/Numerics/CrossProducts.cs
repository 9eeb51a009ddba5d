using System.Numerics;

namespace CrWorkbench.Estimation;

/// <summary>Some vectors of one padded length, each of which belongs to a row and column of a symmetric matrix.</summary>
internal interface IColumns
{
    int Count { get; }

    /// <summary>A vector's row and column in the matrix. These must rise from each vector to the next.</summary>
    int Position(int index);

    ReadOnlySpan<double> Values(int index);
}

/// <summary>X' diag(w) X in blocks, which is several times faster than one product after another.</summary>
internal static class CrossProducts
{
    private const int BlockRows = 2;
    private const int BlockColumns = 4;

    /// <summary>Adds it to the lower triangle of a matrix whose rows are <paramref name="stride"/> long.</summary>
    public static void Add<TColumns>(ReadOnlySpan<double> weights, TColumns x, Span<double> matrix, int stride)
        where TColumns : IColumns, allows ref struct => Add(weights, x, x, matrix, stride);

    /// <summary>The same for X' diag(w) Y, where Y has the positions of X.</summary>
    public static void Add<TColumns>(ReadOnlySpan<double> weights, TColumns x, TColumns y, Span<double> matrix, int stride)
        where TColumns : IColumns, allows ref struct
    {
        Span<double> upper = stackalloc double[weights.Length];
        Span<double> lower = stackalloc double[weights.Length];
        Span<double> sums = stackalloc double[BlockRows * BlockColumns];
        var last = x.Count - 1;
        for (var row = 0; row <= last; row += BlockRows)
        {
            Vectors.Multiply(weights, x.Values(row), upper);
            Vectors.Multiply(weights, x.Values(Math.Min(row + 1, last)), lower);
            for (var column = 0; column <= row; column += BlockColumns)
            {
                // A block that reaches past the last vector takes that one again, and those sums are dropped.
                var (b, c, d) = (Math.Min(column + 1, last), Math.Min(column + 2, last), Math.Min(column + 3, last));
                MultiplyBlock(upper, lower, y.Values(column), y.Values(b), y.Values(c), y.Values(d), sums);
                for (var i = row; i < row + BlockRows && i <= last; i++)
                {
                    var target = matrix[(x.Position(i) * stride)..];
                    for (var j = column; j < column + BlockColumns && j <= i; j++)
                    {
                        target[x.Position(j)] += sums[((i - row) * BlockColumns) + j - column];
                    }
                }
            }
        }
    }

    // Eight sums side by side keep the processor busy, and need only six loads.
    private static void MultiplyBlock(
        ReadOnlySpan<double> upperRow,
        ReadOnlySpan<double> lowerRow,
        ReadOnlySpan<double> first,
        ReadOnlySpan<double> second,
        ReadOnlySpan<double> third,
        ReadOnlySpan<double> fourth,
        Span<double> sums)
    {
        var upper = Vectors.Read(upperRow);
        var lower = Vectors.Read(lowerRow)[..upper.Length];
        var a = Vectors.Read(first)[..upper.Length];
        var b = Vectors.Read(second)[..upper.Length];
        var c = Vectors.Read(third)[..upper.Length];
        var d = Vectors.Read(fourth)[..upper.Length];
        Vector<double> upperA = default, upperB = default, upperC = default, upperD = default;
        Vector<double> lowerA = default, lowerB = default, lowerC = default, lowerD = default;
        for (var k = 0; k < upper.Length; k++)
        {
            upperA = Vector.MultiplyAddEstimate(upper[k], a[k], upperA);
            upperB = Vector.MultiplyAddEstimate(upper[k], b[k], upperB);
            upperC = Vector.MultiplyAddEstimate(upper[k], c[k], upperC);
            upperD = Vector.MultiplyAddEstimate(upper[k], d[k], upperD);
            lowerA = Vector.MultiplyAddEstimate(lower[k], a[k], lowerA);
            lowerB = Vector.MultiplyAddEstimate(lower[k], b[k], lowerB);
            lowerC = Vector.MultiplyAddEstimate(lower[k], c[k], lowerC);
            lowerD = Vector.MultiplyAddEstimate(lower[k], d[k], lowerD);
        }

        (sums[0], sums[1], sums[2], sums[3]) = (Vector.Sum(upperA), Vector.Sum(upperB), Vector.Sum(upperC), Vector.Sum(upperD));
        (sums[4], sums[5], sums[6], sums[7]) = (Vector.Sum(lowerA), Vector.Sum(lowerB), Vector.Sum(lowerC), Vector.Sum(lowerD));
    }
}
