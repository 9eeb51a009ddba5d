using System.Text.RegularExpressions;

namespace CrWorkbench.Data;

/// <summary>The order in which people expect labels: by number, by date, by the calendar's words, and R2 before R10.</summary>
internal static partial class NaturalOrder
{
    private const int LongestYearlessSpan = 300;

    private static readonly string[] Ordinals =
    [
        "first one 1st i första første erste erster premier première primero primera primo eerste",
        "second two 2nd ii andra andre zweite zweiter deuxième segundo segunda secondo tweede",
        "third three 3rd iii tredje dritte dritter troisième tercero tercera terzo derde",
        "fourth four 4th iv fjärde fjerde vierte vierter quatrième cuarto cuarta quarto vierde",
        "fifth five 5th v femte fünfte cinquième quinto quinta vijfde",
        "sixth six 6th vi",
        "seventh seven 7th vii",
        "eighth eight 8th viii",
        "ninth nine 9th ix",
        "tenth ten 10th x",
    ];

    private static readonly string[][] Sequences =
    [
        Ordinals,
        [
            "spring vår frühling printemps primavera",
            "summer sommar sommer été verano",
            "autumn fall höst høst herbst automne otoño",
            "winter vinter hiver invierno",
        ],
        [
            "monday mon",
            "tuesday tue tues",
            "wednesday wed",
            "thursday thu thur thurs",
            "friday fri",
            "saturday sat",
            "sunday sun",
        ],
        [
            "mark marking marked markrun tagging release capture initial",
            "recapture recap recaptured recaprun recovery resight census",
        ],
        ["am morning dawn early before", "noon midday mid", "pm evening dusk late after"],
    ];

    public static List<string> Sort(IReadOnlyList<string> labels) =>
        Ranks(labels) is { } ranks
            ? [.. labels.Index().OrderBy(label => ranks[label.Index]).Select(label => label.Item)]
            : [.. labels.OrderBy(Padded, StringComparer.OrdinalIgnoreCase).ThenBy(label => label, StringComparer.Ordinal)];

    /// <summary>Whether the labels say for themselves in which order of time they come.</summary>
    public static bool IsKnown(IReadOnlyList<string> labels) => Ranks(labels) is not null;

    /// <summary>The number that a word such as "second" stands for, also within a name such as "second pass"; else 0.</summary>
    public static int Ordinal(string label) => Position(Ordinals, label) + 1;

    /// <summary>
    /// The moments of labels that are all dates, with or without a year; else null. Where day and month could be swapped, it is
    /// the reading that leaves them in order or, failing that, close together.
    /// </summary>
    public static DateTime[]? Dates(IReadOnlyList<string> labels, string? order = null)
    {
        string[] orders = order is null ? ["dmy", "mdy"] : [order];
        List<DateTime[]> Readings(Func<string, string> complete) =>
            [.. orders.Select(each => Read(labels.Select(complete), each)).OfType<DateTime[]>()];

        var readings = Readings(label => label);
        if (readings.Count == 0 && !labels.Any(Numbers.IsNumber))
        {
            readings = Readings(label => $"{label} 2000").ConvertAll(AcrossNewYear);
            readings = readings.Count > 0 ? readings : Readings(label => $"1 {label}");
        }

        return readings.Count == 0
            ? null
            : readings.Find(days => days.SequenceEqual(days.Order())) ?? readings.MinBy(days => days.Max() - days.Min());
    }

    private static DateTime[]? Read(IEnumerable<string> labels, string order)
    {
        List<DateTime> moments = [];
        foreach (var label in labels)
        {
            // R puts an X before a heading that begins with a digit.
            if (
                DateText.Parse(label is ['X', >= '0' and <= '9', ..] ? label[1..] : label) is not { } date
                || date.Day(order) is not { } day
            )
            {
                return null;
            }

            moments.Add(day + (date.Time ?? TimeSpan.Zero));
        }

        return moments.Count > 0 ? [.. moments] : null;
    }

    private static DateTime[] AcrossNewYear(DateTime[] days)
    {
        var winter = Array.ConvertAll(days, day => day.Month <= 6 ? day.AddYears(1) : day);
        return (winter.Max() - winter.Min()).TotalDays < Math.Min((days.Max() - days.Min()).TotalDays, LongestYearlessSpan)
            ? winter
            : days;
    }

    private static double[]? Ranks(IReadOnlyList<string> labels)
    {
        if (labels.All(Numbers.IsNumber))
        {
            return [.. labels.Select(label => Numbers.ParseEither(label)!.Value)];
        }

        if (Dates(labels) is { } dates)
        {
            return Array.ConvertAll(dates, date => (double)date.Ticks);
        }

        return Sequences
            .Select(sequence => (Func<string, int>)(label => Position(sequence, label)))
            .Append(label => DateText.Month(label) - 1)
            .Where(position => labels.All(label => position(label) >= 0))
            .Select(position => labels.Select(label => (double)position(label)).ToArray())
            .FirstOrDefault(ranks => ranks.Distinct().Count() == ranks.Length);
    }

    private static int Position(string[] sequence, string label) =>
        Array.FindIndex(
            sequence,
            spellings =>
                Headings.IsOneOf(label, spellings)
                || Headings.Words(label).Exists(word => word.Length > 1 && Headings.IsOneOf(word, spellings))
        );

    private static string Padded(string label) => Digits().Replace(label, digits => digits.Value.PadLeft(20, '0'));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
