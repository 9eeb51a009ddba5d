namespace CrWorkbench.Estimation.Tests;

public class SurveyTests
{
    [Fact]
    public void Histories_GiveCountsAndCatches()
    {
        var survey = Surveys.Of(("110", 3), ("010", -2), ("000", 9), ("101", 1), ("111", 0));
        Assert.Equal((3, 6L), (survey.Records, survey.Observed));
        Assert.Equal([2L, 4, 0], survey.CaptureFrequencies().ToArray());
        Assert.Equal([new(4, 0, 4), new(5, 3, 3), new OccasionCatch(1, 1, 1)], survey.Catches.ToArray());
    }

    [Fact]
    public void FirstOccasions_ForgetLaterAnimalsAndLaterLosses()
    {
        var early = Surveys.Of(("101", -1), ("001", 5), ("010", 2)).FirstOccasions(2);
        Assert.Equal((3L, false), (early.Observed, early.HasLosses));
    }

    [Fact] // 21 August 2020 was a Friday, in ISO week 34.
    public void Weeks_AreIsoWeeksCutToTheWindow()
    {
        var survey = Survey
            .FromEvents(
                [
                    [0.5, 1.5, 3.5],
                    [11.5],
                ],
                new Timeline(12, new DateTime(2020, 8, 21))
            )
            .Binned("week");
        Assert.Equal([0, 3, 10, 12.0], survey.Timeline!.Edges.ToArray());
        Assert.Equal(
            ("2020-W34", "110", 2, 3),
            (survey.OccasionNames[0], survey.HistoryText(0), survey.Captures(0), survey.Finds(0))
        );
    }

    [Fact]
    public void Fingerprint_FollowsContentAlone()
    {
        var mice = Surveys.Mice();
        var records = Enumerable.Range(0, mice.Records).ToArray();
        Assert.Equal(mice.Fingerprint, mice.TakeRecords(records.Reverse()).WithName("other").Fingerprint);
        Assert.Equal(
            mice.TakeRecords([.. records, .. records]).Fingerprint,
            mice.WithFrequencies([.. records.Select(_ => 2L)]).Fingerprint
        );
        Survey[] others =
        [
            mice,
            mice.TakeRecords(records[1..]),
            mice.FirstOccasions(5),
            mice.WithCovariate(Covariate.Numeric("sex", records.Select(_ => 1.0))),
        ];
        Assert.Equal(4, others.DistinctBy(survey => survey.Fingerprint).Count());
    }

    [Fact]
    public void AnImpossibleCatchTable_IsRefused() =>
        Assert.Contains(
            "only 3 marked",
            Assert.Throws<InputException>(() => Survey.FromCatches([new(3, 0, 3), new(9, 4, 9)])).Message,
            StringComparison.Ordinal
        );
}
