namespace CrWorkbench.Estimation;

/// <summary>
/// A log-likelihood with analytic derivatives. Scale its parameters so that a change of 1 is a large but ordinary one, as on
/// the logit scale. An instance may keep scratch space, and so belongs to one thread.
/// </summary>
public interface IObjective
{
    /// <summary>The number of parameters.</summary>
    int Dimension { get; }

    /// <summary>The value at a point. Anything that is not finite marks the point as out of bounds.</summary>
    /// <param name="point">The parameters.</param>
    /// <param name="gradient">Overwritten with the gradient; empty when only the value is wanted.</param>
    /// <param name="information">Overwritten with minus the Hessian, row after row; empty when it is not wanted.</param>
    double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information);
}
