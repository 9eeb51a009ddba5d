using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace CrWorkbench.Host.Storage;

/// <summary>Datasets and their immutable versions, within one transaction.</summary>
internal sealed class DatasetStore(Database database)
{
    private const string SelectVersion = """
        SELECT v.id, v.dataset_id, d.name, v.number, v.hash, v.content_id, v.source, v.read_options, v.design, v.warnings
        FROM version v JOIN dataset d ON d.id = v.dataset_id
        """;

    private static readonly ConditionalWeakTable<Survey, string> Checksums = [];

    public IEnumerable<string> Names => database.Rows("SELECT name FROM dataset ORDER BY name").Select(row => $"{row[0]}");

    /// <summary>The window and bins of a log or, with sessions, of its first.</summary>
    public static Timeline? TimelineOf(Survey survey) => survey.Sessions.FirstOrDefault(survey).Timeline;

    /// <summary>A version of a dataset, by default the current one.</summary>
    public DatasetVersion? Find(string name, long? number = null) =>
        Version("WHERE d.name = ?1 AND v.number = coalesce(?2, d.current_version)", name, number);

    public DatasetVersion Get(string name, long? number = null) =>
        Find(name, number)
        ?? throw new InputException(
            Find(name) is { } current
                ? $"The dataset '{current.Name}' has versions 1 to {current.Number}, not {number}."
                : $"The project has no dataset '{name}'. "
                    + $"{(Names.Any() ? Spelling.Suggest(name, Names) : "It has none yet: import one.")}"
        );

    /// <summary>The version that holds a survey's data, preferring the survey's own name and current versions.</summary>
    public DatasetVersion? Holding(Survey survey) =>
        Version(
            "WHERE v.hash = ?1 AND v.design = ?3 ORDER BY d.name = ?2 DESC, v.number = d.current_version DESC, v.id DESC LIMIT 1",
            survey.Fingerprint,
            survey.Name,
            Text.Of(survey.Design)
        ) ?? CutAfresh(survey);

    public Survey Load(DatasetVersion version) => Load(version, version.ContentId);

    /// <summary>A version as one of its fits saw it, which can be with its rows in another order or its log cut afresh.</summary>
    public Survey Load(DatasetVersion version, long contentId) =>
        database.Rows("SELECT json, checksum FROM content WHERE id = ?1", contentId) is [[string json, string checksum]]
            ? SurveyJson.Read(Database.Verified(json, checksum), version.Name).WithNotes(version.Notes)
            : throw new InvalidDataException($"the data of '{version.Name}' are missing");

    /// <summary>Stores a survey as the current version of a dataset, unless that has the same data and design.</summary>
    public StoredImport Import(Survey survey, SurveySource? source, string? name)
    {
        var namesake =
            name is null && source is not null && !source.Flags.ContainsKey("where") && !source.Flags.ContainsKey("sheet")
                ? Version("WHERE v.source = ?1 ORDER BY v.id DESC LIMIT 1", source.File)
                : null;
        name = name is null ? ChooseName(survey, source) : CheckName(name);
        var current = Find(name);
        if (current is not null && current.Holds(survey))
        {
            return ReplaceNotes(current, survey, source);
        }

        var number = (current?.Number ?? 0) + 1;
        var dataset = database.Number(
            "INSERT INTO dataset (name, year, current_version) VALUES (?1, ?2, ?3) ON CONFLICT (name) DO UPDATE SET "
                + "current_version = ?3 RETURNING id",
            name,
            survey.Timeline?.Start?.Year,
            number
        );
        OrderedDictionary<string, object?> row = new()
        {
            ["dataset_id"] = dataset,
            ["number"] = number,
            ["hash"] = survey.Fingerprint,
            ["content_id"] = ContentId(survey),
            ["source"] = source?.File,
            ["read_options"] = DatasetVersion.FlagsText(source),
            ["imported"] = Database.Now,
            ["holds"] = SurveyJson.Holds(survey),
            ["design"] = Text.Of(survey.Design),
            ["observed"] = survey.Observed,
            ["occasions"] = survey.Occasions,
            ["warnings"] = Json.Stored(survey.Notes),
        };
        database.Insert("version", row);
        return new StoredImport(
            Get(name),
            true,
            current is null ? null : Load(current),
            database.Number("SELECT count(*) FROM fits WHERE dataset = ?1 AND stale", name) ?? 0
        )
        {
            Namesake = current is null ? namesake?.Name : null,
        };
    }

    /// <summary>
    /// Gives a version the notes of a later reading of the same data, with the flags that raised or settled them. They change
    /// no number, so no fit becomes stale.
    /// </summary>
    public StoredImport ReplaceNotes(DatasetVersion version, Survey survey, SurveySource? source)
    {
        if (version.Notes.SequenceEqual(survey.Notes))
        {
            return new StoredImport(version, false, null, 0);
        }

        database.Execute(
            "UPDATE version SET warnings = ?2, source = ?3, read_options = ?4 WHERE id = ?1",
            version.Id,
            Json.Stored(survey.Notes),
            source?.File ?? version.Source,
            source is null ? version.ReadOptions : DatasetVersion.FlagsText(source)
        );
        return new StoredImport(Get(version.Name, version.Number), false, null, 0) { HasNewNotes = true };
    }

    /// <summary>
    /// The stored copy of a survey exactly as it is, row order included, which is made if need be. Its notes are the version's.
    /// </summary>
    public long ContentId(Survey survey)
    {
        var json = new Lazy<string>(() => Json.Stored(SurveyJson.Of(survey.WithNotes([]))));
        var checksum = Checksums.GetValue(survey, _ => Checksum.Of(json.Value));
        return database.Number("SELECT id FROM content WHERE checksum = ?1", checksum)
            ?? database.Insert("content", new() { ["checksum"] = checksum, ["json"] = json.Value });
    }

    public double? Year(string name) => database.Rows("SELECT year FROM dataset WHERE name = ?1", name)[0][0] as double?;

    public Table List(string? tag) =>
        database.Table(
            "SELECT * FROM datasets WHERE ?1 IS NULL OR name IN (SELECT d.name FROM dataset d, json_each(d.tags) WHERE value = "
                + "?1) ORDER BY name",
            tag
        );

    public Table Versions(string name) =>
        database.Table("SELECT * FROM versions WHERE dataset = ?1 ORDER BY version", Get(name).Name);

    public void Rename(string name, string newName)
    {
        var dataset = Get(name).DatasetId;
        if (Find(CheckName(newName)) is { } other && other.DatasetId != dataset)
        {
            throw new InputException($"The project already has a dataset '{other.Name}'. Choose another name.");
        }

        database.Execute("UPDATE dataset SET name = ?1 WHERE id = ?2", CheckName(newName), dataset);
    }

    /// <summary>Sets what is given, and leaves the rest. An empty note removes the note.</summary>
    public void Annotate(string name, string? note, double? year, IEnumerable<string> tag, IEnumerable<string> untag)
    {
        var dataset = Get(name).DatasetId;
        var tags = database
            .Rows("SELECT value FROM dataset d, json_each(d.tags) WHERE d.id = ?1", dataset)
            .Select(row => $"{row[0]}");
        database.Execute(
            "UPDATE dataset SET note = nullif(coalesce(?2, note), ''), year = coalesce(?3, year), tags = ?4 WHERE id = ?1",
            dataset,
            note,
            year,
            Json.Stored(tags.Union(tag).Except(untag).Order(StringComparer.Ordinal))
        );
    }

    public void Delete(string name, bool withDependents)
    {
        var dataset = Get(name);
        var fits = database.Rows("SELECT id FROM fits WHERE dataset = ?1", dataset.Name).ConvertAll(row => (long)row[0]!);
        if (fits.Count > 0 && !withDependents)
        {
            throw new InputException(
                $"'{dataset.Name}' has {Text.Count(fits.Count, "fit")}. "
                    + "Add --cascade to delete them with it; nothing was deleted."
            );
        }

        fits.ForEach(id => new FitStore(database).Delete(id, withDependents));
        database.Execute("DELETE FROM version WHERE dataset_id = ?1; DELETE FROM dataset WHERE id = ?1", dataset.DatasetId);
        database.Execute(
            "DELETE FROM content WHERE id NOT IN (SELECT content_id FROM version) AND NOT EXISTS (SELECT 1 FROM fit WHERE "
                + "content_id = content.id)"
        );
    }

    private static string CheckName(string name) =>
        name.Trim() is { Length: > 0 and <= 200 } trimmed && !trimmed.Any(char.IsControl)
            ? trimmed
            : throw new InputException("A dataset's name must have 1 to 200 characters, on one line.");

    // Only the same file read the same way, or under another design, is a correction. Another part of it, or another file of a
    // like name, is another dataset.
    public string ChooseName(Survey survey, SurveySource? source)
    {
        var stem = string.Concat(Text.Printable(survey.Name).Trim().Take(150)) is { Length: > 0 } given ? given : "survey";
        if (source?.Flags.GetValueOrDefault("where") is { } part)
        {
            stem += "-" + string.Concat(part.Select(c => char.IsLetterOrDigit(c) ? c : '-').Take(30));
        }

        bool Fits(string name) =>
            Find(name) is not { } taken
            || taken.Holds(survey)
            || taken.IsFrom(source)
            || (source is not null && taken.Hash == survey.Fingerprint);
        var first = source is null
            ? database.Number("SELECT count(*) FROM dataset WHERE name > ?1 || '-' AND name < ?1 || '.'", stem) ?? 0
            : 0;
        return Enumerable
            .Range((int)first + 2, 1_000_000)
            .Select(k => string.Create(CultureInfo.InvariantCulture, $"{stem}-{k}"))
            .Prepend(stem)
            .First(Fits);
    }

    // A log that is cut into other occasions is still the dataset of its name.
    private DatasetVersion? CutAfresh(Survey survey)
    {
        if (TimelineOf(survey) is not { Bin: { } bin } timeline || Find(survey.Name) is not { } named)
        {
            return null;
        }

        var log = Load(named);
        var isSameWindow = TimelineOf(log)?.Length == timeline.Length;
        return isSameWindow && log.Design == survey.Design && log.Binned(bin).Fingerprint == survey.Fingerprint ? named : null;
    }

    private DatasetVersion? Version(string clause, params ReadOnlySpan<object?> values)
    {
        var row = database.Table($"{SelectVersion} {clause}", values);
        if (row.Rows.IsEmpty)
        {
            return null;
        }

        long Whole(string column) => (long)row[0, column]!;
        string Field(string column) => $"{row[0, column]}";
        return new DatasetVersion(
            Whole("id"),
            Whole("dataset_id"),
            Field("name"),
            Whole("number"),
            Field("hash"),
            Whole("content_id"),
            row[0, "source"] as string,
            Field("read_options")
        )
        {
            Design = SurveyJson.ReadDesign(Field("design")),
            Notes = SurveyJson.ReadNotes(JsonElement.Parse(Field("warnings"))),
        };
    }
}
