namespace CrWorkbench.Estimation.Tests;

public class HistoriesLikelihoodTests
{
    public static TheoryData<string> Formulas { get; } =
    ["M0", "Mtb", "~ behaviour * x + group * effort + offset(x)", "~ trend + wet * group + behaviour"];

    [Theory]
    [MemberData(nameof(Formulas))]
    public void Value_IsTheDefinitionAnimalByAnimal(string formula)
    {
        var (design, point) = Case(formula);
        var (survey, row, expected) = (design.Survey, new double[point.Length], 0.0);
        for (var record = 0; record < survey.Records; record++)
        {
            double P(int t, bool again) => Special.Logistic(design.Matrix.Row(record, t, again, row) + Vectors.Dot(row, point));
            var history = survey.HistoryText(record);
            var sampled = Enumerable.Range(0, survey.Occasions).Where(t => history[t] != '.').ToList();
            var chance = sampled
                .Where(t => !survey.IsLost(record) || t <= history.LastIndexOf('1'))
                .Aggregate(1.0, (product, t) =>
                    product * (history[t] == '1' ? P(t, history[..t].Contains('1')) : 1 - P(t, history[..t].Contains('1')))
                );
            expected +=
                survey.Frequencies[record]
                * Math.Log(chance / (1 - sampled.Aggregate(1.0, (product, t) => product * (1 - P(t, false)))));
        }

        Verify.Close(expected, new HistoriesLikelihood(design).Evaluate(point, [], []), 1e-11);
    }

    [Theory]
    [MemberData(nameof(Formulas))]
    public void Derivatives_MatchFiniteDifferences(string formula)
    {
        var (design, point) = Case(formula);
        Verify.Derivatives(new HistoriesLikelihood(design), point);
    }

    [Fact]
    public void FullLikelihood_WithoutCovariates_IsTheMultinomial()
    {
        // M0 with 100 unseen: log(138! / 100!) + 120 log p + (828 - 120) log(1 - p), at p = 120 / 828.
        var design = CaptureDesign.Build(Surveys.Mice(), new ModelSpec("M0"));
        var profile = new FullLikelihood(new HistoriesLikelihood(design)).Profile(design.Start(), default);
        var expected =
            Enumerable.Range(101, 38).Sum(k => Math.Log(k)) + (120 * Math.Log(120 / 828.0)) + (708 * Math.Log(708 / 828.0));
        Verify.Close(expected, profile(100).LogLik, 1e-10);
    }

    [Fact]
    public void FullLikelihood_Slope_MatchesFiniteDifferences()
    {
        var design = CaptureDesign.Build(Surveys.Mice(), new ModelSpec("~ behaviour + weight"));
        var profile = new FullLikelihood(new HistoriesLikelihood(design)).Profile(design.Start(), default);
        Verify.Close((profile(12.001).LogLik - profile(11.999).LogLik) / 0.002, profile(12).Slope, 1e-5);
    }

    // Dots, losses, frequencies, a covariate by animal and occasion, and enough animals for several blocks.
    private static (CaptureDesign Design, double[] Point) Case(string formula)
    {
        var (plain, random) = (Surveys.Random(5, population: 700), new SeededRandom(9));
        var records = Enumerable.Range(0, plain.Records).ToArray();
        var survey = Survey
            .FromHistories(
                records.Select(r => string.Concat(plain.HistoryText(r).Select(c => c == '0' && random.Next(8) == 0 ? '.' : c))),
                plain.DetailsOf(records) with
                {
                    Frequencies = [.. records.Select(_ => random.Next(6) == 0 ? -1L : random.Next(1, 4))],
                }
            )
            .WithCovariate(
                Covariate.Numeric(
                    "wet",
                    Enumerable.Range(0, 5 * plain.Records).Select(_ => random.NextDouble()),
                    CovariateScope.IndividualByOccasion
                )
            );
        var design = CaptureDesign.Build(survey, new ModelSpec(formula));
        return (design, [.. Enumerable.Range(0, design.Matrix.Columns).Select(_ => random.NextDouble() - 0.7)]);
    }
}
