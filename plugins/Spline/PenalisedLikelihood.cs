namespace CrWorkbench.Spline;

/// <summary>
/// The histories likelihood less the sum of lambda b^2 / 2 over its columns. It remembers its last point, so a change of
/// lambda alone costs no pass over the animals. An instance belongs to one thread.
/// </summary>
internal sealed class PenalisedLikelihood(CaptureDesign design) : IConditionalLikelihood
{
    private readonly IConditionalLikelihood histories = new HistoriesLikelihood(design);
    private readonly double[] lastPoint = new double[design.Matrix.Columns];
    private readonly Evaluation last = new(design.Matrix.Columns);
    private double lastTilt = double.NaN;

    /// <summary>Each column's lambda; 0 for one that is not penalised.</summary>
    public double[] Penalties { get; } = new double[design.Matrix.Columns];

    public int Dimension => Penalties.Length;

    public AnimalClasses Classes => design.Classes;

    /// <summary>The likelihood without the penalty. The next evaluation overwrites it.</summary>
    public Evaluation Unpenalised(ReadOnlySpan<double> point, double tilt = 0)
    {
        if (tilt != lastTilt || !point.SequenceEqual(lastPoint))
        {
            last.LogLik = histories.EvaluateTilted(point, lastTilt = tilt, last.Score, last.Information);
            point.CopyTo(lastPoint);
        }

        return last;
    }

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information) =>
        EvaluateTilted(point, 0, gradient, information);

    public double EvaluateTilted(ReadOnlySpan<double> point, double tilt, Span<double> gradient, Span<double> information)
    {
        var value = Unpenalised(point, tilt).LogLik;
        last.Information.AsSpan(0, information.Length).CopyTo(information);
        for (var j = 0; j < Penalties.Length; j++)
        {
            value -= Penalties[j] * point[j] * point[j] / 2;
            if (!gradient.IsEmpty)
            {
                gradient[j] = last.Score[j] - (Penalties[j] * point[j]);
            }

            if (!information.IsEmpty)
            {
                information[j * (Dimension + 1)] += Penalties[j];
            }
        }

        return value;
    }

    public void Hazards(ReadOnlySpan<double> point, Span<double> hazards, Span<double> gradients) =>
        histories.Hazards(point, hazards, gradients);

    /// <summary>A log-likelihood with its gradient and observed information.</summary>
    internal sealed class Evaluation(int size)
    {
        public double LogLik { get; set; }

        public double[] Score { get; } = new double[size];

        public double[] Information { get; } = new double[size * size];
    }
}
