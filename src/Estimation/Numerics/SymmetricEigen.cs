using System.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace CrWorkbench.Estimation;

internal static class SymmetricEigen
{
    // A parameter that has run to infinity leaves entries so small that the library underflows on them and fails.
    private const double NegligibleShare = 1e-100;

    /// <summary>The eigenvalues of a finite symmetric matrix, ascending, each with its unit eigenvector.</summary>
    public static (double Value, double[] Vector)[] Of(ReadOnlySpan<double> matrix, int size)
    {
        var (cleaned, negligible) = (matrix.ToArray(), NegligibleShare * Math.Max(Vectors.LargestMagnitude(matrix), 1e-100));
        foreach (ref var entry in cleaned.AsSpan())
        {
            entry = Math.Abs(entry) < negligible ? 0 : entry;
        }

        var (vectors, values) = (new double[size * size], new Complex[size]);
        ManagedLinearAlgebraProvider.Instance.EigenDecomp(true, size, cleaned, vectors, values, new double[size * size]);
        var pairs = new (double, double[])[size];
        for (var k = 0; k < size; k++)
        {
            pairs[k] = (values[k].Real, vectors.AsSpan(k * size, size).ToArray());
        }

        return pairs;
    }
}
