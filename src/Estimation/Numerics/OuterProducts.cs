using System.Numerics;

namespace CrWorkbench.Estimation;

/// <summary>
/// Adds many terms w v v' to the lower triangle of a matrix, by gathering them for <see cref="CrossProducts"/>. An instance
/// belongs to one thread.
/// </summary>
internal sealed class OuterProducts
{
    // Whole vectors on every machine, and no power of two, which would make the rows compete for the processor's cache.
    private const int Capacity = 120;

    private readonly double[] weights = new double[Capacity];

    // A row for each element of the vectors, with a column for each term that waits.
    private double[] waiting = [];
    private double[] matrix = [];
    private int size;
    private int count;

    /// <summary>Starts on a matrix, stored row after row. Nothing is sure to be in it before <see cref="Flush"/>.</summary>
    public void Begin(double[] matrix, int size)
    {
        (this.matrix, this.size, count) = (matrix, size, 0);
        Buffers.Reserve(size * Capacity, ref waiting);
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

        if (count > 0)
        {
            CrossProducts.Add(weights.AsSpan(0, count), new Elements(waiting, size), matrix, size);
        }

        count = 0;
    }

    private readonly record struct Elements(double[] Waiting, int Count) : IColumns
    {
        public int Position(int index) => index;

        public ReadOnlySpan<double> Values(int index) => Waiting.AsSpan(index * Capacity, Capacity);
    }
}
