using CrWorkbench.Estimation;
using CrWorkbench.Host.Storage;

namespace CrWorkbench.Host;

// Getting the code that stores fits ready before it is needed.
internal sealed partial class Workbench
{
    /// <summary>Makes up a small fit with a curve, and stores it in a project that exists only in memory.</summary>
    public static FitResult RehearseStoring() => new ProjectFile("", mayWrite: false).Read(database =>
    {
        Encounter[] encounters = [Encounter.Caught, Encounter.Missed, Encounter.Caught, Encounter.Caught];
        var survey = Survey.FromEncounters(2, encounters, new() { Covariates = [Covariate.Numeric("x", [0.5, 1])] });
        var version = new DatasetStore(database).Import(survey, null, null).Version;
        var fit = new FitResult(FitStatus.Ok, survey.Observed, Intervals.Abundance(survey.Observed, 3, 1, 0.95))
        {
            Model = "rehearsal",
            Survey = survey,
            Likelihood = new Likelihood(LikelihoodBasis.Histories, -1, 1, 4),
            Coefficients = [new Parameter("x", 0.5, 1, -1, 2)],
            Curves = [new Curve("x", "x", "p", [0.5, 1], [0.5, 0.6]) { Lower = [0.4, 0.4], Upper = [0.6, 0.8] }],
            RecordValues = ImmutableDictionary<string, ImmutableArray<double>>.Empty.Add(FitResult.WeightKey, [1.5, 1.5]),
        };
        return fit with { Id = new FitStore(database).Add(Contract.Settle(fit), "crw", null, version) };
    });
}
