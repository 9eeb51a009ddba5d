using System.Runtime.CompilerServices;

namespace CrWorkbench.Estimation;

/// <summary>
/// Cholesky factors of small symmetric matrices, stored row after row. Unlike MathNet's they work in place and report
/// failure without an exception, since Newton's method meets indefinite matrices routinely.
/// </summary>
internal static class Cholesky
{
    private const double DependenceTolerance = 1e-11;
    private const int ShortLength = 12;

    /// <summary>
    /// Replaces the lower triangle by L. Returns the smallest squared pivot, or 0 if the matrix is not positive definite.
    /// </summary>
    public static double Factor(Span<double> matrix, int size)
    {
        // Column after column, whose elements do not wait for each other as those of a row do.
        var smallest = double.PositiveInfinity;
        for (var j = 0; j < size; j++)
        {
            var row = matrix.Slice(j * size, j);
            var pivot = matrix[(j * size) + j] - ShortDot(row, row);
            if (!(pivot > 0))
            {
                return 0;
            }

            smallest = double.MinNative(smallest, pivot);
            var reciprocal = 1 / (matrix[(j * size) + j] = Math.Sqrt(pivot));
            for (var i = j + 1; i < size; i++)
            {
                matrix[(i * size) + j] = (matrix[(i * size) + j] - ShortDot(row, matrix[(i * size)..])) * reciprocal;
            }
        }

        return smallest;
    }

    /// <summary>Replaces b by the solution of L L' x = b.</summary>
    public static void Solve(ReadOnlySpan<double> factor, Span<double> b)
    {
        var size = b.Length;
        Forward(factor, b);
        for (var j = size - 1; j >= 0; j--)
        {
            var solved = b[j] /= factor[(j * size) + j];
            var row = factor.Slice(j * size, j);
            for (var k = 0; k < row.Length; k++)
            {
                b[k] -= solved * row[k];
            }
        }
    }

    /// <summary>Replaces b by the solution of L y = b, whose squares add up to b' (L L')^-1 b.</summary>
    public static void Forward(ReadOnlySpan<double> factor, Span<double> b)
    {
        var size = b.Length;
        for (var j = 0; j < size; j++)
        {
            b[j] = (b[j] - ShortDot(factor.Slice(j * size, j), b)) * (1 / factor[(j * size) + j]);
        }
    }

    /// <summary>
    /// A number that no element of the inverse of L L' exceeds in size, at the cost of one solve: that with every term adding up.
    /// </summary>
    public static double InverseBound(ReadOnlySpan<double> factor, int size)
    {
        var bounds = new double[size];
        for (var j = 0; j < size; j++)
        {
            var sum = 1.0;
            for (var k = 0; k < j; k++)
            {
                sum += Math.Abs(factor[(j * size) + k]) * bounds[k];
            }

            bounds[j] = sum / factor[(j * size) + j];
        }

        // Each is at least the sum of the sizes in a row of the inverse of L, so none of that row's elements is larger.
        return Vectors.Dot(bounds, bounds);
    }

    /// <summary>The inverse of L L'.</summary>
    public static double[] Inverse(ReadOnlySpan<double> factor, int size)
    {
        var inverse = new double[size * size];
        for (var j = 0; j < size; j++)
        {
            inverse[(j * size) + j] = 1;
            Solve(factor, inverse.AsSpan(j * size, size));
        }

        return inverse;
    }

    /// <summary>
    /// From X'X, the columns of X that are combinations of earlier ones. Those to <paramref name="skip"/> play no part.
    /// </summary>
    public static List<int> DependentColumns(ReadOnlySpan<double> crossProducts, int size, Func<int, bool> skip)
    {
        var factor = crossProducts.ToArray();
        if (size > Sparsity.SmallSize && IsClearlyRegular(factor, size))
        {
            return [];
        }

        var dependent = new List<int>();
        for (var j = 0; j < size; j++)
        {
            var diagonal = (j * size) + j;
            var pivot = skip(j) ? 0 : Eliminate(factor, size, j);
            var independent = pivot > DependenceTolerance * crossProducts[diagonal];

            // An infinite pivot keeps the column out of all later rows.
            factor[diagonal] = independent ? Math.Sqrt(pivot) : double.PositiveInfinity;
            if (!independent && !skip(j))
            {
                dependent.Add(j);
            }
        }

        return dependent;
    }

    // A call to Vectors.Dot costs as much as a dozen products.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ShortDot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        if (a.Length > ShortLength)
        {
            return Vectors.Dot(a, b);
        }

        var sum = 0.0;
        b = b[..a.Length];
        for (var k = 0; k < a.Length; k++)
        {
            sum += a[k] * b[k];
        }

        return sum;
    }

    // Taking columns in the caller's order fills a sparse matrix in, so that is done only when some may have to go.
    private static bool IsClearlyRegular(double[] matrix, int size) =>
        new SemidefiniteFactor(matrix, size, j => 100 * DependenceTolerance * matrix[(j * size) + j]).FlatSteps == 0;

    private static double Eliminate(Span<double> matrix, int size, int j)
    {
        var row = matrix.Slice(j * size, j + 1);
        for (var k = 0; k < j; k++)
        {
            row[k] = (row[k] - Vectors.Dot(row[..k], matrix.Slice(k * size, k))) / matrix[(k * size) + k];
        }

        return row[j] - Vectors.Dot(row[..j], row);
    }
}
