namespace CrWorkbench.LogLinear;

/// <summary>A log-linear model at its maximum.</summary>
internal interface IFittedModel
{
    FitResult Result(FitContext context);

    Func<Random, Survey> Simulator();
}
