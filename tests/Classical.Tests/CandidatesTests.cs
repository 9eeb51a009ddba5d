namespace CrWorkbench.Classical.Tests;

public class CandidatesTests
{
    private static List<string?> Formulas(ISuggestingModel model, Survey survey) =>
        [.. model.Suggest(survey).Select(s => s.Spec.Formula)];

    [Fact]
    public void EverySuggestion_CanBeFitted()
    {
        Survey[] surveys =
        [
            Surveys.Mice(),
            Surveys.Possums(),
            Surveys.Random(1, 60),
            CatchHistories.TableOf(Surveys.Mice()),
            Survey.FromCounts([1, 2, 3]),
            Surveys.Of(("1.1", 5), ("110", 4)), .. Enumerable.Range(0, 15).Select(seed => Surveys.Hard(seed)),
        ];
        ISuggestingModel[] models = [new Huggins(), new Closed()];
        foreach (var (model, survey) in surveys.SelectMany(_ => models, (survey, model) => (model, survey)))
        {
            var specs = model.Suggest(survey).Select(suggestion => suggestion.Spec).ToList();
            Assert.InRange(specs.Count, 0, 16);
            Assert.Distinct(specs);
            Assert.All(specs, spec => Assert.NotEqual(
                FitStatus.NotConverged, Fitting.Run(model, survey, spec, new() { Detail = FitDetail.Estimates }).Status));
        }
    }

    [Fact]
    public void Suggestions_FollowWhatTheDataCanIdentify()
    {
        Assert.Equal(["M0", "Mh", "Mh", "~ mass", "~ mass + individual"], Formulas(new Huggins(), Surveys.Possums()));
        Assert.Equal(["M0", "Mt", "Mb"], Formulas(new Huggins(), Surveys.Of(("10", 9), ("01", 8), ("11", 4))));
        Assert.Equal(["M0"], Formulas(new Closed(), Surveys.Of(("100", -9), ("010", -5), ("001", -2))));
        Assert.Equal(["M0", "Mt", "Mb", "Mh"], Formulas(new Closed(), Surveys.Mice()));
    }

    [Fact]
    public void LabelsGapsAndTotals_AreNotCovariates()
    {
        var survey = Surveys.Possums();
        var records = Enumerable.Range(0, survey.Records).ToList();
        Covariate[] useless =
        [
            Covariate.Numeric("animal", records.Select(r => 100.0 + r)),
            Covariate.Numeric("ear tag", records.Select(r => 997.0 * r)),
            Covariate.Factor("remark", records.Select(r => $"r{r}")),
            Covariate.Numeric("length", records.Select(r => r == 3 ? double.NaN : r % 7)),
            Covariate.Numeric("total", records.Select(r => (double)survey.Captures(r))),
            Covariate.Numeric("year", records.Select(_ => 2020.0)),
        ];
        Assert.Equal(
            Formulas(new Huggins(), survey),
            Formulas(new Huggins(), useless.Aggregate(survey, (all, next) => all.WithCovariate(next))));
    }
}
