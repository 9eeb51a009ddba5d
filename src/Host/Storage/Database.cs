using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using Microsoft.Data.Sqlite;

namespace CrWorkbench.Host.Storage;

/// <summary>An open connection. Values reach SQL only as the parameters ?1, ?2 and so on.</summary>
internal sealed class Database(SqliteConnection connection, LockWait wait) : IDisposable
{
    // Deleted data are overwritten with zeros. Without fullfsync, macOS reports as written what a power cut would still lose.
    private const string Settings = """
        PRAGMA trusted_schema = OFF; PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; PRAGMA fullfsync = ON
        """;

    public static string Now => DateTime.UtcNow.ToString("yyyy-MM-ddTHH:mm:ssZ", CultureInfo.InvariantCulture);

    private SqliteConnection Connection => connection;

    public static Database Open(string file, SqliteOpenMode mode, LockWait wait)
    {
        // A full path, so that a name such as ":memory:" or "file:x" is a file like any other. Within quotes, only a quote is
        // special. SqliteConnectionStringBuilder would write the same, but adds a twentieth to the time of a short command.
        var name = mode == SqliteOpenMode.Memory ? file : Path.GetFullPath(file);
        var source = name.Replace("\"", "\"\"", StringComparison.Ordinal);
        var access = mode switch
        {
            SqliteOpenMode.Memory => "Memory;Cache=Shared",
            SqliteOpenMode.ReadOnly => "ReadOnly",
            SqliteOpenMode.ReadWrite => "ReadWrite",
            _ => "ReadWriteCreate",
        };
        var connection = new SqliteConnection($"Data Source=\"{source}\";Mode={access};Pooling=False")
        {
            DefaultTimeout = LockWait.SecondsPerTry,
        };
        var database = new Database(connection, wait);
        try
        {
            connection.Open();
            database.Execute($"PRAGMA busy_timeout = {LockWait.SecondsPerTry * 1000}; {Settings}");
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Stored text, if it still has the checksum that it was stored with. SQLite itself does not notice a changed digit.
    /// </summary>
    public static string Verified(string text, string checksum) =>
        Checksum.Of(text) == checksum ? text : throw new InvalidDataException("stored data no longer match their checksum");

    public int Execute(string sql, params ReadOnlySpan<object?> values)
    {
        using var command = Command(sql, values);
        return wait.Retry(command.ExecuteNonQuery);
    }

    public long? Number(string sql, params ReadOnlySpan<object?> values) =>
        Rows(sql, values) is [[long number, ..], ..] ? number : null;

    /// <summary>Adds a row to one of our tables, and gives its id.</summary>
    public long Insert(string table, OrderedDictionary<string, object?> row)
    {
        var (columns, places) = (string.Join(", ", row.Keys), string.Join(", ", row.Select((_, k) => $"?{k + 1}")));
        return Number($"INSERT INTO {table} ({columns}) VALUES ({places}) RETURNING id", [.. row.Values])!.Value;
    }

    public List<object?[]> Rows(string sql, params ReadOnlySpan<object?> values) => Query(sql, values).Rows;

    public Table Table(string sql, params ReadOnlySpan<object?> values)
    {
        var (columns, rows) = Query(sql, values);
        return new Table("", columns, rows);
    }

    /// <summary>
    /// Runs work as one transaction. One that writes takes its lock first, so that two writers queue rather than deadlock.
    /// </summary>
    public T Transaction<T>(bool writes, Func<Database, T> work)
    {
        using var transaction = wait.Retry(() => connection.BeginTransaction(deferred: !writes));
        var result = work(this);
        return wait.Retry(() =>
        {
            transaction.Commit();
            return result;
        });
    }

    /// <summary>Rules out ATTACH and VACUUM INTO, which make files even on a read-only connection.</summary>
    public void ForbidOtherFiles() => SQLitePCL.raw.sqlite3_limit(connection.Handle, SQLitePCL.raw.SQLITE_LIMIT_ATTACHED, 0);

    public void DefineFunction(string name, Func<string, string> function) => connection.CreateFunction(name, function);

    /// <summary>Replaces what another database holds with one consistent state of this one.</summary>
    public void CopyTo(Database target) => wait.Retry(() =>
    {
        connection.BackupDatabase(target.Connection);
        return target;
    });

    public void Dispose() => connection.Dispose();

    private (string[] Columns, List<object?[]> Rows) Query(string sql, ReadOnlySpan<object?> values)
    {
        using var command = Command(sql, values);
        using var reader = wait.Retry(() => command.ExecuteReader());
        var rows = new List<object?[]>();
        var columns = new string[reader.FieldCount];
        for (var j = 0; j < columns.Length; j++)
        {
            columns[j] = reader.GetName(j);
        }

        while (reader.Read())
        {
            var row = new object?[columns.Length];
            for (var j = 0; j < row.Length; j++)
            {
                row[j] = reader.IsDBNull(j) ? null : reader.GetValue(j);
            }

            rows.Add(row);
        }

        return reader.NextResult() ? throw new InvalidOperationException("Give one query at a time.") : (columns, rows);
    }

    [SuppressMessage(
        "Security",
        "CA2100",
        Justification = "The text is a constant, or the user's own query on a read-only connection."
    )]
    private SqliteCommand Command(string sql, ReadOnlySpan<object?> values)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        for (var k = 0; k < values.Length; k++)
        {
            command.Parameters.AddWithValue($"?{k + 1}", values[k] is null or double.NaN ? DBNull.Value : values[k]);
        }

        return command;
    }
}
