using System.Text;

namespace CrWorkbench.Data;

/// <summary>
/// Lays out histories as a MARK file: each combination of factor levels is a group, and numbers are covariates.
/// </summary>
internal static class MarkExport
{
    private const int MostGroups = 1000;

    /// <summary>The survey without the times that a MARK file cannot hold.</summary>
    public static Survey Histories(Survey survey)
    {
        if (!survey.Has(SurveyViews.Histories))
        {
            throw new InputException(
                $"A MARK file holds capture histories, and '{survey.Name}' has none. Export it as CSV"
                    + (survey.Timeline is null ? "." : ", or cut it into occasions with --bin.")
            );
        }

        var records = Enumerable.Range(0, survey.Records);
        return survey.Timeline is null
            ? survey
            : Survey.FromHistories(
                records.Select(survey.HistoryText),
                new SurveyDetails
                {
                    Name = survey.Name,
                    Design = survey.Design,
                    Intervals = survey.Intervals,
                    Frequencies = survey.Frequencies,
                    Ids = [.. records.Select(survey.Id)],
                    OccasionNames = survey.OccasionNames,
                    Covariates = survey.Covariates,
                }
            );
    }

    public static string Text(Survey survey)
    {
        var ofAnimals = survey.Covariates.Where(covariate => covariate.Scope != CovariateScope.Occasion).ToList();
        ofAnimals.ForEach(covariate => Check(covariate, survey));
        var (factors, numbers) = (
            ofAnimals.FindAll(covariate => covariate.IsFactor),
            ofAnimals.FindAll(covariate => !covariate.IsFactor)
        );
        var (groups, groupOf) = Groups(survey, factors);
        var legend = new MarkLegend(
            factors.ConvertAll(factor => factor.Name),
            groups,
            [
                .. numbers.SelectMany(number =>
                    number.Scope == CovariateScope.Individual
                        ? [number.Name]
                        : Enumerable.Range(1, survey.Occasions).Select(t => $"{number.Name}_{t}")
                ),
            ]
        )
        {
            Whole = [.. ofAnimals.Select(covariate => covariate.Name)],
            OccasionNames = survey.OccasionNames,
            OccasionCovariates = [.. survey.Covariates.Except(ofAnimals)],
            HasIds = Enumerable.Range(0, survey.Records).Any(record => survey.Id(record) is not null),
        };

        var text = new StringBuilder(legend.ToComment()).Append('\n');
        for (var record = 0; record < survey.Records; record++)
        {
            text.Append(survey.Id(record) is { } id ? $"/* {MarkLegend.Escape(id)} */ " : "").Append(survey.HistoryText(record));
            for (var group = 0; group < groups.Count; group++)
            {
                text.Append(' ')
                    .Append(group != groupOf[record] ? 0 : (survey.IsLost(record) ? -1 : 1) * survey.Frequencies[record]);
            }

            foreach (var number in numbers)
            {
                var width = number.Values.Length / survey.Records;
                text.Append(' ').AppendJoin(' ', Enumerable.Range(record * width, width).Select(number.Text));
            }

            text.Append(";\n");
        }

        return text.ToString();
    }

    private static void Check(Covariate covariate, Survey survey)
    {
        var missing = covariate.IsFactor ? -1 : covariate.Values.AsSpan().IndexOf(double.NaN);
        var fault =
            covariate.IsFactor && covariate.Scope != CovariateScope.Individual ? "is a factor that changes between occasions"
            : missing >= 0 ? $"is missing for {survey.Label(missing / (covariate.Values.Length / survey.Records))}"
            : null;
        if (fault is not null)
        {
            throw new InputException(
                $"'{covariate.Name}' {fault}, which MARK does not allow. Export as CSV, or import the data "
                    + $"again with --drop {ReadOptions.Quote(covariate.Name)}."
            );
        }
    }

    private static (List<string?[]> Groups, int[] GroupOf) Groups(Survey survey, List<Covariate> factors)
    {
        var keys = Enumerable
            .Range(0, survey.Records)
            .Select(record => string.Concat(factors.Select(factor => $"{factor.Values[record]:00000000} ")));
        var groups = keys.Index()
            .GroupBy(key => key.Item, key => key.Index)
            .OrderBy(group => group.Key, StringComparer.Ordinal)
            .ToList();
        if (groups.Count > MostGroups)
        {
            throw new InputException(
                $"The factors {Spelling.List(factors.Select(factor => factor.Name))} would make "
                    + $"{groups.Count} MARK groups, and the limit is {MostGroups}. Export as CSV, or import the data again and "
                    + "leave some out with --drop."
            );
        }

        var groupOf = new int[survey.Records];
        foreach (var (index, record) in groups.SelectMany((group, index) => group.Select(record => (index, record))))
        {
            groupOf[record] = index;
        }

        return (groups.ConvertAll(group => factors.Select(factor => factor.Text(group.First())).ToArray()), groupOf);
    }
}
