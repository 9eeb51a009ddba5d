namespace CrWorkbench.LogLinear;

/// <summary>
/// Projects a vector on the cone of some generators, by the non-negative least squares of Lawson and Hanson (1974). By Farkas's
/// lemma that settles a linear programme: either nothing is left over, or what is left makes an obtuse angle with every
/// generator.
/// </summary>
internal sealed class Cone
{
    private const double Noise = 1e-11;

    private readonly double[] target;
    private readonly double[] residual;
    private readonly List<double[]> generators = [];
    private readonly List<double> weights = [];

    // The generators in use as Q R, with R column after column; and Q' times the target.
    private readonly List<double[]> orthogonal = [];
    private readonly List<double[]> triangle = [];
    private readonly List<double> projections = [];

    private Cone(double[] target) => (this.target, residual) = (target, [.. target]);

    /// <summary>The target less its projection, or null when it lies in the cone.</summary>
    /// <param name="target">The vector.</param>
    /// <param name="mostAligned">The generator whose product with a vector is greatest. They are never listed, as there can be
    /// millions.</param>
    public static double[]? Residual(double[] target, Func<double[], double[]> mostAligned)
    {
        var cone = new Cone(target);
        var size = Math.Max(1, Vectors.LargestMagnitude(target));
        for (var round = 0; round < 30 * (target.Length + 1); round++)
        {
            if (Vectors.LargestMagnitude(cone.residual) < 100 * Noise * size)
            {
                return null;
            }

            var generator = mostAligned(cone.residual);
            if (Vectors.Dot(generator, cone.residual) <= Noise * size || !cone.Add(generator))
            {
                break;
            }
        }

        return cone.residual;
    }

    private bool Add(double[] generator)
    {
        if (!Orthogonalise(generator))
        {
            return false;
        }

        generators.Add(generator);
        weights.Add(0);
        while (!Advance())
        {
            orthogonal.Clear();
            triangle.Clear();
            projections.Clear();
            target.CopyTo(residual, 0);
            generators.ForEach(kept => Orthogonalise(kept));
        }

        return generators.Contains(generator);
    }

    private bool Orthogonalise(double[] generator)
    {
        double[] rest = [.. generator], column = new double[orthogonal.Count + 1];
        for (var i = 0; i < orthogonal.Count; i++)
        {
            column[i] = Vectors.Dot(orthogonal[i], rest);
            Vectors.AddScaled(-column[i], orthogonal[i], rest);
        }

        var length = column[^1] = Math.Sqrt(Vectors.Dot(rest, rest));
        if (!(length > Noise * Vectors.LargestMagnitude(generator)))
        {
            return false;
        }

        for (var i = 0; i < rest.Length; i++)
        {
            rest[i] /= length;
        }

        orthogonal.Add(rest);
        triangle.Add(column);
        projections.Add(Vectors.Dot(rest, residual));
        Vectors.AddScaled(-projections[^1], rest, residual);
        return true;
    }

    // Moves the weights to the least-squares solution, or else until one of them is zero, and drops that generator.
    private bool Advance()
    {
        var solution = projections.ToArray();
        var (step, blocking) = (1.0, -1);
        for (var i = solution.Length - 1; i >= 0; i--)
        {
            solution[i] /= triangle[i][i];
            Vectors.AddScaled(-solution[i], triangle[i], solution.AsSpan(0, i));
            if (solution[i] < 0 && weights[i] / (weights[i] - solution[i]) is var reach && reach <= step)
            {
                (step, blocking) = (reach, i);
            }
        }

        for (var i = 0; i < solution.Length; i++)
        {
            weights[i] = Math.Max(0, weights[i] + (step * (solution[i] - weights[i])));
        }

        if (blocking >= 0)
        {
            generators.RemoveAt(blocking);
            weights.RemoveAt(blocking);
        }

        return blocking < 0;
    }
}
