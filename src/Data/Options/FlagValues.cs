using System.Globalization;

namespace CrWorkbench.Data;

/// <summary>The values of the reading flags that are more than names.</summary>
internal static class FlagValues
{
    public static SurveyKind Design(string text) =>
        text.ToLowerInvariant().TrimEnd('s') switch
        {
            "occasion" => SurveyKind.Occasions,
            "list" => SurveyKind.Lists,
            "removal" => SurveyKind.Removals,
            "strata" => SurveyKind.Strata,
            _ => throw new InputException($"--design must be occasions, lists, removals or strata, not '{text}'."),
        };

    public static IEnumerable<int> Lengths(string text) =>
        ReadingFlag
            .Split(text)
            .Select(item =>
                int.TryParse(item, NumberStyles.None, CultureInfo.InvariantCulture, out var count)
                && count is > 0 and <= Survey.MostOccasions
                    ? count
                    : throw new InputException(
                        $"--occasions-per-session needs whole numbers from 1 to {Survey.MostOccasions}, "
                            + $"such as 3,3,4, not '{text}'."
                    )
            );

    public static IEnumerable<double> Intervals(string text) =>
        ReadingFlag
            .Split(text)
            .Select(item =>
                Numbers.Parse(item, '.') is > 0 and var interval
                    ? interval
                    : throw new InputException($"--intervals needs numbers above 0, such as 1,1.5,1, not '{text}'.")
            );

    public static TimeSpan TimeOfDay(string text) =>
        DateText.ParseClock(text.Contains(':') ? text : text + ":00") is ({ Seconds: 0, Milliseconds: 0 } time, "")
            ? time
            : throw new InputException($"--day-starts must be a time of day such as 12:00, not '{text}'.");

    public static string? Text(IEnumerable<double> numbers) =>
        ReadingFlag.Join([.. numbers.Select(number => number.ToString("R", CultureInfo.InvariantCulture))]);
}
