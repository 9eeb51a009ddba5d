namespace CrWorkbench.Data;

/// <summary>A table with whole histories such as 01101 in one column, as RMark's <c>ch</c>.</summary>
internal static class HistoryLayout
{
    // A spreadsheet keeps this many digits of a number and turns the rest into zeros.
    private const int SpreadsheetDigits = 15;

    /// <summary>The column with one of the usual names for histories, unless it plainly holds something else.</summary>
    public static Column? Named(Frame frame) =>
        frame.Free.Find(column =>
            column.IsCalled("ch") || (column.IsCalled(Headings.History) && column.Values.Any(cell => Marks.IsHistory(Tidy(cell))))
        );

    /// <summary>The column that its contents show to be histories, whatever its name.</summary>
    public static Column? Find(Frame frame) =>
        frame.Free.FindAll(column =>
            !column.IsCalled(Headings.Id)
            && column.Values.All(cell => cell == "1" || Marks.IsHistory(Tidy(cell)))
            && column.Values.Any(cell => !cell.Contains('.') && cell.Length > 1)
            && (column.Values.Length > 3 || column.Values.Any(cell => cell[0] == '0'))
        )
            is [var only]
            ? only
            : null;

    public static Survey Read(Frame frame, Column column)
    {
        frame.Context.AllowOnly(
            "a column of histories",
            "columns",
            "freq",
            "id",
            "unmarked",
            "lost",
            "occasions",
            "per-occasion"
        );
        var histories = Array.ConvertAll(frame.Claim(column).Values, Tidy);
        CheckSymbols(frame, column, histories);
        var occasions = CheckLengths(frame, column, histories);
        Limits.CheckOccasions(frame.Context, occasions, frame.Rows);
        var restored = histories.Any(history => history.Length < occasions);
        frame.Context.Say(
            $"Histories over {occasions} occasions, from column {column.Name}"
                + (restored ? ", with leading zeros restored." : ".")
        );

        var encounters = new Encounter[frame.Rows * occasions];
        for (var row = 0; row < frame.Rows; row++)
        {
            var history = histories[column.Codes[row]];
            Decode(history, encounters.AsSpan(((row + 1) * occasions) - history.Length, history.Length));
        }

        var captures = column.Spread(Array.ConvertAll(histories, history => history.Count('1')));
        var details = Records.Details(frame, [column], captures, Math.Pow(2, occasions) - 1, losses: true);
        if (frame.Options.Design != SurveyKind.Lists)
        {
            Records.CheckMeaning(frame);
        }

        frame.Context.Decide(decided => decided with { Columns = [column.Name] });
        return RecordSurvey.OfHistories(
            frame,
            occasions,
            encounters,
            details with
            {
                Covariates = CovariateColumns.OfRecords(frame, occasions),
            }
        );
    }

    public static void Decode(ReadOnlySpan<char> history, Span<Encounter> encounters)
    {
        for (var t = 0; t < history.Length; t++)
        {
            encounters[t] = history[t] switch
            {
                '1' => Encounter.Caught,
                '0' => Encounter.Missed,
                _ => Encounter.NotSampled,
            };
        }
    }

    private static string Tidy(string cell) => cell.Trim('\'').Replace(" ", "");

    private static void CheckSymbols(Frame frame, Column column, string[] histories)
    {
        var odd = Array.FindIndex(histories, history => history.Length == 0 || history.AsSpan().ContainsAnyExcept("01."));
        if (odd >= 0)
        {
            var rounded = histories[odd].Contains("E+", StringComparison.OrdinalIgnoreCase);
            throw frame.Refuse(
                column.FirstRow(odd),
                $"column '{column.Name}' has {ReadContext.Show(column.Values[odd])}, "
                    + (
                        rounded
                            ? "a history that a spreadsheet has rounded as a number, so its digits are lost. Enter the "
                                + "histories again as text."
                            : "which is not a history of 0, 1 and dots. Correct it; states and other codes must become 1 or 0."
                    )
            );
        }

        // Histories written as decimal numbers, 101.0, would gain an unsampled occasion and an empty one.
        if (
            histories.All(history =>
                history.EndsWith(".0", StringComparison.Ordinal) && history.Count('.') == 1 && history[0] == '1'
            )
        )
        {
            throw frame.Refuse(
                0,
                $"column '{column.Name}' has histories that were saved as decimal numbers, such as "
                    + $"'{histories[0]}', and have lost any leading zeros. Save the column as text."
            );
        }
    }

    private static int CheckLengths(Frame frame, Column column, string[] histories)
    {
        var longest = histories.Max(history => history.Length);
        var occasions = frame.Options.Occasions ?? longest;
        var odd = Array.FindIndex(histories, history => history.Length != occasions);
        var asNumbers = histories.All(history => history == "0" || (history[0] == '1' && !history.Contains('.')));
        if (odd < 0)
        {
            if (asNumbers && frame.Options.Occasions is null && frame.Rows > 1)
            {
                frame.Context.Warn(
                    "leading-zeros",
                    "Every history begins with 1. If a spreadsheet has removed leading zeros, " + "--occasions restores them."
                );
            }

            return occasions;
        }

        if (!asNumbers || longest > occasions)
        {
            var usual =
                frame.Options.Occasions ?? column.Codes.CountBy(code => histories[code].Length).MaxBy(count => count.Value).Key;
            odd = Array.FindIndex(histories, history => asNumbers ? history.Length > usual : history.Length != usual);
            throw frame.Refuse(
                column.FirstRow(odd),
                $"the history {ReadContext.Show(histories[odd])} has length "
                    + $"{histories[odd].Length}, but {(frame.Options.Occasions is null ? "most have" : "--occasions says")} "
                    + $"{usual}. All must be equally long; "
                    + "other histories kept their leading zeros or are longer, so none were added."
            );
        }

        if (longest > SpreadsheetDigits && histories.All(history => history.LastIndexOf('1') < SpreadsheetDigits))
        {
            throw frame.Refuse(
                column.FirstRow(odd),
                "the histories have lost their leading zeros in a spreadsheet, which also "
                    + $"turns every digit after the first {SpreadsheetDigits} into 0. They cannot be restored: enter "
                    + "them again as text."
            );
        }

        return frame.Options.Occasions
            ?? throw frame.Refuse(
                column.FirstRow(odd),
                $"the history '{histories[odd]}' is shorter "
                    + "than others, and none begins with 0: a spreadsheet seems to have removed the leading zeros. Give the "
                    + $"number of occasions to restore them, as in --occasions {longest}."
            );
    }
}
