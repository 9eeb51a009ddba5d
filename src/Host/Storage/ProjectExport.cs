using System.Text.Json;

namespace CrWorkbench.Host.Storage;

/// <summary>A whole project as one JSON document, written a row at a time.</summary>
internal static class ProjectExport
{
    public static int WriteJson(Database database, TextWriter writer)
    {
        writer.Write(
            $"{{\"format\":{Schema.Migrations.Count},\"datasets\":"
                + Json.Stored(database.Table("SELECT * FROM datasets ORDER BY name"))
        );
        Section(
            "versions",
            "SELECT s.*, c.json AS data FROM version v JOIN dataset d ON d.id = v.dataset_id JOIN content c ON c.id = "
                + "v.content_id JOIN versions s ON s.dataset = d.name AND s.version = v.number WHERE v.id = ?1",
            "SELECT id FROM version ORDER BY id"
        );
        Section(
            "fits",
            "SELECT f.*, r.json AS result FROM fits f JOIN fit_result r ON r.fit_id = f.id WHERE f.id = ?1",
            "SELECT id FROM fit ORDER BY id"
        );
        Section(
            "analyses",
            "SELECT id, kind, title, fits, host_version, created, json AS result FROM analyses WHERE id = ?1",
            "SELECT id FROM analysis ORDER BY id"
        );
        writer.WriteLine("}");
        return 0;

        void Section(string name, string selectOne, string selectIds)
        {
            writer.Write($",\n\"{name}\":[");
            foreach (var (index, id) in database.Rows(selectIds).Index())
            {
                var row = database.Table(selectOne, id[0]);
                var fields = row.Columns.Zip(row.Rows[0], (column, cell) =>
                    KeyValuePair.Create(
                        column,
                        column is "data" or "result" or "options" or "read_options" ? JsonElement.Parse($"{cell}") : cell
                    )
                );
                writer.Write($"{(index > 0 ? "," : "")}\n{Json.Stored(new OrderedDictionary<string, object?>(fields))}");
            }

            writer.Write(']');
        }
    }
}
