using System.Text.Json;

namespace CrWorkbench.Host.Storage;

/// <summary>Comparisons, bootstraps, checks and studies, kept as they were printed, within one transaction.</summary>
internal sealed class AnalysisStore(Database database)
{
    public long Add(string kind, string title, IPrintable result, IEnumerable<long> fits)
    {
        var id = database
            .Number(
                "INSERT INTO analysis (kind, title, host_version, created, json, tables) "
                    + "VALUES (?1, ?2, ?3, ?4, ?5, ?6) RETURNING id",
                kind,
                title,
                Installation.Version,
                Database.Now,
                Json.Printed(result.ToJson()),
                Json.Stored(result.Tables().Select(FitJson.Of))
            )!
            .Value;
        foreach (var fit in fits.Distinct())
        {
            database.Execute("INSERT INTO analysis_fit SELECT ?1, id FROM fit WHERE id = ?2", id, fit);
        }

        return id;
    }

    public Table List() => database.Table("SELECT id, kind, title, fits, created FROM analyses ORDER BY id");

    public IPrintable Get(long id) =>
        database.Rows("SELECT json, tables FROM analysis WHERE id = ?1", id) is [[string json, string tables]]
            ? new Printable([.. JsonElement.Parse(tables).EnumerateArray().Select(FitJson.ReadTable)], JsonElement.Parse(json))
            : throw Missing(id);

    public void Delete(long id)
    {
        if (database.Execute("DELETE FROM analysis WHERE id = ?1", id) == 0)
        {
            throw Missing(id);
        }
    }

    /// <summary>How far an unfinished study had come, or null.</summary>
    public string? Progress(string study) =>
        database.Rows("SELECT json FROM study_progress WHERE study = ?1", study) is [[string json]] ? json : null;

    /// <summary>Records a study's progress; null forgets it.</summary>
    public int SetProgress(string study, string? json) =>
        json is null
            ? database.Execute("DELETE FROM study_progress WHERE study = ?1", study)
            : database.Execute("INSERT OR REPLACE INTO study_progress VALUES (?1, ?2)", study, json);

    private static InputException Missing(long id) =>
        new($"The project has no analysis {id}. 'crw analyses' lists those it has.");
}
