namespace CrWorkbench.Estimation;

/// <summary>
/// Newton's method with a line search and a limit on the step. Where the likelihood rises towards infinity, it follows until
/// nothing is left to gain, and the result names the directions in which the likelihood has gone flat.
/// </summary>
public sealed class Newton
{
    private const int MostIterations = 300;
    private const int MostHalvings = 40;

    // A search ends when its step promises less than this, plus this share of the value.
    private const double LeastGain = 1e-12;
    private const double Rounding = 1e-14;

    // A failed step that promised less than this many times the least gain has only met rounding error.
    private const double ExcusedGains = 1e5;

    // A step is taken if it delivers this share of its promise.
    private const double SufficientShare = 1e-4;

    // A ridge looks curved until the gradient across it is all but gone, so a maximum with less curvature gets more steps.
    private const double ClearCurvature = 1e-2;
    private const int PolishingSteps = 2;

    // A step that promises less than this delivers it to well within what a profile needs, and so is taken without a check.
    // Without clear curvature the limit is lower, so that a parameter on its way to infinity gets far enough to show as flat.
    private const double TrustedGain = 1e-5;
    private const double TrustedGainWhenFlat = 1e-7;

    // A rough search ends when its step promises less than this, and less than this share of what its first step did.
    private const double RoughGain = 1e-2;
    private const double RoughShare = 1e-3;

    private readonly IObjective objective;
    private readonly Sparsity? packing;
    private readonly NewtonStep step;
    private readonly double scale;
    private State current;
    private State trial;
    private double reach = 3;

    private Newton(IObjective objective, ReadOnlySpan<double> start)
    {
        (this.objective, packing) = (objective, (objective as ISparseObjective)?.Sparsity);
        var size = objective.Dimension;
        var length = packing?.Length ?? (size * size);
        (step, current, trial) = (new NewtonStep(size, packing), new State(size, length), new State(size, length));
        start.CopyTo(current.Point);
        current.Evaluate(objective);

        // Rounding errors grow with the amount of data, for which the starting value stands.
        scale = Math.Abs(current.Value);
    }

    private enum Ending
    {
        Checked,
        Trusted,
        Rough,
    }

    /// <summary>Maximises an objective from a starting point.</summary>
    public static Maximum Maximise(IObjective objective, ReadOnlySpan<double> start, CancellationToken cancellation = default) =>
        new Newton(objective, start).Run(Ending.Checked, cancellation);

    /// <summary>
    /// The same in one or two evaluations fewer, for a point of a profile. The value is as good, but the gradient and the
    /// information are those from before the last step, so they will not do for standard errors or to find a ridge.
    /// </summary>
    internal static Maximum Approach(IObjective objective, ReadOnlySpan<double> start, CancellationToken cancellation) =>
        new Newton(objective, start).Run(Ending.Trusted, cancellation);

    /// <summary>Goes most of the way to the maximum, for an objective that is about to change again.</summary>
    internal static Maximum Improve(IObjective objective, ReadOnlySpan<double> start, CancellationToken cancellation) =>
        new Newton(objective, start).Run(Ending.Rough, cancellation);

    private Maximum Run(Ending ending, CancellationToken cancellation)
    {
        if (!current.IsFinite)
        {
            return Finish(StopReason.NotFinite, 0);
        }

        var tolerance = LeastGain + (Rounding * scale);
        var (polished, firstGain) = (0, 0.0);
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (curvature, along) = step.Find(current.Gradient, current.Information, tolerance);
            var gain = Vectors.Dot(current.Gradient, step.Direction);
            firstGain = iteration == 0 ? gain : firstGain;
            if (ending == Ending.Rough && curvature > ClearCurvature && gain < Math.Min(RoughGain, RoughShare * firstGain))
            {
                return Finish(StopReason.Converged, iteration);
            }

            var flatness = Maximum.Flatness(scale);
            var isSaddle = along is not null && curvature < -flatness;
            var isTrusted = ending == Ending.Trusted && gain < (curvature > ClearCurvature ? TrustedGain : TrustedGainWhenFlat);
            if (isTrusted && curvature > -flatness)
            {
                current.Extrapolate(step.Direction, gain);
                return Finish(StopReason.Converged, iteration + 1);
            }

            if ((isTrusted && isSaddle) || (gain < tolerance && (curvature > ClearCurvature || polished++ == PolishingSteps)))
            {
                if (!isSaddle || !Advance(along!, 0, flatness / 100))
                {
                    return Finish(StopReason.Converged, iteration);
                }

                polished = 0;
            }
            else if (!Advance(step.Direction, gain, 0))
            {
                return Finish(gain < ExcusedGains * tolerance ? StopReason.Converged : StopReason.Stalled, iteration);
            }
        }

        return Finish(StopReason.IterationLimit, MostIterations);
    }

    private bool Advance(double[] direction, double gain, double leastGain)
    {
        var length = Vectors.LargestMagnitude(direction);
        var share = Math.Min(1, reach / length);
        var noise = (LeastGain / 10) + (Rounding * scale);
        for (var halving = 0; halving < MostHalvings; halving++, share /= 2)
        {
            current.Point.CopyTo(trial.Point, 0);
            Vectors.AddScaled(share, direction, trial.Point);
            trial.Evaluate(objective);
            if (trial.IsFinite && trial.Value - current.Value >= leastGain + (SufficientShare * share * gain) - noise)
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
        new(current.Point, current.Value, current.Gradient, current.Information, reason, iterations, scale) { Packing = packing };

    private sealed class State(int size, int informationLength)
    {
        public double[] Point { get; } = new double[size];

        public double[] Gradient { get; } = new double[size];

        public double[] Information { get; } = new double[informationLength];

        public double Value { get; private set; }

        public bool IsFinite { get; private set; }

        public void Evaluate(IObjective objective)
        {
            Value = objective.Evaluate(Point, Gradient, Information);
            IsFinite = double.IsFinite(Value + Vectors.Dot(Gradient, Gradient) + Vectors.Dot(Information, Information));
        }

        /// <summary>Takes Newton's step on the word of the parabola, unless it is a long one over flat ground.</summary>
        public void Extrapolate(double[] direction, double gain)
        {
            var share = Math.Min(1, 1 / Vectors.LargestMagnitude(direction));
            Vectors.AddScaled(share, direction, Point);
            Value += gain * share * (1 - (share / 2));
        }
    }
}
