namespace CrWorkbench;

/// <summary>A model that can draw new surveys from its fits, which parametric bootstraps and goodness of fit need.</summary>
public interface ISimulatingModel : IModel
{
    /// <summary>
    /// A function that draws a survey like <paramref name="survey"/> from a population of the estimated size, so that the
    /// number seen varies. It is called from several threads, and takes all its randomness from its argument.
    /// </summary>
    /// <param name="survey">The data that were fitted.</param>
    /// <param name="spec">The specification that was fitted.</param>
    /// <param name="fit">This model's result for them, with an estimate.</param>
    Func<Random, Survey> Simulator(Survey survey, ModelSpec spec, FitResult fit);
}
