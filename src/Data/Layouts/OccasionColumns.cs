namespace CrWorkbench.Data;

/// <summary>Works out which columns of a wide table are its occasions or lists.</summary>
internal static class OccasionColumns
{
    // A column between the lists is seldom a trait, so it takes more evidence: this many expected to be on it alone.
    private const double SurprisingAmongLists = 6;

    /// <summary>The numbered run of marks, such as y1 to y6, or null if there is none.</summary>
    public static List<Column>? Numbered(Frame frame)
    {
        var candidates = Candidates(frame);
        if (!frame.HasHeader || candidates.Exists(column => IsDated(column.Name) && Marks.Fill(column)))
        {
            return null;
        }

        var runs = NumberedRun
            .Among(candidates)
            .FindAll(run =>
                !run.Columns.TrueForAll(column => column.IsBlank)
                && (Marks.Share(run.Columns) > 0.7 || run.Columns.TrueForAll(HoldsCounts))
            );
        frame.Context.FoundCaptures |= runs.Count > 0;
        runs = runs.Count > 1 && runs.FindAll(run => Marks.Share(run.Columns) > 0.95) is [var clean] ? [clean] : runs;
        var caught = runs.Count < 2 ? [] : runs.ConvertAll(run => run.Columns.SelectMany(CaughtRows).ToHashSet());
        if (caught.Count > 0 && caught.TrueForAll(rows => caught.Exists(other => !other.IsSubsetOf(rows))))
        {
            throw Ask(
                frame,
                [.. runs.SelectMany(run => run.Columns).OrderBy(column => column.Position)],
                $"{string.Join(" and ", runs.Select(run => run.Label))} each mark animals that the others do not"
            );
        }

        if (runs is not [var found])
        {
            return runs.Count == 0
                ? null
                : throw frame.Context.Refuse(
                    $"{string.Join(" and ", runs.Select(run => run.Label))} "
                        + "could each be the occasions. Say which with --columns, as in --columns "
                        + $"{ReadOptions.Quote(runs[0].Label)}."
                );
        }

        CheckNeighbours(frame, found, candidates.FindAll(column => !found.Columns.Contains(column) && IsList(column)));
        CheckNumbers(frame, found);
        return found.Columns;
    }

    /// <summary>The columns of marks with names of their own, or null if there are fewer than two.</summary>
    public static List<Column>? Named(Frame frame)
    {
        var candidates = Candidates(frame);
        var lists = candidates.FindAll(IsList);
        if (lists.Count < 2)
        {
            return null;
        }

        frame.Context.FoundCaptures = true;
        lists = WithEmptyNeighbours(candidates, lists);
        var (first, last) = (lists[0].Position, lists[^1].Position);
        var doubtful = candidates.Find(column =>
            !lists.Contains(column)
            && !column.IsCalled(Headings.Trait)
            && (
                (column.Position > first && column.Position < last)
                || (
                    column.Position >= first - 1
                    && column.Position <= last + 1
                    && !Marks.Fill(column)
                    && Marks.Share([column]) > 0.7
                )
            )
        );
        if (doubtful is not null)
        {
            var odd = Array.FindIndex(doubtful.Values, cell => Marks.Of(cell) >= Mark.Several);
            throw Ask(
                frame,
                lists,
                $"column '{doubtful.Name}' stands among the columns of 0 and 1"
                    + (
                        odd < 0
                            ? ""
                            : $" but has {ReadContext.Show(doubtful.Values[odd])} on {frame.Places([doubtful.FirstRow(odd)])}. "
                                + "Correct that if it is a typing error; otherwise the column may be a covariate"
                    )
            );
        }

        if (frame.Rows > 2 && lists.Find(list => list.Values.Length == 1 && HasCaptures(list)) is { } constant)
        {
            throw Ask(frame, lists.FindAll(list => list != constant), $"column '{constant.Name}' is marked in every row");
        }

        if (lists.Select(Style).Where(style => style is not null).Distinct().Count() > 1)
        {
            throw Ask(frame, lists, "the columns that could be occasions are not all marked in the same way");
        }

        CheckTraits(frame, lists, candidates.FindAll(column => column.IsCalled(Headings.Trait) && HasCaptures(column)));
        return lists;
    }

    private static List<Column> Candidates(Frame frame)
    {
        var options = frame.Options;
        var filters = options.Where.Select(condition => frame.Require(ConditionText.ColumnOf(condition), "where"));
        var named = options
            .Covariates.Concat(options.Factors)
            .Concat(options.PerOccasion)
            .SelectMany(name => Selection.Resolve(frame, name, "covariates"))
            .Concat(new[] { options.Freq ?? "freq", options.Id }.OfType<string>().Select(frame.Find))
            .Concat(filters.Where(column => NumberedRun.Split(column.Name) is null))
            .ToHashSet();
        return frame.Free.FindAll(column => !named.Contains(column));
    }

    private static bool HasCaptures(Column column) =>
        Marks.Fill(column) && column.Values.Any(cell => Marks.Of(cell) == Mark.Caught);

    private static bool IsList(Column column) =>
        HasCaptures(column)
        && !column.IsCalled($"{Headings.Trait} {Headings.Total}")
        && !(column.Values.Length == 1 && column.Name.Length > 1 && column.IsCalled($"{Headings.Frequency} {Headings.Season}"));

    private static bool HoldsCounts(Column column) =>
        column.Values.Contains("0") && column.Values.All(cell => Marks.Of(cell) != Mark.Other);

    private static bool? Style(Column column) =>
        column.Values.FirstOrDefault(cell => Marks.Of(cell) == Mark.Caught) is { } mark ? char.IsAsciiDigit(mark[0]) : null;

    // Headings such as 30 Jun, 1 Jul or 6/30 are in date order already, which their last numbers are not.
    private static bool IsDated(string name) =>
        name.Any(char.IsAsciiDigit)
        && (
            name.Split('/', '-', '.').Count(part => part.Length > 0 && char.IsAsciiDigit(part[^1])) > 1
            || DateText.Month(string.Concat(name.Where(char.IsLetter))) > 0
            || DateText.Parse(name) is not null
        );

    // An occasion on which nothing was caught is a column of zeros, or in a table of ticks a blank one.
    private static List<Column> WithEmptyNeighbours(List<Column> candidates, List<Column> lists)
    {
        var (first, last) = (lists[0].Position, lists[^1].Position);
        var empty = candidates.FindAll(column =>
            Marks.Fill(column)
            && !HasCaptures(column)
            && !column.IsCalled(Headings.Trait)
            && column.Values.All(cell => Cells.IsError(cell) || lists.Exists(list => list.Values.Contains(cell)))
            && (!column.IsBlank || IsDated(column.Name) || (column.Position > first && column.Position < last))
        );
        while (empty.Exists(column => column.Position == first - 1))
        {
            first--;
        }

        while (empty.Exists(column => column.Position == last + 1))
        {
            last++;
        }

        return
        [
            .. lists.Concat(empty.Where(column => column.Position >= first && column.Position <= last)).OrderBy(c => c.Position),
        ];
    }

    private static void CheckNeighbours(Frame frame, NumberedRun run, List<Column> others)
    {
        var uncaught =
            others.Count == 0 ? [] : Enumerable.Range(0, frame.Rows).Except(run.Columns.SelectMany(CaughtRows)).ToList();
        var explained = uncaught.Count > 0 && !uncaught.Except(others.SelectMany(CaughtRows)).Any();
        var numbered = others.Find(column =>
            NumberedRun.Split(column.Name) is { } name
            && !run.Numbers.Contains(name.Number)
            && name.Number >= run.Numbers.First() - 1
            && name.Number <= run.Numbers.Last() + 1
        );
        if (explained || numbered is not null)
        {
            throw Ask(
                frame,
                [.. run.Columns.Concat(explained ? others : [numbered!]).OrderBy(column => column.Position)],
                $"{Frame.Names(explained ? others : [numbered!])} may be an occasion or list like {run.Label}, or a covariate"
            );
        }
    }

    private static void CheckNumbers(Frame frame, NumberedRun run)
    {
        var numbers = run.Columns.ConvertAll(column => NumberedRun.Split(column.Name)!.Number);
        var (steps, shortest) = (new List<int>(), int.MaxValue);
        for (var k = 1; k < numbers.Count; k++)
        {
            steps.Add(numbers[k] - numbers[k - 1]);
            shortest = Math.Min(shortest, steps[^1]);
        }

        if (steps.FindIndex(step => step == 0) is >= 0 and var twin)
        {
            throw Ask(frame, run.Columns, $"'{run.Columns[twin].Name}' and '{run.Columns[twin + 1].Name}' have the same number");
        }

        if (steps.FindIndex(step => step > shortest) is >= 0 and var gap)
        {
            frame.Context.Warn(
                "occasion-gap",
                $"The occasions go from {run.Columns[gap].Name} to {run.Columns[gap + 1].Name}. "
                    + "If one in between was sampled and caught nothing, add a column of zeros for it."
            );
        }

        if (!run.Columns.OrderBy(column => column.Position).SequenceEqual(run.Columns))
        {
            frame.Context.Warn(
                "occasion-order",
                $"The columns {run.Label} were put in the order of their numbers, which is not "
                    + "their order in the file. --columns sets another order."
            );
        }
    }

    // A true list nearly always has somebody whom no other list has; a trait never does.
    private static void CheckTraits(Frame frame, List<Column> lists, List<Column> traits)
    {
        var captures = new int[frame.Rows];
        foreach (var row in lists.SelectMany(CaughtRows))
        {
            captures[row]++;
        }

        bool IsNeverAlone(Column column) =>
            frame.HasHeader && HasCaptures(column) && !IsDated(column.Name) && !CaughtRows(column).Any(row => captures[row] == 1);

        // Independent lists share out those caught once in proportion to their odds. Under 3 expected, none is no surprise.
        double Odds(Column list) => CaughtRows(list).Count() / (frame.Rows + 0.5 - CaughtRows(list).Count());
        double ExpectedAlone(Column list) => captures.Count(count => count == 1) * Odds(list) / lists.Sum(Odds);
        var doubtful = new[] { lists[0], lists[^1] }.Where(IsNeverAlone).ToList();
        if (doubtful.Find(list => ExpectedAlone(list) >= 3) is { } common)
        {
            throw Ask(
                frame,
                lists.FindAll(list => list != common),
                $"'{common.Name}' is often marked but never alone, so it may describe the animals and not be a list"
            );
        }

        doubtful.AddRange(lists[1..^1].Where(list => IsNeverAlone(list) && ExpectedAlone(list) >= SurprisingAmongLists));
        if (doubtful.Count > 0)
        {
            frame.Context.Warn(
                "list-or-covariate",
                "Nobody was caught only in "
                    + $"{string.Join(" or ", doubtful.Select(c => c.Name))}. If such a column describes the animals and is no "
                    + "occasion or list, name the true ones with --columns."
            );
        }

        if (traits.Count > 0)
        {
            frame.Context.Warn(
                "list-or-covariate",
                "Taken as a covariate by its name, although it is marked like the occasions: "
                    + $"{Frame.Names(traits)}. If it is a list, name all the lists with --columns."
            );
        }
    }

    private static IEnumerable<int> CaughtRows(Column column) =>
        column.RowsWhere(cell => Marks.Of(cell) is Mark.Caught or Mark.Several);

    private static InputException Ask(Frame frame, List<Column> likely, string doubt) =>
        frame.Context.Refuse(
            $"{doubt}. Say which columns are the occasions or lists, as in --columns "
                + $"{ReadOptions.Quote(ReadingFlag.Join([.. likely.Take(20).Select(column => column.Name)])!)}."
        );
}
