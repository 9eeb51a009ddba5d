namespace CrWorkbench;

/// <summary>
/// An estimator of abundance. The host finds every class in a plugin that implements this and has a constructor without
/// parameters, makes one instance, and may call it from several threads at once: keep no state between fits.
/// </summary>
public interface IModel
{
    /// <summary>What the model is called and what it accepts. The host refuses anything else before <see cref="Fit"/>.</summary>
    ModelInfo Info { get; }

    /// <summary>Fits the model. Data that give no estimate come back as a <see cref="FitStatus"/>, not as an exception.</summary>
    /// <exception cref="InputException">The model cannot honour the specification on this survey.</exception>
    /// <exception cref="OperationCanceledException">The context's token was cancelled.</exception>
    FitResult Fit(Survey survey, ModelSpec spec, FitContext context);
}
