using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace CrWorkbench.Data;

/// <summary>
/// What the values after a MARK history are. The user's flags say so or, in a file that this program wrote, a comment at its
/// top, which also holds what MARK has no place for.
/// </summary>
/// <param name="Factors">The factors whose combinations are the groups.</param>
/// <param name="Groups">For each frequency column, its level of each factor.</param>
/// <param name="Columns">The names of the covariate columns.</param>
internal sealed record MarkLegend(List<string> Factors, List<string?[]> Groups, List<string> Columns)
{
    private const string Opening = "/* crw legend";

    /// <summary>The covariates' names, where numbered columns need not be one covariate; empty to go by the numbers.</summary>
    public ImmutableArray<string> Whole { get; init; } = [];

    public IReadOnlyList<string>? OccasionNames { get; init; }

    public List<Covariate> OccasionCovariates { get; init; } = [];

    /// <summary>Whether the comment before each record is the animal's id.</summary>
    public bool HasIds { get; init; }

    public static MarkLegend FromFlags(MarkRecords records, ReadContext context)
    {
        var (header, names, width) = (records.Header, context.Options.Groups, records.Width);

        // --covariates renames the columns that the file names, unless it chooses among those names.
        var given = context.Options.Covariates;
        var chooses = given.Length < header.Covariates.Count
            && given.All(name => header.Covariates.Contains(name, StringComparer.OrdinalIgnoreCase));
        var covariates = chooses ? [.. header.Covariates] : given;
        var declared = header.Groups;
        var groups = !names.IsEmpty ? names.Length : declared ?? width - covariates.Length;
        var unsaid = names.IsEmpty && declared is null && groups > 1;
        if (groups < 1 || groups + covariates.Length != width || (unsaid && covariates.IsEmpty))
        {
            throw context.Refuse(
                $"each history is followed by {ReadContext.Plural(width, "value")}, "
                    + (
                        names.IsEmpty && covariates.IsEmpty
                            ? "and the file does not say which are the frequencies of groups and which are covariates."
                            : $"but the flags account for {Math.Max(groups, 1) + covariates.Length}."
                    )
                    + $" Name them all, in order, with --groups and --covariates; the values would fit {Suggestion(records)}."
            );
        }

        if (unsaid)
        {
            context.Warn(
                "unnamed-groups",
                $"The first {groups} values after each history were taken as the frequencies of "
                    + "groups. Name those with --groups, and every covariate with --covariates."
            );
        }

        List<string> labels = names.IsEmpty
            ? [.. Enumerable.Range(1, groups).Select(g => header.Labels.GetValueOrDefault(g, $"{g}"))]
            : [.. names];
        var isOneGroup = groups == 1 && names.IsEmpty;
        List<string?[]> levels = isOneGroup ? [[]] : labels.ConvertAll(label => new string?[] { label });
        List<string> factors = isOneGroup ? [] : ["group"];
        var kept = given.IsEmpty && header.NamesAreMadeUp ? covariates : given;
        return new MarkLegend(factors, levels, [.. covariates]) { Whole = chooses && !kept.IsEmpty ? [.. factors, .. kept] : [] };
    }

    /// <summary>The legend in a file's opening comment, unless there is none or the user's flags take its place.</summary>
    public static MarkLegend? Find(string text, ReadContext context) =>
        text.AsSpan().TrimStart().StartsWith(Opening, StringComparison.Ordinal)
        && context.Options is { Groups: [], Covariates: [] }
            ? Parse(text.AsSpan().TrimStart()[Opening.Length..], context)
            : null;

    /// <summary>Text that can stand in a comment.</summary>
    public static string Escape(string text) =>
        text.Replace("%", "%25").Replace("*", "%2A").Replace("\n", "%0A").Replace("\r", "%0D");

    public static string? Unescape(string comment) => comment.Length == 0 ? null : Uri.UnescapeDataString(comment);

    /// <summary>This legend, after checking that the records still have the shape that it describes.</summary>
    public MarkLegend Fit(MarkRecords records, ReadContext context) =>
        Groups.Count > 0
        && Groups.Count + Columns.Count == records.Width
        && Groups.TrueForAll(group => group.Length == Factors.Count)
        && OccasionNames?.Count == records.Occasions
            ? this
            : throw Broken(context, "no longer fits the records");

    public string ToComment()
    {
        static JsonArray Texts(IEnumerable<string?> texts) => [.. texts.Select(text => (JsonNode?)text)];
        var fields = new JsonObject
        {
            ["occasions"] = Texts(OccasionNames!),
            ["factors"] = Texts(Factors),
            ["groups"] = new JsonArray([.. Groups.Select(Texts)]),
            ["columns"] = Texts(Columns),
            ["covariates"] = Texts(Whole),
            ["byOccasion"] = new JsonArray([
                .. OccasionCovariates.Select(covariate => new JsonObject
                {
                    ["name"] = covariate.Name,
                    ["factor"] = covariate.IsFactor,
                    ["values"] = Texts(covariate.Values.Select((_, t) => covariate.Text(t))),
                }),
            ]),
            ["ids"] = HasIds,
        };
        var readable = new JsonSerializerOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        var lines = fields.Select(field => $"\"{field.Key}\": {field.Value!.ToJsonString(readable).Replace("*", "\\u002A")}");
        return $"{Opening}\n   {{ {string.Join(",\n     ", lines)} }} */";
    }

    private static MarkLegend Parse(ReadOnlySpan<char> rest, ReadContext context)
    {
        static string?[] Texts(JsonElement array) => [.. array.EnumerateArray().Select(item => item.GetString())];
        static List<string> Names(JsonElement array) => [.. Texts(array).OfType<string>()];
        static Covariate ByOccasion(string name, bool factor, string?[] texts) =>
            factor
                ? Covariate.Factor(name, texts, CovariateScope.Occasion)
                : Covariate.Numeric(
                    name,
                    texts.Select(text => Numbers.Parse(text ?? "", '.') ?? double.NaN),
                    CovariateScope.Occasion
                );
        try
        {
            using var document = JsonDocument.Parse(rest[..Math.Max(0, rest.IndexOf("*/", StringComparison.Ordinal))].ToString());
            var root = document.RootElement;
            return new MarkLegend(
                Names(root.GetProperty("factors")),
                [.. root.GetProperty("groups").EnumerateArray().Select(Texts)],
                Names(root.GetProperty("columns"))
            )
            {
                Whole = [.. Names(root.GetProperty("covariates"))],
                OccasionNames = Names(root.GetProperty("occasions")),
                HasIds = root.GetProperty("ids").GetBoolean(),
                OccasionCovariates =
                [
                    .. root.GetProperty("byOccasion")
                        .EnumerateArray()
                        .Select(item =>
                            ByOccasion(
                                item.GetProperty("name").GetString() ?? "",
                                item.GetProperty("factor").GetBoolean(),
                                Texts(item.GetProperty("values"))
                            )
                        ),
                ],
            };
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException)
        {
            throw Broken(context, "cannot be read");
        }
    }

    private static InputException Broken(ReadContext context, string fault) =>
        context.Refuse(
            $"the legend in its opening comment {fault}. "
                + "Remove that comment, and name the columns with --groups and --covariates."
        );

    // Groups come first, and with covariates a record usually has animals in only one of them.
    private static string Suggestion(MarkRecords records)
    {
        var (width, rows) = (records.Width, Enumerable.Range(0, Math.Min(records.Lines.Count, 1000)));
        bool AreGroups(int count) =>
            rows.Select(row => records.Values.GetRange(row * width, count)).All(values => values.TrueForAll(double.IsInteger))
            && (
                count == 1 || Enumerable.Range(0, count).All(group => rows.Any(row => records.Values[(row * width) + group] == 0))
            );
        var groups = Enumerable.Range(1, Math.Min(width, 20)).LastOrDefault(AreGroups, 1);
        static string Flag(string name, string letters, int count) => $"--{name} {string.Join(',', letters.Take(count))}";
        return string.Join(
            ' ',
            new[]
            {
                groups > 1 || width == 1 ? Flag("groups", "abcdefghijklmnopqrst", groups) : null,
                width > groups ? Flag("covariates", "xyzuvwabcdefghijklmn", width - groups) : null,
            }.OfType<string>()
        );
    }
}
