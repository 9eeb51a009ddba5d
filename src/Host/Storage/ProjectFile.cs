using System.Text.Json;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace CrWorkbench.Host.Storage;

/// <summary>
/// A project on disk: opens it, refuses what is not one, migrates old formats, and makes every write one transaction. It uses
/// the rollback journal and holds no lock between operations, since projects live on shared drives and get mailed as one file.
/// </summary>
internal sealed class ProjectFile(
    string path, bool mayWrite, IReadOnlyList<string>? migrations = null, LockWait? lockWait = null, Action<string>? note = null)
{
    // Checking every page of a larger file would make opening slow; `crw verify` does it on request.
    private const long LargestCheckedOnOpening = 16 << 20;

    private static int memoryNames;

    private readonly IReadOnlyList<string> steps = migrations ?? Schema.Migrations;
    private readonly Lock gate = new();
    private readonly LockWait wait = lockWait ?? new(path, LockWait.UsualPatience, _ => { });
    private bool isChecked;
    private bool hasWritten;

    // A project of an older format that cannot be changed is read from a migrated copy, which lives in memory while this is open.
    private (string Name, DateTime Written, Database Connection)? migratedCopy;

    public string Path => path;

    /// <summary>False under <c>--no-save</c>.</summary>
    public bool MayWrite => mayWrite;

    public bool Exists => System.IO.Path.Exists(path);

    public static bool IsDatabase(string file)
    {
        using var stream = new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        Span<byte> header = stackalloc byte[16];
        return stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) == header.Length
            && header.SequenceEqual("SQLite format 3\0"u8);
    }

    /// <summary>
    /// Reads from one consistent state. A project that does not exist yet reads as an empty one, and is not made.
    /// </summary>
    public T Read<T>(Func<Database, T> read) =>
        Guard(() =>
        {
            using var database = OpenForReading();
            return database.Transaction(writes: false, read);
        });

    public T Write<T>(Func<Database, T> write) =>
        Guard(() =>
        {
            if (!mayWrite)
            {
                throw new InputException("This would change the project, which --no-save forbids. Leave that flag out.");
            }

            using var database = Open(path, SqliteOpenMode.ReadWriteCreate);
            if (!TryUpgrade(database))
            {
                throw new InputException(ProjectErrors.Unwritable(path));
            }

            if (!hasWritten && NetworkDrive.Holds(path))
            {
                note?.Invoke(ProjectErrors.OnNetworkDrive(path));
            }

            hasWritten = true;
            return database.Transaction(writes: true, write);
        });

    /// <summary>Rebuilds the file from what it still holds, so that no trace stays of data that an earlier crw moved.</summary>
    public void Compact() =>
        Guard(() =>
        {
            using var database = Open(path, SqliteOpenMode.ReadWrite);
            return database.Execute("VACUUM");
        });

    /// <summary>Runs the user's own query, which cannot change anything.</summary>
    public Table Query(string sql, object?[] values) =>
        Guard(() =>
        {
            using var database = OpenForReading(SqliteOpenMode.ReadOnly);
            try
            {
                database.Execute("PRAGMA query_only = ON");
                database.ForbidOtherFiles();
                return database.Table(sql, values);
            }
            catch (Exception error) when (error is InvalidOperationException
                || (error is SqliteException sqlite && !ProjectErrors.LiesInTheFile(sqlite)))
            {
                var views = database.Rows("SELECT name FROM sqlite_schema WHERE type = 'view'").Select(row => $"{row[0]}");
                throw new InputException(
                    $"The query failed: {error.Message} Queries can only read; the views are {string.Join(", ", views)}.",
                    error
                );
            }
        });

    /// <summary>Writes a consistent copy, even while others are writing.</summary>
    public void Backup(string target) =>
        Guard(() =>
        {
            if (!Exists || System.IO.Path.Exists(target))
            {
                throw new InputException(
                    Exists
                        ? $"'{target}' already exists. Choose another name for the backup."
                        : $"There is no project '{path}' to back up."
                );
            }

            using var database = OpenForReading();
            return Copy(database, target);
        });

    /// <summary>Checks every page and every checksum.</summary>
    public void Verify() =>
        Read(database =>
        {
            CheckPages(database, "PRAGMA integrity_check(1)");
            foreach (var (table, key) in new[] { ("content", "id"), ("fit_result", "fit_id") })
            {
                var nextRows = $"SELECT {key}, json, checksum FROM {table} WHERE {key} > ?1 ORDER BY {key} LIMIT 16";
                long last = 0;
                while (database.Rows(nextRows, last) is [_, ..] rows)
                {
                    rows.ForEach(row => Database.Verified($"{row[1]}", $"{row[2]}"));
                    last = (long)rows[^1][0]!;
                }
            }

            return 0;
        });

    private static void CheckPages(Database database, string pragma)
    {
        if (database.Rows(pragma) is not [["ok"]])
        {
            throw new InvalidDataException("its pages are inconsistent");
        }
    }

    private static int Copy(Database database, string target)
    {
        var draft = System.IO.Path.GetFullPath($"{target}.{Environment.ProcessId}.tmp");
        try
        {
            database.Execute("VACUUM INTO ?1", draft);
            File.Move(draft, target, overwrite: true);
            return 0;
        }
        catch (SqliteException error) when (ProjectErrors.ForbidsWriting(error) || error.SqliteErrorCode == raw.SQLITE_IOERR)
        {
            throw new InputException($"Cannot write the backup '{target}'. Check that its folder exists and has room.", error);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    private static string NewMemoryName() => $"crw-{Interlocked.Increment(ref memoryNames)}";

    private Database Open(string file, SqliteOpenMode mode) => Database.Open(file, mode, wait);

    private Database OpenForReading(SqliteOpenMode mode = SqliteOpenMode.ReadWrite)
    {
        if (!Exists)
        {
            return OpenEmpty();
        }

        // Opened for writing where allowed, so that what a killed process left half done is rolled back.
        var database = Open(path, SqliteOpenMode.ReadWrite);
        var keep = false;
        try
        {
            var format = FormatOf(database);
            if (format == 0)
            {
                return OpenEmpty();
            }

            if (format < steps.Count && (migratedCopy is not null || !TryUpgrade(database)))
            {
                return OpenMigratedCopy(database);
            }

            keep = mode == SqliteOpenMode.ReadWrite;
            return keep ? database : Open(path, mode);
        }
        finally
        {
            if (!keep)
            {
                database.Dispose();
            }
        }
    }

    private Database OpenEmpty()
    {
        var empty = Open(NewMemoryName(), SqliteOpenMode.Memory);
        Migrate(empty, 0);
        return empty;
    }

    private Database OpenMigratedCopy(Database original)
    {
        var written = File.GetLastWriteTimeUtc(path);
        if (migratedCopy?.Written != written)
        {
            var name = NewMemoryName();
            var copy = Open(name, SqliteOpenMode.Memory);
            original.CopyTo(copy);
            Migrate(copy, copy.Number("PRAGMA user_version")!.Value);
            migratedCopy?.Connection.Dispose();
            migratedCopy = (name, written, copy);
        }

        return Open(migratedCopy.Value.Name, SqliteOpenMode.Memory);
    }

    private long FormatOf(Database database)
    {
        var row = database.Rows(
            "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id, "
                + "pragma_user_version"
        )[0];
        var (application, format, objects) = ((long)row[0]!, (long)row[1]!, (long)row[2]!);
        var isEmpty = application == 0 && format == 0 && objects == 0 && (new FileInfo(path).Length == 0 || IsDatabase(path));
        if (!isEmpty && (application != Schema.ApplicationId || format < 1))
        {
            throw new InputException(ProjectErrors.NotAProject(path));
        }

        if (format > steps.Count)
        {
            throw new InputException(
                $"The project '{path}' has format {format}, from a newer crw; this one ({Installation.Version}) reads up to "
                    + $"format {steps.Count}. "
                    + "It was left untouched. Update crw."
            );
        }

        if (!isChecked && new FileInfo(path).Length <= LargestCheckedOnOpening)
        {
            CheckPages(database, "PRAGMA quick_check(1)");
        }

        isChecked = true;
        return format;
    }

    private void Upgrade(Database database)
    {
        var format = FormatOf(database);
        if (format == steps.Count)
        {
            return;
        }

        database.Transaction(writes: true, locked =>
        {
            // Another process may have been quicker. Holding the write lock also keeps the backup equal to what is migrated.
            format = FormatOf(locked);
            if (format > 0 && format < steps.Count)
            {
                using var reader = Open(path, SqliteOpenMode.ReadOnly);
                Copy(reader, $"{path}.format{format}.bak");
            }

            return Migrate(locked, format);
        });
    }

    // False under --no-save, and where the file or its folder cannot be written to, as in an archive.
    private bool TryUpgrade(Database database)
    {
        if (!mayWrite)
        {
            return false;
        }

        try
        {
            Upgrade(database);
            return true;
        }
        catch (Exception error)
            when ((error.InnerException ?? error) is SqliteException sqlite && ProjectErrors.ForbidsWriting(sqlite))
        {
            return false;
        }
    }

    private int Migrate(Database database, long format)
    {
        Schema.DefineFunctions(database);
        database.Execute(string.Concat(steps.Skip((int)format)));
        return database.Execute($"PRAGMA application_id = {Schema.ApplicationId}; PRAGMA user_version = {steps.Count}");
    }

    private T Guard<T>(Func<T> work)
    {
        try
        {
            lock (gate)
            {
                return work();
            }
        }
        catch (Exception error) when (error is SqliteException or InvalidDataException or JsonException)
        {
            throw new InputException(ProjectErrors.Explain(error, path, (int)wait.Patience.TotalSeconds), error);
        }
    }
}
