using System.Globalization;

namespace CrWorkbench.Estimation;

/// <summary>Tells lists, which have no order in time, from occasions. Only the columns' names can show which they are.</summary>
internal static class NamedLists
{
    private static readonly string[] CalendarWords =
    [
        .. Calendar.MonthNames, .. Calendar.AbbreviatedMonthNames, .. Calendar.DayNames, .. Calendar.AbbreviatedDayNames,
        "spring", "summer", "autumn", "fall", "winter", "first", "second", "third", "fourth", "fifth", "sixth",
    ];

    private static DateTimeFormatInfo Calendar => CultureInfo.InvariantCulture.DateTimeFormat;

    /// <summary>Whether histories have columns that are neither a numbered run, dates, nor words of the calendar.</summary>
    public static bool AreIn(Survey survey)
    {
        var stems = survey.OccasionNames.Select(name => string.Concat(name.Where(char.IsLetter))).ToList();
        return survey.Has(SurveyViews.Histories) && survey is { Timeline: null, HasLosses: false }
            && stems.Distinct(StringComparer.OrdinalIgnoreCase).Count() > 1
            && !stems.TrueForAll(stem => CalendarWords.Contains(stem, StringComparer.OrdinalIgnoreCase));
    }
}
