using System.Globalization;
using System.Runtime.CompilerServices;
using CrWorkbench.Data;
using CrWorkbench.Host.Storage;

namespace CrWorkbench.Host;

// Getting surveys: from files, samples and the project.
internal sealed partial class Workbench
{
    private readonly ConditionalWeakTable<Survey, Reading> readings = [];

    /// <summary>The survey that DATA stands for: a file, a stored dataset (<c>name@2</c> for a version) or a sample.</summary>
    public Survey Resolve(string data, ReadOptions read)
    {
        if (File.Exists(data))
        {
            return Read(data, read, Path.GetFileName(data), explain: true);
        }

        var (name, number) =
            data.LastIndexOf('@') is > 0 and var at
            && long.TryParse(data.AsSpan(at + 1), CultureInfo.InvariantCulture, out var version)
                ? (data[..at], version)
                : (data, (long?)null);
        var stored = Project.Exists
            ? Project.Read(database => new DatasetStore(database) is var store ? store.Find(data) ?? store.Find(name) : null)
            : null;
        var onlyRebins = read.ToFlags().Keys.All(flag => flag == "bin");
        if (stored is not null && (onlyRebins || stored.Source != SampleSource(stored.Name)))
        {
            if (!onlyRebins)
            {
                throw new InputException(
                    $"'{data}' is already in the project, so of the reading flags only --bin applies. Give the file instead."
                );
            }

            var survey = Dataset(stored.Name, stored.Name.Equals(data, StringComparison.OrdinalIgnoreCase) ? null : number);
            return read.ToFlags().TryGetValue("bin", out var bin) ? survey.Binned(bin) : survey;
        }

        return SampleData.Find(data, read) is not null
            ? Sample(data, read)
            : throw new InputException(
                $"'{data}' is neither a file, nor a dataset in {Project.Path}, nor a sample. "
                    + Spelling.Suggest(
                        data,
                        [.. Project.Read(database => new DatasetStore(database).Names), .. SampleData.Names, .. NearbyFiles(data)]
                    )
            );
    }

    public Survey Sample(string name, ReadOptions read) =>
        SampleData.Find(name, read) is var (path, flags)
            ? Read(path, flags, SampleSource(Path.GetFileNameWithoutExtension(path)), explain: false)
            : throw new InputException($"There is no sample '{name}'. {Spelling.Suggest(name, SampleData.Names)}");

    public Survey Dataset(string name, long? version) =>
        Project.Read(database =>
        {
            var store = new DatasetStore(database);
            return store.Load(store.Get(name, version));
        });

    /// <summary>
    /// Reads a file or a sample and stores it, as a new version if it corrects a dataset. Under --no-save it only reads.
    /// </summary>
    public (Survey Survey, StoredImport? Stored) Import(
        string path,
        ReadOptions read,
        string? name,
        Annotation? annotation = null
    )
    {
        var survey =
            !File.Exists(path) && SampleData.Find(path, read) is not null
                ? Sample(path, read)
                : Read(path, read, Path.GetFileName(path), explain: true);
        return Store(survey, name, annotation);
    }

    public (Survey Survey, StoredImport? Stored) Store(Survey survey, string? name, Annotation? annotation = null)
    {
        if (!Project.MayWrite)
        {
            return (survey.WithName(name ?? survey.Name), null);
        }

        using var progress = Terminal.Progress("Storing");
        var stored = Project.Write(database =>
        {
            var store = new DatasetStore(database);
            var import = store.Import(survey, SourceOf(survey), name);
            if (name is null && import.Replaced is not null)
            {
                CheckSameYear(import.Version.Name, store.Year(import.Version.Name), annotation?.Year);
            }

            if (annotation is not null)
            {
                Annotate(store, import.Version.Name, annotation);
            }

            return import;
        });
        Announce(stored, survey);
        return (survey.WithName(stored.Version.Name), stored);
    }

    /// <summary>Summarises a survey. If it has just been read, says how to read it again and what was folded away.</summary>
    public SurveySummary Describe(Survey survey)
    {
        readings.TryGetValue(survey, out var reading);
        foreach (var note in reading?.Folded ?? survey.Notes)
        {
            Terminal.Note(note.Message);
        }

        return new SurveySummary(survey)
        {
            AdviceIfOpen = () => OpenModels.Advice(Models.Models),
            ReadAgainWith = reading?.Settled.ToString(),
            ReadingFlags = reading?.Settled.ToFlags(),
        };
    }

    private static void CheckSameYear(string dataset, double? known, double? given)
    {
        if (known is not null && given is not null && known != given)
        {
            throw new InputException(
                $"'{dataset}' is of {known}, so these data of {given} look like another survey rather than a correction. "
                    + $"Give them a --name, which is {dataset} if they do correct it."
            );
        }
    }

    private static string SampleSource(string name) => $"sample:{name}";

    private static IEnumerable<string> NearbyFiles(string path) =>
        Path.HasExtension(path) && Path.GetDirectoryName(Path.GetFullPath(path)) is { } folder && Directory.Exists(folder)
            ? Directory
                .EnumerateFiles(folder, "*" + Path.GetExtension(path))
                .Take(1000)
                .Select(file => Path.Combine(Path.GetDirectoryName(path) ?? "", Path.GetFileName(file)))
            : [];

    private SurveySource? SourceOf(Survey survey) => sources.TryGetValue(survey, out var source) ? source : null;

    private Survey Read(string path, ReadOptions read, string source, bool explain)
    {
        using var progress = Terminal.Progress("Reading");
        var reading = SurveyJsonFile.Matches(path) ? SurveyJsonFile.Read(path, read) : SurveyReader.Read(path, read);
        Output.Protect(path);
        foreach (var line in (explain ? reading.Account : []).Concat(reading.Warnings.Select(warning => warning.Message)))
        {
            Terminal.Note(line);
        }

        readings.Add(reading.Survey, reading);
        sources.Add(reading.Survey, new SurveySource(source, read.ToFlags()));
        return reading.Survey;
    }

    // The version under which a survey's fits are filed. A file that goes back to earlier data is a correction like any other.
    private DatasetVersion VersionFor(Survey survey, DatasetStore store, List<Action> remarks)
    {
        var (held, source) = (store.Holding(survey), SourceOf(survey));
        var current = held is null ? null : store.Get(held.Name);
        if (held is null || (source is not null && held.Hash != current!.Hash && store.ChooseName(survey, source) == held.Name))
        {
            var import = store.Import(survey, source, null);
            remarks.Add(() => Announce(import, survey));
            if (source is null)
            {
                remarks.Add(() => Terminal.Note(
                    $"These data were not in the project, so they were stored as the new dataset '{import.Version.Name}'."));
            }

            return import.Version;
        }

        var isCurrent = current!.Holds(survey) || held.Id == current.Id;
        if (source is not null && (!isCurrent || held.Source != source.File))
        {
            var version = isCurrent ? "" : $"version {held.Number}, not the current one, of ";
            remarks.Add(() =>
                Terminal.Note($"{source.File} has the same data as {version}'{held.Name}', so the fit goes there.")
            );
        }

        // A later release may find doubts in the same file that an earlier one did not.
        if (held.IsFrom(source))
        {
            store.ReplaceNotes(held, survey, source);
        }

        return held;
    }

    private void Announce(StoredImport stored, Survey survey)
    {
        if (stored.Namesake is { } other)
        {
            Terminal.Note(
                $"Stored as the new dataset '{stored.Version.Name}'. '{other}' also came from a file called "
                    + $"{stored.Version.Source}: if these data correct it, import them with --name {ReadOptions.Quote(other)}."
            );
        }

        if (stored.HasNewNotes)
        {
            Terminal.Note(
                $"'{stored.Version.Name}' already has these data. From now on its fits repeat the notes of this reading, "
                    + "in place of the earlier ones."
            );
        }

        if (stored.Replaced is { } old)
        {
            Terminal.Note(
                $"These data are version {stored.Version.Number} of '{stored.Version.Name}'. (To keep a different survey "
                    + "apart, import it with --name.)"
            );
            foreach (var change in SurveyChanges.Between(old, survey))
            {
                Terminal.Note($"  {change}");
            }

            if (stored.StaleFits > 0)
            {
                Terminal.Note(
                    $"Now stale: {Text.Count(stored.StaleFits, "fit")} of earlier versions. 'crw replay --stale' fits them again."
                );
            }
        }
    }
}
