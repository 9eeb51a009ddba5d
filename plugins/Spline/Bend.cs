using System.Numerics;
using System.Runtime.CompilerServices;

namespace CrWorkbench.Spline;

/// <summary>
/// The sum of the cubic B-splines whose coefficients have a second difference of 1 at one knot and 0 at all others, less a
/// straight line. At a distance of u segments from that knot, the sum is |u| / 2 + max(0, 1 - |u|)^3 / 6: a rounded V.
/// </summary>
/// <param name="Knot">Where the corner is.</param>
/// <param name="PerUnit">How many segments make one unit of the variable.</param>
internal sealed record Bend(double Knot, double PerUnit) : IBasisFunction
{
    private const double Sixth = 1.0 / 6;

    /// <summary>The straight line's height at the knot.</summary>
    public double Level { get; init; }

    /// <summary>Its slope in the variable.</summary>
    public double Trend { get; init; }

    public double Value(double x) => Value(new Vector<double>(x))[0];

    public int MultiplyVectors(ReadOnlySpan<double> inputs, Span<double> products)
    {
        var from = Vectors.Read(inputs);
        var to = Vectors.Lanes(products)[..from.Length];
        for (var k = 0; k < from.Length; k++)
        {
            to[k] *= Value(from[k]);
        }

        return from.Length * Vector<double>.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Value(Vector<double> x)
    {
        var offset = x - new Vector<double>(Knot);
        var away = Vector.Abs(offset * PerUnit);
        var within = Vector.MaxNative(Vector<double>.One - away, Vector<double>.Zero);
        return (away * 0.5) + (within * within * within * Sixth) - new Vector<double>(Level) - (offset * Trend);
    }
}
