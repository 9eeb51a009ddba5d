using System.Collections;
using System.Text.Json;

namespace CrWorkbench.Host.Storage;

/// <summary>
/// A fit as JSON, for <c>--json</c> and for the project file alike. Programs and old projects rely on these names: add
/// fields, and read them as optional, but never rename one.
/// </summary>
internal static class FitJson
{
    public static object Of(FitResult fit, bool withRecords) =>
        new
        {
            id = fit.Id,
            dataset = fit.Survey?.Name,
            model = fit.Model,
            formula = fit.Spec.Formula,
            options = fit.Spec.Options,
            by = fit.Spec.By,
            each = fit.Spec.Each,
            seed = fit.Seed,
            status = Text.Of(fit.Status),
            observed = fit.Observed,
            abundance = Of(fit.Abundance),
            groups = fit.Groups.Select(Of),
            coefficients = fit.Coefficients.Select(Of),
            probabilities = fit.Probabilities.Select(Of),
            parameters = fit.Parameters.Select(Of),
            likelihood = fit.Likelihood is not { } l
                ? null
                : new
                {
                    basis = l.Basis,
                    logLik = l.LogLik,
                    parameters = l.Parameters,
                    aic = l.Aic,
                    aicc = l.Aicc,
                    bic = l.Bic,
                    sampleSize = l.SampleSize,
                    variant = l.Variant,
                    boundedParameters = l.BoundedParameters,
                    regular = l.IsRegular,
                },
            statistics = ByName(fit.Statistics),
            notes = fit.Notes.Select(note => new { code = note.Code, message = note.Message }),
            search = fit.Search is not { } s
                ? null
                : new
                {
                    reason = s.Reason,
                    iterations = s.Iterations,
                    gradient = s.Gradient,
                },
            expectedFrequencies = fit.ExpectedFrequencies,
            observedFrequencies = fit.ObservedFrequencies,
            curves = fit.Curves.Select(c => new
            {
                name = c.Name,
                xLabel = c.XLabel,
                yLabel = c.YLabel,
                x = c.X,
                y = c.Y,
                lower = c.Lower,
                upper = c.Upper,
                observedX = c.ObservedX,
                observedY = c.ObservedY,
            }),
            tables = fit.Tables.Select(Of),
            recordValues = withRecords ? ByName(fit.RecordValues) : null,
            errors = withRecords ? CovarianceJson.Of(fit.Covariance) : null,
            predictors = withRecords ? fit.Predictors.Select(CovarianceJson.Of) : null,
        };

    public static object Of(Abundance abundance) =>
        new
        {
            estimate = abundance.Estimate,
            se = abundance.Se,
            level = abundance.Level,
            lower = abundance.Lower,
            upper = abundance.Upper,
            interval = abundance.Interval,
            intervals = new OrderedDictionary<string, double[]>(
                abundance.Intervals.DistinctBy(i => i.Kind).Select(i => KeyValuePair.Create(i.Kind, new[] { i.Lower, i.Upper }))
            ),
        };

    public static object Of(GroupAbundance group) =>
        new
        {
            name = group.Name,
            observed = group.Observed,
            abundance = Of(group.Abundance),
            status = group.Status is { } status ? Text.Of(status) : null,
        };

    public static object Of(Table table) =>
        new
        {
            title = table.Title,
            columns = table.Columns,
            rows = table.Rows,
            notes = table.Notes,
        };

    /// <summary>The fit that <see cref="Json.Stored"/> wrote, without its id and survey.</summary>
    public static FitResult Read(JsonElement json)
    {
        var abundance = ReadAbundance(json);
        return new FitResult(Text.ToStatus(json.Text("status")), json.GetProperty("observed").GetInt64(), abundance)
        {
            Model = json.Text("model"),
            Spec = new ModelSpec(json.Optional("formula")?.GetString())
            {
                Options = json.GetProperty("options")
                    .EnumerateObject()
                    .ToImmutableSortedDictionary(o => o.Name, o => o.Value.GetString() ?? ""),
                By = json.Optional("by")?.GetString(),
                Each = json.Optional("each")?.GetBoolean() ?? false,
                Level = abundance.Level,
            },
            Seed = json.GetProperty("seed").GetInt64(),
            Groups = json.Items("groups", ReadGroup),
            Coefficients = json.Items("coefficients", ReadParameter),
            Covariance = CovarianceJson.ReadCovariance(json),
            Predictors = json.Items("predictors", CovarianceJson.ReadPredictor),
            Probabilities = json.Items("probabilities", ReadParameter),
            Parameters = json.Items("parameters", ReadParameter),
            Likelihood = json.Optional("likelihood") is not { } l
                ? null
                : new(l.Text("basis"), l.Real("logLik"), l.Real("parameters"), l.Real("sampleSize"))
                {
                    Variant = l.Optional("variant")?.GetString(),
                    BoundedParameters = l.GetProperty("boundedParameters").GetInt32(),
                    IsRegular = l.GetProperty("regular").GetBoolean(),
                },
            Statistics = json.GetProperty("statistics").EnumerateObject().ToImmutableDictionary(s => s.Name, s => s.Value.Real()),
            Notes = json.Items("notes", note => new Note(note.Text("code"), note.Text("message"))),
            Search = json.Optional("search") is { } s
                ? new(s.Text("reason"), s.GetProperty("iterations").GetInt32(), s.Real("gradient"))
                : null,
            ExpectedFrequencies = json.Items("expectedFrequencies", Json.Real),
            ObservedFrequencies = json.Items("observedFrequencies", count => count.GetInt64()),
            Curves = json.Items("curves", c => new Curve(
                c.Text("name"),
                c.Text("xLabel"),
                c.Text("yLabel"),
                c.Items("x", Json.Real),
                c.Items("y", Json.Real)
            )
            {
                Lower = c.Items("lower", Json.Real),
                Upper = c.Items("upper", Json.Real),
                ObservedX = c.Items("observedX", Json.Real),
                ObservedY = c.Items("observedY", Json.Real),
            }),
            Tables = json.Items("tables", ReadTable),
            RecordValues = json.Optional("recordValues") is { } values
                ? values
                    .EnumerateObject()
                    .ToImmutableDictionary(column => column.Name, column => values.Items(column.Name, Json.Real))
                : ImmutableDictionary<string, ImmutableArray<double>>.Empty,
        };
    }

    public static Table ReadTable(JsonElement json) =>
        new(
            json.Text("title"),
            json.Items("columns", name => name.GetString() ?? ""),
            json.Items("rows", row => row.EnumerateArray().Select(ReadCell))
        )
        {
            Notes = json.Items("notes", note => note.GetString() ?? ""),
        };

    private static object Of(Parameter p) =>
        new
        {
            name = p.Name,
            estimate = p.Estimate,
            se = p.Se,
            lower = p.Lower,
            upper = p.Upper,
        };

    // Going through an immutable dictionary takes code that is compiled at every start, so an empty one is spared it.
    private static SortedList ByName<T>(ImmutableDictionary<string, T> values)
    {
        var sorted = new SortedList(StringComparer.Ordinal);
        if (!values.IsEmpty)
        {
            foreach (var (name, value) in values)
            {
                sorted.Add(name, value);
            }
        }

        return sorted;
    }

    private static Parameter ReadParameter(JsonElement p) =>
        new(p.Text("name"), p.Real("estimate"), p.Real("se"), p.Real("lower"), p.Real("upper"));

    private static GroupAbundance ReadGroup(JsonElement json) =>
        new(json.Text("name"), json.GetProperty("observed").GetInt64(), ReadAbundance(json))
        {
            Status = json.Optional("status") is null ? null : Text.ToStatus(json.Text("status")),
        };

    private static Abundance ReadAbundance(JsonElement owner)
    {
        var json = owner.GetProperty("abundance");
        return new Abundance(
            json.Real("estimate"),
            json.Real("se"),
            json.Real("level"),
            [
                .. json.GetProperty("intervals")
                    .EnumerateObject()
                    .Select(i => new Interval(i.Name, i.Value[0].Real(), i.Value[1].Real())),
            ]
        )
        { Floor = owner.Real("observed") };
    }

    private static object? ReadCell(JsonElement cell) =>
        cell.ValueKind switch
        {
            JsonValueKind.String => cell.GetString(),
            JsonValueKind.True or JsonValueKind.False => cell.GetBoolean(),
            JsonValueKind.Number when cell.TryGetInt64(out var whole) => whole,
            _ => cell.Real(),
        };
}
