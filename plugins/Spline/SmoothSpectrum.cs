using MathNet.Numerics.RootFinding;

namespace CrWorkbench.Spline;

/// <summary>
/// How one smooth's bends respond to its lambda, in the quadratic approximation to the likelihood at a point and with every
/// other coefficient refitted. In the eigenvectors of their information, a bend with information d and score z is z / (d +
/// lambda), so any lambda can be tried in a few operations. At the penalised maximum the approximation is exact for the current
/// lambda.
/// </summary>
internal sealed class SmoothSpectrum
{
    private readonly List<(double Information, double Score)> modes = [];

    public SmoothSpectrum(PenalisedLikelihood likelihood, ReadOnlySpan<double> point, Range bends)
    {
        var (at, size) = (likelihood.Unpenalised(point), likelihood.Dimension);
        var (first, count) = bends.GetOffsetAndLength(size);
        var (matrix, right) = (at.Information.AsSpan().ToArray(), at.Score.AsSpan().ToArray());
        var noise = 1e-10 * (1 + Vectors.LargestMagnitude(at.Information));
        for (var j = 0; j < size; j++)
        {
            right[j] += Vectors.Dot(point, matrix.AsSpan(j * size, size));
            matrix[j * (size + 1)] += j < first || j >= first + count ? likelihood.Penalties[j] : 0;
        }

        for (var other = 0; other < size; other++)
        {
            if (other < first || other >= first + count)
            {
                Eliminate(matrix, right, other, noise);
            }
        }

        var block = new double[count * count];
        for (var j = 0; j < count; j++)
        {
            matrix.AsSpan(((first + j) * size) + first, count).CopyTo(block.AsSpan(j * count));
        }

        foreach (var (information, direction) in SymmetricEigen.Of(block, count))
        {
            if (Math.Abs(information) > noise / 100)
            {
                modes.Add((information, Vectors.Dot(direction, right.AsSpan(first))));
            }
        }
    }

    /// <summary>The bends' effective df: the rows of D less lambda tr(C D'D).</summary>
    public double Edf(double lambda) => Respond(lambda).Edf;

    /// <summary>
    /// The nearest log lambda at which lambda |D b|^2 equals the bends' effective df, in the direction that the plain iteration
    /// would take; or the limit that it runs to.
    /// </summary>
    public double Balance(double from, double least, double most) => Follow(from, least, most, lambda =>
    {
        var (edf, roughness) = Respond(lambda);
        return (edf + 1e-300) / ((lambda * roughness) + 1e-301);
    });

    /// <summary>The log lambda that gives the bends an effective df, or the limit that comes closest.</summary>
    public double Reach(double edf, double from, double least, double most) =>
        Follow(from, least, most, lambda => (Edf(lambda) + 1e-300) / edf);

    // Raises log lambda while a ratio is above 1 and lowers it while it is below.
    private static double Follow(double near, double least, double most, Func<double, double> ratio)
    {
        double Excess(double logLambda) => Math.Log(ratio(Math.Exp(logLambda)));
        var direction = Excess(near) > 0 ? 1 : -1;
        while (direction > 0 ? near < most : near > least)
        {
            var far = Math.Clamp(near + (0.5 * direction), least, most);
            if (direction * Excess(far) <= 0)
            {
                return Brent.TryFindRoot(Excess, Math.Min(near, far), Math.Max(near, far), 1e-10, 60, out var root) ? root : near;
            }

            near = far;
        }

        return near;
    }

    // One step of Gaussian elimination. A coefficient that has run to infinity has no information and stays where it is.
    private static void Eliminate(double[] matrix, double[] right, int pivot, double noise)
    {
        var size = right.Length;
        var row = matrix.AsSpan(pivot * size, size);
        for (var j = 0; j < size && row[pivot] > noise; j++)
        {
            if (j != pivot)
            {
                var factor = -matrix[(j * size) + pivot] / row[pivot];
                Vectors.AddScaled(factor, row, matrix.AsSpan(j * size, size));
                right[j] += factor * right[pivot];
            }
        }
    }

    // With behaviour or losses, observed information can be negative in a direction that few animals inform. Such
    // directions count as they are while they are small, but never bring the total near a pole or below zero.
    private (double Edf, double Roughness) Respond(double lambda)
    {
        double gained = 0, lost = 0, roughness = 0;
        foreach (var (information, score) in modes)
        {
            var held = Math.Max(information, -lambda / 2);
            var inverse = 1 / (held + lambda);
            gained += Math.Max(held, 0) * inverse;
            lost -= Math.Min(held, 0) * inverse;
            roughness += score * inverse * score * inverse;
        }

        return (Math.Max(gained - lost, gained / 2), roughness);
    }
}
