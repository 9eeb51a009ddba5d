namespace CrWorkbench.Estimation;

/// <summary>
/// Newton's method with a line search and a limit on the step. Where the likelihood rises towards infinity, it follows until
/// nothing is left to gain, and the result names the directions in which the likelihood has gone flat.
/// </summary>
public sealed class Newton
{
    private const int MostIterations = 300;
    private const int MostHalvings = 40;

    private readonly IObjective objective;
    private readonly int size;
    private readonly double[] step;
    private readonly double[] factor;
    private readonly double scale;
    private State current;
    private State trial;
    private double reach = 3;

    private Newton(IObjective objective, ReadOnlySpan<double> start)
    {
        (this.objective, size) = (objective, objective.Dimension);
        (step, factor, current, trial) = (new double[size], new double[size * size], new State(size), new State(size));
        start.CopyTo(current.Point);
        current.Evaluate(objective);

        // Rounding errors grow with the amount of data, for which the starting value stands.
        scale = Math.Abs(current.Value);
    }

    /// <summary>Maximises an objective from a starting point.</summary>
    public static Maximum Maximise(IObjective objective, ReadOnlySpan<double> start, CancellationToken cancellation = default) =>
        new Newton(objective, start).Run(cancellation);

    private Maximum Run(CancellationToken cancellation)
    {
        if (!current.IsFinite)
        {
            return Finish(StopReason.NotFinite, 0);
        }

        var tolerance = 1e-12 + (1e-14 * scale);
        var polished = 0;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (curvature, uphill) = FindStep(tolerance);
            var gain = Vectors.Dot(current.Gradient, step);

            // A ridge looks curved until the gradient across it is all but gone, so a weakly curved maximum gets more steps.
            if (gain < tolerance && (curvature > 1e-2 || polished++ == 2))
            {
                if (uphill is null || !LeaveSaddle(uphill))
                {
                    return Finish(StopReason.Converged, iteration);
                }

                polished = 0;
            }
            else if (!Advance(gain, 0))
            {
                return Finish(gain < 1e5 * tolerance ? StopReason.Converged : StopReason.Stalled, iteration);
            }
        }

        return Finish(StopReason.IterationLimit, MostIterations);
    }

    // Returns a measure of the weakest curvature, and a direction in which the objective curves upwards if there is one.
    private (double Curvature, double[]? Uphill) FindStep(double floor)
    {
        current.Information.CopyTo(factor, 0);
        var pivot = Cholesky.Factor(factor, size);
        if (pivot > floor)
        {
            current.Gradient.CopyTo(step, 0);
            Cholesky.Solve(factor, step);
            return (pivot, null);
        }

        // Taking the size of each eigenvalue turns Newton's step uphill in every direction.
        var eigen = SymmetricEigen.Of(current.Information, size);
        Array.Clear(step);
        foreach (var (value, vector) in eigen)
        {
            Vectors.AddScaled(Vectors.Dot(vector, current.Gradient) / Math.Max(Math.Abs(value), floor), vector, step);
        }

        return (0, eigen[0].Value < -Maximum.Flatness(scale) ? eigen[0].Vector : null);
    }

    private bool LeaveSaddle(double[] uphill)
    {
        uphill.CopyTo(step, 0);
        return Advance(0, Maximum.Flatness(scale) / 100);
    }

    private bool Advance(double gain, double leastGain)
    {
        var length = Vectors.LargestMagnitude(step);
        var share = Math.Min(1, reach / length);
        var noise = 1e-13 + (1e-14 * scale);
        for (var halving = 0; halving < MostHalvings; halving++, share /= 2)
        {
            current.Point.CopyTo(trial.Point, 0);
            Vectors.AddScaled(share, step, trial.Point);
            trial.Evaluate(objective);
            if (trial.IsFinite && trial.Value - current.Value >= leastGain + (1e-4 * share * gain) - noise)
            {
                var moved = halving == 0 || trial.Value > current.Value;
                reach = halving == 0 ? Math.Max(reach, 2 * share * length) : Math.Max(1, share * length);
                (current, trial) = (trial, current);
                return moved;
            }
        }

        return false;
    }

    private Maximum Finish(StopReason reason, int iterations) =>
        new(current.Point, current.Value, current.Gradient, current.Information, reason, iterations, scale);

    private sealed class State(int size)
    {
        public double[] Point { get; } = new double[size];

        public double[] Gradient { get; } = new double[size];

        public double[] Information { get; } = new double[size * size];

        public double Value { get; private set; }

        public bool IsFinite { get; private set; }

        public void Evaluate(IObjective objective)
        {
            Value = objective.Evaluate(Point, Gradient, Information);
            IsFinite = double.IsFinite(Value + Vectors.Dot(Gradient, Gradient) + Vectors.Dot(Information, Information));
        }
    }
}
