using System.Text.RegularExpressions;

namespace CrWorkbench.Data;

/// <summary>
/// The input of Program CAPTURE (White et al. 1982): a task that reads captures, a format, a line for each animal, and further
/// tasks. It becomes a table with an id and a column for each occasion. The places of the traps are not used.
/// </summary>
internal static partial class CaptureFile
{
    private const int LongestPreamble = 20_000;

    // Preparing the pattern takes longer than reading a small table, so the plain word is looked for first.
    public static bool Matches(string text)
    {
        var start = text.AsSpan(0, Math.Min(text.Length, LongestPreamble));
        return start.Contains("task", StringComparison.OrdinalIgnoreCase) && ReadingTask().IsMatch(start);
    }

    public static Grid Read(string text, ReadContext context)
    {
        var lines = text.Replace('\u00A0', ' ').Split('\n').Select((line, index) => new Line(index + 1, line.TrimEnd())).ToList();
        lines.RemoveAll(line => line.Text.Length == 0);
        var reading = TheReadingTask(lines, context);
        var own = lines.SkipWhile(line => line != reading).Skip(1).TakeWhile(line => line.Keyword != "task").ToList();
        var animals = own.FindAll(line => line.Keyword == "");
        if (animals.Count == 0)
        {
            throw context.Refuse(
                reading.Number, "no animals follow this task. If they are in another file, paste them below 'read input data'.");
        }

        var task = CaptureTask.Parse(reading.Text, reading.Number, context);
        var format = own.Find(line => line.Keyword == "format") is { } statement ? Format(statement, context) : null;
        if (task.Chosen.Count < task.Occasions)
        {
            context.Say($"The file's captures= chooses {task.Chosen.Count} of its {task.Occasions} occasions.");
        }

        var grid = new Grid(context, null);
        AddRow(grid, reading.Number, ["id", .. task.Chosen.Select(occasion => $"{occasion}")]);
        foreach (var line in animals)
        {
            var (id, values) = format is null ? SplitAtBlanks(line.Text, task) : SplitByFormat(line.Text, task, format);
            var captures = Captures(values, task) ?? throw context.Refuse(
                line.Number,
                $"{ReadContext.Show(line.Text)} is not an id followed by {task.Expected}. Correct the line, the task, or the "
                    + "format= that gives the columns of each value.");
            AddRow(grid, line.Number, [id, .. task.Chosen.Select(occasion => captures.Contains(occasion) ? "1" : "0")]);
        }

        return grid;
    }

    private static Line TheReadingTask(List<Line> lines, ReadContext context)
    {
        var tasks = lines.FindAll(line => ReadingTask().IsMatch(line.Text));
        if (tasks.Count > 1)
        {
            throw context.Refuse(tasks[1].Number, "a second set of data begins here. Put each set in a file of its own.");
        }

        return Headings.Key(tasks[0].Text).StartsWith("taskreadcapt", StringComparison.Ordinal)
            ? tasks[0]
            : throw context.Refuse(
                tasks[0].Number,
                "this CAPTURE task gives sums, not the captures of each animal. Type them as a table of counts or of catches.");
    }

    private static FortranFormat Format(Line line, ReadContext context)
    {
        var (first, last) = (line.Text.IndexOf('('), line.Text.LastIndexOf(')'));
        return (first >= 0 && last > first ? FortranFormat.Parse(line.Text[first..(last + 1)]) : null)
            ?? throw context.Refuse(
                line.Number,
                "this format cannot be read. Give each animal one line, and use only A, F, I, X and T, as in "
                    + "format='(a3,1x,5f1.0)'.");
    }

    private static (string Id, List<string>? Values) SplitAtBlanks(string line, CaptureTask task)
    {
        var words = line.Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries);
        return task.Form == CaptureForm.XMatrix
            ? (words.FirstOrDefault(""), [.. words.Skip(1).SelectMany(word => word.Select(symbol => $"{symbol}"))])
            : (words.FirstOrDefault(""), [.. words.Skip(1)]);
    }

    // Fortran reads a blank as 0. But among written zeros, a blank shows that the line has slipped or has lost a cell.
    private static (string Id, List<string>? Values) SplitByFormat(string line, CaptureTask task, FortranFormat format)
    {
        var cells = format.Split(line);
        var idFields = Math.Max(1, format.Fields.TakeWhile(field => field.IsText).Count());
        var values = cells.Skip(idFields).Take(task.Values ?? int.MaxValue).ToList();
        var hasSlipped = task.Form == CaptureForm.XMatrix && values.Contains("0") && values.Contains("");

        // Without a fixed number of values, a line that is longer than the format would lose its last captures.
        var end = format.Fields.Select(field => field.Start + field.Width).LastOrDefault();
        var isCut = task.Values is null && line.Skip(end).Any(char.IsAsciiDigit);
        var id = string.Concat(cells.Take(idFields));
        return (id, hasSlipped || isCut ? null : values.ConvertAll(cell => cell.Length == 0 ? "0" : cell));
    }

    private static List<int>? Captures(List<string>? cells, CaptureTask task)
    {
        var values = cells?.Select(cell => Numbers.Parse(cell, '.')).OfType<double>().ToList();
        return values is not null && values.Count == cells?.Count ? task.Captures(values) : null;
    }

    private static void AddRow(Grid grid, int line, List<string> cells)
    {
        cells.ForEach(cell => grid.AddCell(cell));
        grid.EndRow(line);
    }

    [GeneratedRegex(
        @"^[^\S\n]*task[^\S\n]+read[^\S\n]+(capt|pop)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.Multiline)]
    private static partial Regex ReadingTask();

    [GeneratedRegex(
        @"^\s*(?:(?<word>title|format|data)\s*=|(?<word>task)\s+[a-z]|(?<word>read)\s+input)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Statement();

    private sealed record Line(int Number, string Text)
    {
        /// <summary>The word that begins a statement; empty for a line of data.</summary>
        public string Keyword => Statement().Match(Text).Groups["word"].Value.ToLowerInvariant();
    }
}
