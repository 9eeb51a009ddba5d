using CrWorkbench.Data;
using CrWorkbench.Host.Storage;

namespace CrWorkbench.Host.Presentation;

/// <summary>What the workbench makes, as plots, reports and files.</summary>
internal static class Publishing
{
    /// <summary>A name for a plot that no file has yet.</summary>
    public static string NewPlotName() =>
        Enumerable.Range(1, int.MaxValue).Select(number => $"plot-{number}.svg").First(name => !File.Exists(name));

    /// <summary>A figure of a value; <paramref name="kind"/> chooses among those that it has.</summary>
    public static Figure Plot(this Workbench workbench, object value, string? kind, PlotColumns? columns = null)
    {
        columns ??= new PlotColumns();
        var figures = Figures.Of(value);
        var hasOwnFigure = kind is null ? figures.Count > 0 && !IsPrediction(value) : figures.ContainsKey(kind);
        var asksForData = !columns.IsEmpty || (!hasOwnFigure && value is not Survey);
        if (asksForData && Tabulation.AsData(value) is { } data)
        {
            figures =
                new(new TableFigures(data, columns).All().Select(f => KeyValuePair.Create(f.Kind, f.Draw)), figures.Comparer);
        }
        else if (!columns.IsEmpty)
        {
            throw new InputException("x, y, by and title are for tables, surveys and arrays. ToTable makes a table of a result.");
        }

        if (value is FitResult { IsWithheld: false, Survey: { Occasions: > 2 } survey } fit && survey.Has(SurveyViews.Catches))
        {
            figures["occasions"] = () => Figures.Of(workbench.ByOccasions(fit));
        }

        if (figures.Count == 0)
        {
            throw new InputException("There is nothing to plot in this.");
        }

        if (figures.TryGetValue(kind ?? figures.GetAt(0).Key, out var draw))
        {
            return draw();
        }

        var hint = kind == Curve.Profile ? " Only a fit with a profile interval has that plot; see the model's options." : "";
        throw new InputException($"There is no plot '{kind}' of this. The choices are: {string.Join(", ", figures.Keys)}.{hint}");
    }

    /// <summary>Fits what the installed models propose, and writes the page for a manager or a reviewer.</summary>
    public static (Findings Findings, ProgrammeFindings? Programme) Report(
        this Workbench workbench, Survey survey, string path, ReportRequest request)
    {
        if (Path.GetExtension(path).ToLowerInvariant() is not (".html" or ".htm"))
        {
            throw new InputException($"A report is a web page, so end the name '{path}' in .html.");
        }

        OutputFile.CheckFolder(path);
        using var progress = workbench.Terminal.Progress("Making the report");
        if (survey.HasSessions)
        {
            var programme = workbench.ConcludeProgramme(survey, request);
            workbench.Output.Write(path, writer => writer.Write(new ProgrammePage(programme, request, workbench.Models).Html()));
            return (programme.Findings, programme);
        }

        if (request.Trend != new TrendOptions())
        {
            throw new InputException("--area and --when are for a programme. Split the file with --session, or leave them out.");
        }

        var findings = workbench.Conclude(survey, request);
        workbench.Output.Write(path, writer => writer.Write(new ReportPage(findings, request, workbench.Models).Html()));
        return (findings, null);
    }

    /// <summary>
    /// Writes a value to a file in the format that its name ends in. A survey goes out as data, anything else as its tables.
    /// </summary>
    public static void Export(this Workbench workbench, object value, string path)
    {
        var extension = Path.GetExtension(path).ToLowerInvariant();
        if (value is Survey survey && extension is ".csv" or ".inp" or ".json")
        {
            workbench.Output.WriteSurvey(path, writer => workbench.Export(survey, extension[1..], writer));
            return;
        }

        if (extension == ".xlsx")
        {
            var sheets = Tabulation.Named(value is Survey data ? workbench.AsWritten(data) : value);
            WorkbookWriter.Write(sheets, path, workbench.Output);
            return;
        }

        var format = FormatOf(path);
        var whole = value is FitResult fit ? Printer.Of(fit, details: true) : value;
        workbench.Output.Write(path, writer => Printer.Write(whole, format, writer));
    }

    /// <summary>Writes each of a value's tables: as the sheets of a workbook, or as CSV files in a folder.</summary>
    public static void ExportTables(this Workbench workbench, object value, string path)
    {
        switch (Path.GetExtension(path).ToLowerInvariant())
        {
            case ".xlsx":
                workbench.Export(value, path);
                return;
            case ".csv" or ".xls" or ".json" or ".md" or ".txt":
                throw new InputException(
                    $"--export takes a folder or a name that ends in .xlsx, not '{path}'. For one table, use --table.");
        }

        OutputFile.MakeFolder(path);
        foreach (var (number, (name, table)) in Tabulation.Named(value).Index())
        {
            workbench.Export(table, Path.Combine(path, FormattableString.Invariant($"{number + 1:00}-{name}.csv")));
        }
    }

    /// <summary>The table that a survey's CSV file would hold.</summary>
    public static Table AsWritten(this Workbench workbench, Survey survey)
    {
        using var csv = new StringWriter();
        workbench.Export(survey, "csv", csv);
        return TableReader.ReadCsv(csv.ToString(), "survey");
    }

    /// <summary>Writes a survey as csv, inp or json, and tells the user what it takes to read it back.</summary>
    public static void Export(this Workbench workbench, Survey survey, string format, TextWriter writer)
    {
        if (format == "json")
        {
            writer.WriteLine(Json.Printed(SurveyJson.Of(survey)));
            return;
        }

        var flags = format == "inp" ? SurveyWriter.WriteInp(survey, writer) : SurveyWriter.WriteCsv(survey, writer);
        if (format == "inp" && SurveyWriter.LeftOutOfInp(survey) is { } leftOut)
        {
            workbench.Terminal.Note(leftOut);
        }

        if (!flags.IsEmpty)
        {
            workbench.Terminal.Note($"Read it back with {flags}");
        }
    }

    private static bool IsPrediction(object value) => value is Table { Columns: ["name", not "estimate", ..] };

    private static OutputFormat FormatOf(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".csv" => OutputFormat.Csv,
            ".md" => OutputFormat.Markdown,
            ".json" => OutputFormat.Json,
            ".txt" => OutputFormat.Text,
            _ => throw new InputException(
                $"Cannot tell the format of '{path}'. End its name in .csv, .xlsx, .md, .json or .txt."),
        };
}
