namespace CrWorkbench.Host.Presentation;

/// <summary>Fits as tables.</summary>
internal static class FitTables
{
    private const int BriefRows = 16;

    /// <summary>One fit. Without <paramref name="details"/>, long tables are cut and values per animal left out.</summary>
    public static IEnumerable<Table> Of(FitResult fit, bool details = false)
    {
        List<Table> tables =
        [
            Heading(fit),
            AbundanceTable(fit),
            Parameters("Coefficients", fit.Coefficients),
            Parameters("Parameters", fit.Parameters),
            Parameters("Probabilities of capture (p) and recapture (c)", fit.Probabilities),
            Statistics(fit),
            .. fit.Tables,
            .. details ? [Records(fit)] : Array.Empty<Table>(),
        ];
        return tables.Where(table => !table.Rows.IsEmpty || !table.Notes.IsEmpty).Select(table => details ? table : Brief(table));
    }

    /// <summary>Several fits, one to a row.</summary>
    public static Table Summary(string title, IEnumerable<FitResult> fits) =>
        new(
            title,
            ["id", "model", "status", "seen", "estimate", "se", "lower", "upper"],
            fits.Select(fit =>
                (object?[])[fit.Id, Text.Label(fit), Text.Of(fit.Status), fit.Observed, .. TableCells.Of(fit.Abundance)]
            )
        );

    public static Table Sentences(string title, params IEnumerable<string> sentences) =>
        new(title, [], []) { Notes = [.. sentences] };

    /// <summary>Lines of code, which are never wrapped, so that they can be pasted.</summary>
    public static Table Code(string title, params IEnumerable<string> code) =>
        Sentences(title, code.SelectMany(block => block.Split('\n')).Select(line => TableWriter.Verbatim + line));

    private static Table Heading(FitResult fit)
    {
        var data = fit.Survey is { } survey ? $" on {Text.Label(survey)}" : "";
        return Sentences(
            $"{(fit.Id is { } id ? $"Fit {id}: " : "")}{Text.Label(fit)}{data}",
            [$"Status: {Text.Of(fit.Status)}. {fit.Observed} seen.", .. fit.Notes.Select(note => note.Message)]
        );
    }

    private static Table AbundanceTable(FitResult fit)
    {
        var all = fit.Abundance;
        var bound =
            all.Intervals.IsEmpty ? "" : $" With {Text.Percent(all.Level)} confidence it is at least {Text.Number(all.Lower)}.";
        if (fit.IsWithheld && fit.Groups.IsEmpty)
        {
            return Sentences("Abundance", $"Withheld.{bound}");
        }

        // Sessions can each have a status of their own.
        var showsStatus = fit.Groups.Any(group => group.Status is { } own && own != fit.Status);
        object?[] Row(string? name, long seen, Abundance size, FitStatus status) =>
            [name, seen, .. TableCells.Of(size), size.Interval, .. showsStatus ? [Text.Of(status)] : Array.Empty<string>()];
        object?[] Other(Interval interval) =>
            [null, null, null, null, interval.Lower, interval.Upper, interval.Kind, .. new object?[showsStatus ? 1 : 0]];
        var groups = fit.Spec.By ?? (fit.Survey?.HasSessions == true ? Survey.SessionColumn : "group");
        return new Table(
            $"Abundance, with {Text.Percent(all.Level)} intervals",
            [groups, "seen", "estimate", "se", "lower", "upper", "interval", .. showsStatus ? ["status"] : Array.Empty<string>()],
            [
                Row(fit.Groups.IsEmpty ? null : "(all)", fit.Observed, all, fit.Status),
                .. all.Intervals.Skip(1).Select(Other),
                .. fit.Groups.Select(group => Row(group.Name, group.Observed, group.Abundance, group.Status ?? fit.Status)),
            ]);
    }

    public static Table Parameters(string title, ImmutableArray<Parameter> parameters) =>
        new(
            title,
            ["name", "estimate", "se", "lower", "upper"],
            parameters.Select(p => new object?[] { p.Name, p.Estimate, p.Se, p.Lower, p.Upper })
        );

    private static Table Statistics(FitResult fit)
    {
        List<Statistic> cells = fit.Likelihood is { } l
            ?
            [
                new("basis", l.Basis),
                new("logLik", l.LogLik),
                new("parameters", TableCells.Plain(l.Parameters)),
                new("AIC", l.Aic),
                new("AICc", l.Aicc),
                new("BIC", l.Bic),
            ]
            : [];
        foreach (var name in fit.Statistics.IsEmpty ? [] : fit.Statistics.Keys.Order(StringComparer.Ordinal).ToArray())
        {
            cells.Add(new(name, TableCells.Plain(fit.Statistics[name])));
        }

        return cells.Count <= 8
            ? new Table("Fit", cells.Select(cell => cell.Name), cells.Count == 0 ? [] : [cells.Select(cell => cell.Value)])
            : new Table(
                fit.Likelihood is null ? "Fit" : $"Fit, on the likelihood basis {fit.Likelihood.Basis}",
                ["statistic", "value"],
                cells.Where(cell => cell.Value is not string).Select(cell => new[] { cell.Name, cell.Value })
            );
    }

    private static Table Records(FitResult fit)
    {
        var columns = fit.RecordValues.OrderBy(pair => pair.Key, StringComparer.Ordinal).ToList();
        return new Table(
            "Animals",
            ["record", "animals", "captures", .. columns.Select(column => column.Key)],
            fit.Survey is { } survey && columns.Count > 0
                ? Enumerable
                    .Range(0, survey.Records)
                    .Select(r =>
                        (object?[])
                            [
                                survey.Label(r),
                                survey.Frequencies[r],
                                survey.Captures(r),
                                .. columns.Select(column => (object?)column.Value[r]),
                            ]
                    )
                : []
        );
    }

    private static Table Brief(Table table) =>
        table.Rows.Length <= BriefRows + 8
            ? table
            : new Table(table.Title, table.Columns, table.Rows.Take(BriefRows).Select(row => row.AsEnumerable()))
            {
                Notes =
                [
                    $"... and {table.Rows.Length - BriefRows} more rows; --details, or Details(fit) in a script, shows all.",
                    .. table.Notes,
                ],
            };

    private sealed record Statistic(string Name, object? Value);
}
