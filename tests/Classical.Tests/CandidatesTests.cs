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
            Assert.InRange(specs.Count, 0, 18);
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
    public void TheFullestFits_HaveEffectsCovariatesAndAProfile()
    {
        static IEnumerable<string?> Profiled(Survey survey) =>
            new Huggins().Suggest(survey).Where(s => s.Spec.Has(ConditionalFit.IntervalOption)).Select(s => s.Spec.Formula);
        Assert.Equal(["Mh", "Mth", "Mbh", "Mtbh"], Profiled(Surveys.Of(("1010", 9), ("0100", 8), ("0011", 4))));
        Assert.Equal(["~ mass + individual"], Profiled(Surveys.Possums()));
    }

    [Fact]
    public void TheHeadline_IsOfferedWhatOnlyThisModelCanAllowFor()
    {
        static IEnumerable<string?> Offered(Survey survey) =>
            new Huggins().SuggestForHeadline(survey).Select(s => s.Spec.Formula);
        Assert.Equal(
            ["~ behaviour + individual", "~ time + behaviour + individual"],
            Offered(Surveys.Of(("1010", 9), ("0100", 8), ("0011", 4))));
        Assert.Equal(["~ individual + mass"], Offered(Surveys.Possums()));
        Assert.Contains("~ time + individual", Offered(Surveys.Of(("1.10", 9), ("0100", 8), ("0011", 4))));
        Assert.Empty(Offered(Surveys.Of(("10", 9), ("01", 8), ("11", 4))));
    }

    [Fact]
    public void WhatALargeSurveyGoesWithout_IsSaid()
    {
        static string? Said(int population) =>
            new Huggins().SuggestForHeadline(Surveys.Random(1, population, 10)).First().Recommendation;
        Assert.Null(Said(500));
        Assert.Contains("leave out the covariates", Said(12_000), StringComparison.Ordinal);
    }

    [Fact]
    public void Behaviour_NeedsAnOrder_AndRecapturesOrRemovals()
    {
        static bool HasBehaviour(ISuggestingModel model, Survey survey) =>
            Formulas(model, survey).Exists(formula => Formula.Parse(formula).Has(TermKinds.Behaviour));
        var lists = Survey.FromHistories(["101", "110", "010"], new() { Design = SurveyKind.Lists });
        foreach (var model in new ISuggestingModel[] { new Huggins(), new Closed() })
        {
            Assert.False(HasBehaviour(model, lists));
            Assert.False(HasBehaviour(model, Surveys.Of(("100", 9), ("010", 5), ("001", 2))));
            Assert.True(HasBehaviour(model, Surveys.Of(("100", -9), ("100", 2), ("010", -5), ("001", -2))));
        }

        Assert.Empty(new Huggins().SuggestForHeadline(lists));
    }

    [Fact]
    public void AStudyOfTheProfile_SeesTheLowerBound_WhenThereIsNoEstimate()
    {
        var (rising, spec) = (Surveys.Of(("1100", 3), ("0110", 6), ("0010", 9), ("0001", 14)), new ModelSpec("Mbh"));
        FitResult Fit(FitDetail detail) =>
            Fitting.Run(new Huggins(), rising, spec.With("interval", "profile"), new() { Detail = detail });
        Assert.Equal(FitStatus.NoEstimate, Fit(FitDetail.Intervals).Status);
        Assert.InRange(Fit(FitDetail.Full).Abundance.Lower, 32, 1e9);
        Assert.Equal(Fit(FitDetail.Full).Abundance.Lower, Fit(FitDetail.Intervals).Abundance.Lower);
    }

    [Fact]
    public void LabelsGapsAndTotals_AreNotCovariates()
    {
        var survey = Surveys.Possums();
        var records = Enumerable.Range(0, survey.Records).ToList();
        Covariate[] useless =
        [
            Covariate.Numeric("animal", records.Select(r => 100.0 + r)),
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
