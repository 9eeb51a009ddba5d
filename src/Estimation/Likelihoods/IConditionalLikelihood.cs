namespace CrWorkbench.Estimation;

/// <summary>
/// A likelihood conditional on being seen: the sum over animals of log P(data) - log(1 - q), where q = exp(-hazard) is the
/// animal's chance of being missed altogether. <see cref="ConditionalFit"/> turns any such likelihood into a result.
/// </summary>
internal interface IConditionalLikelihood : IObjective
{
    AnimalClasses Classes { get; }

    /// <summary>Each class's hazard, and its gradient (class after class) unless <paramref name="gradients"/> is empty.</summary>
    void Hazards(ReadOnlySpan<double> point, Span<double> hazards, Span<double> gradients);

    /// <summary>
    /// <see cref="IObjective.Evaluate"/> with every hazard lowered by <paramref name="tilt"/> in the term log(1 - q) alone. It
    /// is what <see cref="FullLikelihood"/> needs.
    /// </summary>
    double EvaluateTilted(ReadOnlySpan<double> point, double tilt, Span<double> gradient, Span<double> information);
}
