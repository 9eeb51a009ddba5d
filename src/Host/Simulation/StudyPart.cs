using System.Text.Json;
using CrWorkbench.Host.Output;

namespace CrWorkbench.Host.Simulation;

/// <summary>What a part must know of its study to be merged and reported without the study's file or plugins.</summary>
/// <param name="Key">
/// A hash of the scenarios, models, replicates, seed and the code that ran; equal for parts of one study.
/// </param>
/// <param name="Name">The study's name.</param>
/// <param name="Replicates">Replicates of each scenario, over all shards.</param>
/// <param name="Seed">The study's seed.</param>
/// <param name="Level">The intervals' level.</param>
/// <param name="Scenarios">The scenarios.</param>
/// <param name="Models">The models' labels.</param>
internal sealed record StudyOutline(
    string Key,
    string Name,
    int Replicates,
    long Seed,
    double Level,
    ImmutableArray<ScenarioOutline> Scenarios,
    ImmutableArray<string> Models
);

internal sealed record ScenarioOutline(string Name, double Population, ImmutableSortedDictionary<string, double> Truth);

/// <summary>One shard of a study, finished or not. Its tasks run through the scenarios, replicate after replicate.</summary>
internal sealed class StudyPart(StudyOutline study, int shard, int shards)
{
    private const string Format = "crw study part 1";

    // Tasks finish out of order, but never by more than the number of threads allows.
    private readonly SortedSet<long> doneAhead = [];

    public StudyOutline Study => study;

    /// <summary>
    /// Counted from 1. It takes every replicate whose index leaves <c>Shard - 1</c> when divided by <see cref="Shards"/>.
    /// </summary>
    public int Shard => shard;

    public int Shards => shards;

    public Tally[] Tallies { get; private init; } =
    [.. Enumerable.Range(0, study.Scenarios.Length * study.Models.Length).Select(_ => new Tally())];

    /// <summary>The first task that is not done.</summary>
    public long Next { get; private set; }

    public long Tasks => (long)study.Scenarios.Length * ((study.Replicates - shard + shards) / shards);

    public bool IsComplete => Next == Tasks;

    public static StudyPart Read(string text, string source)
    {
        try
        {
            var file = JsonElement.Parse(text);
            var json = file.GetProperty("part");
            if (file.Text("format") != Format || file.Text("checksum") != Projects.Database.Checksum(json.GetRawText()))
            {
                throw new JsonException();
            }

            var s = json.GetProperty("study");
            var scenarios = s.Items("scenarios", scenario => new ScenarioOutline(
                scenario.Text("name"),
                scenario.Real("population"),
                scenario
                    .GetProperty("truth")
                    .EnumerateObject()
                    .ToImmutableSortedDictionary(truth => truth.Name, truth => truth.Value.Real(), StringComparer.Ordinal)
            ));
            var outline = new StudyOutline(
                s.Text("key"),
                s.Text("name"),
                (int)s.Real("replicates"),
                s.GetProperty("seed").GetInt64(),
                s.Real("level"),
                scenarios,
                s.Items("models", m => $"{m}")
            );
            var part = new StudyPart(outline, (int)json.Real("shard"), (int)json.Real("shards"))
            {
                Next = (long)json.Real("next"),
                Tallies = [.. json.Items("tallies", Tally.Read)],
            };
            part.doneAhead.UnionWith(json.Items("ahead", task => task.GetInt64()));
            return part;
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            throw new InputException(
                $"'{source}' is not a part of a study, or is damaged. Remove it, and run that shard again.",
                error
            );
        }
    }

    public static StudyPart ReadFile(string path) =>
        Read(
            File.Exists(path)
                ? File.ReadAllText(path)
                : throw new InputException($"There is no part '{path}'. Run that shard, or leave it out to see what is missing."),
            path
        );

    /// <summary>Joins the parts of one study, naming any that are missing, repeated, unfinished or foreign.</summary>
    public static StudyResult Merge(IReadOnlyList<(string Path, StudyPart Part)> parts)
    {
        var main = parts.GroupBy(file => (file.Part.Study.Key, file.Part.Shards)).MaxBy(group => group.Count())!.ToList();
        var first = main[0].Part;
        var missing = Enumerable
            .Range(1, first.Shards)
            .Except(main.Select(file => file.Part.Shard))
            .Select(shard => $"{shard}/{first.Shards}")
            .ToList();
        List<string> problems =
        [
            .. parts
                .Except(main)
                .Select(file =>
                    $"'{file.Path}' is foreign: its scenarios, models, replicates, seed, number of shards or version of crw "
                    + $"differ from those of '{main[0].Path}'."
                ),
            .. main.GroupBy(file => file.Part.Shard)
                .Where(group => group.Count() > 1)
                .Select(group =>
                    $"Part {group.Key}/{first.Shards} is repeated: {string.Join(", ", group.Select(file => $"'{file.Path}'"))}."
                ),
            .. main.Where(file => !file.Part.IsComplete)
                .Select(file => $"Part {file.Part.Shard}/{first.Shards} in '{file.Path}' is unfinished; run it again to resume."),
            .. missing.Count > 0 ? [$"Missing: part {Spelling.List(missing, 50)}."] : Array.Empty<string>(),
        ];
        if (problems.Count > 0)
        {
            throw new InputException($"These parts cannot be merged.\n{string.Join('\n', problems)}");
        }

        var whole = new StudyPart(first.Study, 1, 1);
        foreach (var (tally, other) in main.SelectMany(file => whole.Tallies.Zip(file.Part.Tallies)))
        {
            tally.Merge(other);
        }

        return new StudyResult(whole.Study, whole.Tallies);
    }

    public (int Scenario, long Replicate) Task(long task) =>
        ((int)(task % study.Scenarios.Length), (task / study.Scenarios.Length * shards) + shard - 1);

    public bool IsDone(long task) => task < Next || doneAhead.Contains(task);

    public void Finish(long task, Tally[] byModel)
    {
        foreach (var (model, tally) in byModel.Index())
        {
            Tallies[(Task(task).Scenario * study.Models.Length) + model].Merge(tally);
        }

        for (doneAhead.Add(task); doneAhead.Remove(Next);)
        {
            Next++;
        }
    }

    public string ToText()
    {
        var part = Json.Stored(
            new
            {
                study,
                shard,
                shards,
                next = Next,
                ahead = doneAhead,
                tallies = Tallies.Select(tally => tally.ToJson()),
            }
        );
        return $"{{\"format\":\"{Format}\",\"checksum\":\"{Projects.Database.Checksum(part)}\",\"part\":{part}}}\n";
    }
}
