using System.Runtime.InteropServices;

namespace CrWorkbench.Estimation;

/// <summary>What the information at a <see cref="Maximum"/> says. The members mean what they do there.</summary>
internal interface ICurvature
{
    int FlatCount { get; }

    ImmutableArray<double> Covariance { get; }

    ImmutableArray<ImmutableArray<double>> FlatDirections { get; }

    double Variance(ReadOnlySpan<double> gradient);

    double FlatSlope(ReadOnlySpan<double> gradient);
}

/// <summary>The curvature of a few parameters, from the inverse of the information or else from its eigenvalues.</summary>
internal sealed record SmallCurvature(
    int Size, ImmutableArray<double> Covariance, ImmutableArray<ImmutableArray<double>> FlatDirections) : ICurvature
{
    private const double Rounding = 1e-14;

    public int FlatCount => FlatDirections.Length;

    public static SmallCurvature Unknown(int size) => new(size, [.. Enumerable.Repeat(double.NaN, size * size)], []);

    public static ICurvature Of(double[] information, int size, double flatness)
    {
        flatness += Rounding * Vectors.LargestMagnitude(information);
        var factor = information.AsSpan().ToArray();
        var isPositive = Cholesky.Factor(factor, size) > flatness;
        if (isPositive && Cholesky.InverseBound(factor, size) * size * flatness < 1)
        {
            return new ProperCurvature(factor, size);
        }

        var inverse = isPositive ? Cholesky.Inverse(factor, size) : null;
        if (inverse is not null && Vectors.LargestMagnitude(inverse) * size * flatness < 1)
        {
            return new SmallCurvature(size, ImmutableCollectionsMarshal.AsImmutableArray(inverse), []);
        }

        var eigen = SymmetricEigen.Of(information, size);
        var covariance = new double[size * size];
        foreach (var (value, vector) in eigen.Where(pair => pair.Value > flatness))
        {
            Symmetric.AddOuter(covariance, null, 1 / value, vector);
        }

        var flat = eigen.Where(pair => pair.Value <= flatness).Select(pair => pair.Vector.ToImmutableArray());
        return new SmallCurvature(size, [.. covariance], [.. flat]);
    }

    public double Variance(ReadOnlySpan<double> gradient)
    {
        var variance = 0.0;
        for (var j = 0; j < gradient.Length; j++)
        {
            variance += gradient[j] == 0 ? 0 : gradient[j] * Vectors.Dot(gradient, Covariance.AsSpan(j * Size, gradient.Length));
        }

        return Math.Max(variance, 0);
    }

    public double FlatSlope(ReadOnlySpan<double> gradient)
    {
        var slope = 0.0;
        foreach (var direction in FlatDirections)
        {
            slope = double.Hypot(slope, Vectors.Dot(gradient, direction.AsSpan()));
        }

        return slope;
    }
}

/// <summary>The curvature at a maximum that is plainly curved in every direction. It is inverted only on request.</summary>
internal sealed class ProperCurvature(double[] factor, int size) : ICurvature
{
    public int FlatCount => 0;

    public ImmutableArray<double> Covariance => field.IsDefault ? field = [.. Cholesky.Inverse(factor, size)] : field;

    public ImmutableArray<ImmutableArray<double>> FlatDirections => [];

    public double Variance(ReadOnlySpan<double> gradient)
    {
        Span<double> solved = stackalloc double[size];
        gradient.CopyTo(solved);
        Cholesky.Forward(factor, solved);
        return Vectors.Dot(solved, solved);
    }

    public double FlatSlope(ReadOnlySpan<double> gradient) => 0;
}

/// <summary>
/// The curvature of many parameters, from a factor of the information. Whole matrices are made only on request.
/// </summary>
internal sealed class LargeCurvature(SemidefiniteFactor factor) : ICurvature
{
    public int FlatCount => factor.FlatSteps;

    public ImmutableArray<double> Covariance => field.IsDefault ? field = Invert() : field;

    public ImmutableArray<ImmutableArray<double>> FlatDirections => field.IsDefault ? field = Orthonormalise() : field;

    public double Variance(ReadOnlySpan<double> gradient) => factor.Spread(gradient).Variance;

    public double FlatSlope(ReadOnlySpan<double> gradient) => factor.Spread(gradient).FlatSlope;

    private static void Project(IEnumerable<ImmutableArray<double>> outOf, Span<double> vector)
    {
        foreach (var direction in outOf)
        {
            Vectors.AddScaled(-Vectors.Dot(vector, direction.AsSpan()), direction.AsSpan(), vector);
        }
    }

    private ImmutableArray<double> Invert()
    {
        var inverse = new double[factor.Size * factor.Size];
        for (var j = 0; j < factor.Size; j++)
        {
            var row = inverse.AsSpan(j * factor.Size, factor.Size);
            row[j] = 1;
            Project(FlatDirections, row);
            factor.Solve(row);
            Project(FlatDirections, row);
        }

        return ImmutableCollectionsMarshal.AsImmutableArray(inverse);
    }

    private ImmutableArray<ImmutableArray<double>> Orthonormalise()
    {
        List<ImmutableArray<double>> found = [];
        foreach (var direction in factor.FlatDirections())
        {
            Project(found, direction);
            var length = Math.Sqrt(Vectors.Dot(direction, direction));
            found.Add([.. direction.Select(element => element / length)]);
        }

        return [.. found];
    }
}
