using System.Numerics;

namespace CrWorkbench.Estimation;

/// <summary>
/// Adds many terms w v v' to the lower triangle of a matrix. It gathers the vectors and multiplies them in blocks, which is
/// several times faster than adding one term after another. An instance belongs to one thread.
/// </summary>
internal sealed class OuterProducts
{
    // Whole vectors on every machine, and no power of two, which would make the rows compete for the processor's cache.
    private const int Capacity = 120;
    private const int BlockRows = 2;
    private const int BlockColumns = 4;

    private readonly double[] weights = new double[Capacity];
    private readonly double[] weighted = new double[BlockRows * Capacity];

    // A row for each element of the vectors, with a column for each term that waits.
    private double[] waiting = [];
    private double[] matrix = [];
    private int size;
    private int count;

    /// <summary>Starts on a matrix, stored row after row. Nothing is sure to be in it before <see cref="Flush"/>.</summary>
    public void Begin(double[] matrix, int size)
    {
        (this.matrix, this.size, count) = (matrix, size, 0);
        Buffers.Reserve((size + BlockColumns) * Capacity, ref waiting);
    }

    public void Add(double weight, ReadOnlySpan<double> vector)
    {
        if (count == Capacity)
        {
            Flush();
        }

        for (var j = 0; j < size; j++)
        {
            waiting[(j * Capacity) + count] = vector[j];
        }

        weights[count++] = weight;
    }

    /// <summary>Adds a term for each weight, whose vector is that column of some rows, and 0 after the last row.</summary>
    public void AddColumns(ReadOnlySpan<double> weights, ReadOnlySpan<double> rows, int rowCount, int stride)
    {
        for (var done = 0; done < weights.Length;)
        {
            if (count == Capacity)
            {
                Flush();
            }

            var taken = Math.Min(Capacity - count, weights.Length - done);
            weights.Slice(done, taken).CopyTo(this.weights.AsSpan(count));
            for (var j = 0; j < rowCount; j++)
            {
                rows.Slice((j * stride) + done, taken).CopyTo(waiting.AsSpan((j * Capacity) + count));
            }

            for (var j = rowCount; j < size; j++)
            {
                waiting.AsSpan((j * Capacity) + count, taken).Clear();
            }

            (count, done) = (count + taken, done + taken);
        }
    }

    public void Flush()
    {
        for (; count % Vector<double>.Count != 0; count++)
        {
            weights[count] = 0;
            for (var j = 0; j < size; j++)
            {
                waiting[(j * Capacity) + count] = 0;
            }
        }

        for (var row = 0; row < size && count > 0; row += BlockRows)
        {
            Vectors.Multiply(weights, Row(row), weighted.AsSpan(0, count));
            Vectors.Multiply(weights, Row(row + 1), weighted.AsSpan(Capacity, count));
            for (var column = 0; column <= row; column += BlockColumns)
            {
                AddBlock(row, column);
            }
        }

        count = 0;
    }

    private ReadOnlySpan<double> Row(int row) => waiting.AsSpan(row * Capacity, count);

    // Eight sums side by side keep the processor busy. Those past the triangle's edge are of stale numbers, and are dropped.
    private void AddBlock(int row, int column)
    {
        var upper = Vectors.Read(weighted.AsSpan(0, count));
        var lower = Vectors.Read(weighted.AsSpan(Capacity, count))[..upper.Length];
        var a = Vectors.Read(Row(column))[..upper.Length];
        var b = Vectors.Read(Row(column + 1))[..upper.Length];
        var c = Vectors.Read(Row(column + 2))[..upper.Length];
        var d = Vectors.Read(Row(column + 3))[..upper.Length];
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

        AddToRow(row, column, [Vector.Sum(upperA), Vector.Sum(upperB), Vector.Sum(upperC), Vector.Sum(upperD)]);
        AddToRow(row + 1, column, [Vector.Sum(lowerA), Vector.Sum(lowerB), Vector.Sum(lowerC), Vector.Sum(lowerD)]);
    }

    private void AddToRow(int row, int column, ReadOnlySpan<double> sums)
    {
        for (var k = 0; k < sums.Length && row < size && column + k <= row; k++)
        {
            matrix[(row * size) + column + k] += sums[k];
        }
    }
}
