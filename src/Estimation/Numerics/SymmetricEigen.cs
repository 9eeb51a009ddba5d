using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace CrWorkbench.Estimation;

internal static class SymmetricEigen
{
    /// <summary>The eigenvalues of a finite symmetric matrix, ascending, each with its unit eigenvector.</summary>
    public static (double Value, double[] Vector)[] Of(ReadOnlySpan<double> matrix, int size)
    {
        var evd = new DenseMatrix(size, size, matrix.ToArray()).Evd(Symmetricity.Symmetric);
        return [.. Enumerable.Range(0, size).Select(k => (evd.EigenValues[k].Real, evd.EigenVectors.Column(k).ToArray()))];
    }
}
