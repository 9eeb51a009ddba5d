namespace CrWorkbench.Data;

/// <summary>The rows of one column, or of a numbered run taken row by row, as numbers or as the levels of a factor.</summary>
/// <param name="Name">The covariate's name.</param>
/// <param name="Values">The numbers, or positions in <paramref name="Levels"/>; NaN where missing.</param>
/// <param name="Levels">A factor's levels, or null for numbers.</param>
internal sealed record ColumnValues(string Name, double[] Values, string[]? Levels)
{
    // With no more distinct numbers than this, a column that also holds words is a set of classes such as 1, 2 and 3+.
    private const int MostClasses = 4;

    public static ColumnValues Read(Frame frame, Column column) => Read(frame, column.Name, [column]);

    public static ColumnValues Read(Frame frame, string name, List<Column> columns)
    {
        var isFactor =
            frame.Options.Factors.Any(factor => Headings.Same(factor, name) || frame.Find(factor) == columns[0])
            || !IsNumeric(frame, name, columns)
            || HoldsLabels(frame, name, columns);
        var levels = isFactor ? MergeSpellings(frame, name, columns) : null;
        var position = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        foreach (var level in levels ?? [])
        {
            position.Add(level, position.Count);
        }

        var values = new double[(long)frame.Rows * columns.Count];
        for (var t = 0; t < columns.Count; t++)
        {
            var column = columns[t];
            var byCode = levels is null
                ? NumberColumn.Read(frame, column)
                : Array.ConvertAll(column.Values, cell => Cells.IsMissing(cell) ? double.NaN : position[Tidy(cell)]);
            for (var row = 0; row < frame.Rows; row++)
            {
                values[(row * columns.Count) + t] = byCode[column.Codes[row]];
            }

            if (!isFactor)
            {
                WarnOfOddCells(frame, column, byCode);
            }
        }

        return new ColumnValues(name, values, levels);
    }

    public string Text(double value) => Levels is null ? $"{value}" : Levels[(int)value];

    public Covariate ToCovariate(CovariateScope scope) =>
        Levels is null
            ? Covariate.Numeric(Name, Values, scope)
            : Covariate.Factor(
                Name,
                Values.Select(value => double.IsNaN(value) ? null : Levels[(int)value]),
                Order(Levels),
                scope
            );

    private List<string> Order(string[] levels) =>
        Headings.IsLabel(Name) && levels.All(Numbers.IsNumber) ? NaturalOrder.Sort(levels) : [];

    // The number of a trap measures nothing. Naming it in --covariates keeps it a number.
    private static bool HoldsLabels(Frame frame, string name, List<Column> columns)
    {
        if (
            columns is not [{ Values.Length: > 2 } only]
            || !Headings.IsLabel(name)
            || frame.Options.Covariates.Any(covariate => frame.Find(covariate) == only)
            || !only.Values.All(cell => Cells.IsMissing(cell) || cell.All(char.IsAsciiDigit))
        )
        {
            return false;
        }

        frame.Context.Say($"The numbers in {name} were taken as labels (naming it in --covariates keeps it a number).");
        frame.Context.Decide(decided => decided with { Factors = decided.Factors.Add(name) });
        return true;
    }

    private static bool IsNumeric(Frame frame, string name, List<Column> columns)
    {
        var words = columns.Sum(column => column.CountRows(cell => !Cells.IsMissing(cell) && !Numbers.IsNumber(cell)));
        if (words == 0)
        {
            return true;
        }

        var numbers = columns.Sum(column => column.CountRows(Numbers.IsNumber));
        var texts = columns.SelectMany(column => column.Values).Where(cell => !Cells.IsMissing(cell)).Distinct();
        if (numbers > words && texts.Where(Numbers.IsNumber).Skip(MostClasses).Any())
        {
            return true;
        }

        // Measurements typed with their unit would make a factor with a level for each value.
        if (numbers > 0 || (texts.Skip(MostClasses).Any() && texts.All(cell => Numbers.IsNumber(WithoutUnit(cell)))))
        {
            frame.Context.WarnOfColumn(
                name,
                "mixes numbers and text",
                "numbers-as-factor",
                $"Column '{name}' has text among its numbers, such as "
                    + $"{ReadContext.Show(texts.First(cell => !Numbers.IsNumber(cell)))}, so it was read as a factor. If it is a "
                    + "measurement, leave only the numbers in its cells."
            );
        }

        return false;
    }

    private static string WithoutUnit(string cell) => cell[..(cell.AsSpan().LastIndexOfAnyInRange('0', '9') + 1)];

    private static void WarnOfOddCells(Frame frame, Column column, double[] numbers)
    {
        var odd = column.Values.Where((cell, code) => double.IsNaN(numbers[code]) && !Cells.IsMissing(cell)).ToHashSet();
        if (odd.Count > 0)
        {
            frame.Context.WarnOfColumn(
                column.Name,
                "text among its numbers counts as missing",
                "not-a-number",
                $"Column '{column.Name}' holds numbers, but has "
                    + $"{Spelling.List(odd.Select(ReadContext.Show), 3)} on {frame.Places(column.RowsWhere(odd.Contains))}. "
                    + "These count as missing: correct them before you use the column, or give --factors "
                    + $"{ReadOptions.Quote(column.Name)} "
                    + "if its values are labels."
            );
        }

        var codes = column.Values.Where((cell, code) => numbers[code] is -99 or -999 or -9999 or 999 or 9999).ToHashSet();
        var others = numbers.Where((number, code) => !double.IsNaN(number) && !codes.Contains(column.Values[code]));
        if (codes.Count > 0 && others.Any() && others.All(number => number is >= 0 and < 500))
        {
            frame.Context.WarnOfColumn(
                column.Name,
                $"{codes.First()} is read as a number",
                "missing-value-code",
                $"Column '{column.Name}' has {codes.First()} on "
                    + $"{frame.Places(column.RowsWhere(codes.Contains))}, which was read as a number. If it means unknown, leave "
                    + "the cell blank."
            );
        }
    }

    // Spellings that differ only in case or spaces are one level, named by the commonest.
    private static string[] MergeSpellings(Frame frame, string name, List<Column> columns)
    {
        Dictionary<string, int> counts = [];
        foreach (var column in columns)
        {
            var tally = column.Tally();
            for (var code = 0; code < column.Values.Length; code++)
            {
                if (column.Values[code] is var cell && !Cells.IsMissing(cell))
                {
                    counts[Tidy(cell)] = counts.GetValueOrDefault(Tidy(cell)) + tally[code];
                }
            }
        }

        var levels = counts
            .Keys.GroupBy(level => level, StringComparer.OrdinalIgnoreCase)
            .Select(same =>
                same.OrderByDescending(level => counts[level]).ThenBy(level => level, StringComparer.Ordinal).ToList()
            )
            .ToList();
        if (levels.FindAll(same => same.Count > 1) is { Count: > 0 } merged)
        {
            frame.Context.Say(
                $"In {name}, read as one level: {Spelling.List(merged.Select(same => string.Join(" = ", same)), 4)}."
            );
        }

        WarnOfLookalikes(frame, name, levels.Take(1000).Select(same => same[0]));
        return [.. levels.Select(same => same[0])];
    }

    private static void WarnOfLookalikes(Frame frame, string name, IEnumerable<string> levels)
    {
        var alike = levels
            .Where(level => !Numbers.IsNumber(level))
            .GroupBy(level => string.Concat(level.Where(symbol => !" ._-".Contains(symbol))), StringComparer.OrdinalIgnoreCase)
            .Where(same => same.Count() > 1)
            .Select(same => string.Join(" and ", same.Select(ReadContext.Show)))
            .ToList();
        if (alike.Count > 0)
        {
            frame.Context.WarnOfColumn(
                name,
                "some levels look alike",
                "similar-levels",
                $"In '{name}', {Spelling.List(alike, 3)} differ only in punctuation or spaces, "
                    + "and count as different levels. Correct them if they are the same."
            );
        }
    }

    private static string Tidy(string cell) =>
        cell.AsSpan().ContainsAny("\u00A0\n\t") || cell.Contains("  ")
            ? string.Join(' ', cell.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            : cell;
}
