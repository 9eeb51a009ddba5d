namespace CrWorkbench.Estimation;

/// <summary>An objective in all but its last parameter, which is held at a value.</summary>
internal sealed class LastParameterHeld(IObjective whole) : IObjective
{
    // Over a move no longer than this, a slope changes in a straight line.
    private const double ShortMove = 1e-2;

    private readonly double[] wholePoint = new double[whole.Dimension];
    private readonly double[] wholeGradient = new double[whole.Dimension];
    private readonly double[] wholeInformation = new double[whole.Dimension * whole.Dimension];

    public double Value { get; set; }

    public int Dimension => whole.Dimension - 1;

    /// <summary>The derivative in the held parameter. It costs nothing close to the point that was last evaluated.</summary>
    public double SlopeAt(ReadOnlySpan<double> point)
    {
        var move = point.ToArray();
        Vectors.AddScaled(-1, wholePoint, move);
        if (wholePoint[^1] == Value && Vectors.LargestMagnitude(move) <= ShortMove)
        {
            return wholeGradient[^1] - Vectors.Dot(move, wholeInformation.AsSpan(Dimension * whole.Dimension));
        }

        Evaluate(point, [], []);
        return wholeGradient[^1];
    }

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information)
    {
        point.CopyTo(wholePoint);
        wholePoint[^1] = Value;
        var value = whole.Evaluate(wholePoint, wholeGradient, wholeInformation);
        wholeGradient.AsSpan(0, gradient.Length).CopyTo(gradient);
        for (var j = 0; j < information.Length / Dimension; j++)
        {
            wholeInformation.AsSpan(j * whole.Dimension, Dimension).CopyTo(information[(j * Dimension)..]);
        }

        return value;
    }
}
