using System.Runtime.CompilerServices;

namespace CrWorkbench.Estimation;

/// <summary>The entries of a vector that are not zero, in any order.</summary>
internal readonly ref struct SparseRow(ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
{
    private readonly ReadOnlySpan<int> columns = columns;
    private readonly ReadOnlySpan<double> values = values;

    public ReadOnlySpan<int> Columns => columns;

    public ReadOnlySpan<double> Values => values;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(ReadOnlySpan<double> vector)
    {
        var sum = 0.0;
        for (var k = 0; k < columns.Length; k++)
        {
            sum += values[k] * vector[columns[k]];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(double weight, Span<double> vector)
    {
        for (var k = 0; k < columns.Length; k++)
        {
            vector[columns[k]] += weight * values[k];
        }
    }

    /// <summary>Adds weight times the product of this column and another row to a matrix with rows of some length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProductTo(double weight, SparseRow other, Span<double> matrix, int stride)
    {
        for (var k = 0; k < columns.Length; k++)
        {
            other.AddTo(weight * values[k], matrix[(columns[k] * stride)..]);
        }
    }
}
