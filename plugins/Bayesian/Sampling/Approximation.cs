using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace CrWorkbench.Bayesian;

/// <summary>
/// A distribution near the posterior and with heavier tails, from which chains draw proposals. In standard coordinates it is
/// Student's t with 3 degrees of freedom along the axis on which N grows, where posteriors have their long tail, times a
/// multivariate t across it. It is immutable.
/// </summary>
internal sealed class Approximation
{
    private const double AxisFreedom = 3;
    private const double AxisScale = 0.9;
    private const double LeastInformation = 1e-4;

    private readonly double[] centre;
    private readonly Matrix<double> covariance;
    private readonly double[] inverseRoot;
    private readonly double[] axis;
    private readonly double freedom;
    private readonly double logVolume;

    private Approximation(Posterior posterior, double[] centre, Matrix<double> covariance)
    {
        (this.centre, this.covariance, freedom) = (centre, covariance, 4 + (2 * centre.Length));
        var root = Function(covariance, value => Math.Sqrt(Math.Max(value, 1e-20)));
        (Root, inverseRoot) = (root.ToRowMajorArray(), root.Inverse().ToRowMajorArray());
        logVolume = root.Cholesky().DeterminantLn;
        var growth = root * CreateVector.Dense(posterior.Unseen(centre).Slope);
        axis = growth.L2Norm() is > 0 and < double.PositiveInfinity
            ? [.. growth.Normalize(2)]
            : [1, .. new double[centre.Length - 1]];
    }

    /// <summary>The symmetric square root of the covariance, row after row.</summary>
    public double[] Root { get; }

    public ReadOnlySpan<double> Centre => centre;

    /// <summary>From the mode and the curvature there.</summary>
    public static Approximation AtMode(Posterior posterior, Maximum mode) => new(
        posterior,
        [.. mode.Point],
        Function(
            CreateMatrix.DenseOfColumnMajor(mode.Point.Length, mode.Point.Length, mode.Information),
            value => 1 / Math.Max(value, LeastInformation)));

    /// <summary>
    /// Moved towards the mean and covariance of some draws, the further the more independent draws they are worth.
    /// </summary>
    public Approximation Towards(Posterior posterior, IReadOnlyList<double[]> draws, double worth)
    {
        var (size, means) = (centre.Length, new double[centre.Length]);
        var centred = draws.Select((column, j) => Arrays.Centred(column, out means[j])).ToArray();
        var observed = CreateMatrix.Dense(size, size, (j, k) => Arrays.Dot(centred[j], centred[k]) / centred[j].Length);
        var (shift, reshape) = (worth / (worth + (2 * size)), worth / (worth + (10 * size)));
        return new Approximation(
            posterior,
            [.. centre.Zip(means, (old, mean) => double.Lerp(old, mean, shift))],
            ((1 - reshape) * covariance) + (reshape * observed));
    }

    public void Draw(Random random, Span<double> point)
    {
        Span<double> standard = stackalloc double[centre.Length];
        foreach (ref var value in standard)
        {
            value = Normal.Sample(random, 0, 1);
        }

        var along = Arrays.Dot(standard, axis);
        var (stretch, spread) = (AxisScale * Widening(random, AxisFreedom), Widening(random, freedom));
        for (var j = 0; j < standard.Length; j++)
        {
            standard[j] = (spread * standard[j]) + ((stretch - spread) * along * axis[j]);
        }

        centre.CopyTo(point);
        Arrays.AddProduct(1, Root, standard, point);
    }

    /// <summary>The log density, less a constant that depends only on the dimension.</summary>
    public double LogDensity(ReadOnlySpan<double> point)
    {
        Span<double> difference = stackalloc double[centre.Length];
        Span<double> standard = stackalloc double[centre.Length];
        for (var j = 0; j < difference.Length; j++)
        {
            difference[j] = point[j] - centre[j];
        }

        Arrays.AddProduct(1, inverseRoot, difference, standard);
        var along = Math.Pow(Arrays.Dot(standard, axis), 2);
        var across = Math.Max(0, Arrays.Dot(standard, standard) - along);
        return -logVolume - ((AxisFreedom + 1) / 2 * Math.Log(1 + (along / (AxisFreedom * AxisScale * AxisScale))))
            - ((freedom + standard.Length - 1) / 2 * Math.Log(1 + (across / freedom)));
    }

    // What turns a normal variate into a t.
    private static double Widening(Random random, double freedom) =>
        1 / Math.Sqrt(Gamma.Sample(random, freedom / 2, freedom / 2));

    // Unlike the eigenvectors themselves, this does not jump with rounding errors, so neither do the draws.
    private static Matrix<double> Function(Matrix<double> symmetric, Func<double, double> function)
    {
        var eigen = symmetric.Evd(Symmetricity.Symmetric);
        var values = CreateMatrix.Diagonal([.. eigen.EigenValues.Select(value => function(value.Real))]);
        return (eigen.EigenVectors * values).TransposeAndMultiply(eigen.EigenVectors);
    }
}
