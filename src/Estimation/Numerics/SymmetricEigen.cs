using System.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace CrWorkbench.Estimation;

internal static class SymmetricEigen
{
    /// <summary>The eigenvalues of a finite symmetric matrix, ascending, each with its unit eigenvector.</summary>
    public static (double Value, double[] Vector)[] Of(ReadOnlySpan<double> matrix, int size)
    {
        var (vectors, values) = (new double[size * size], new Complex[size]);
        ManagedLinearAlgebraProvider.Instance.EigenDecomp(true, size, matrix.ToArray(), vectors, values, new double[size * size]);
        var pairs = new (double, double[])[size];
        for (var k = 0; k < size; k++)
        {
            pairs[k] = (values[k].Real, vectors.AsSpan(k * size, size).ToArray());
        }

        return pairs;
    }
}
