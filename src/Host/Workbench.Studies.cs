using CrWorkbench.Host.Output;
using CrWorkbench.Host.Projects;
using CrWorkbench.Host.Simulation;

namespace CrWorkbench.Host;

// Simulation studies and survey design.
internal sealed partial class Workbench
{
    public Scenario ScenarioOf(FitResult fit) => Scenario.Of(fit, Models.Get(fit.Model).Simulator(fit));

    /// <summary>
    /// Runs a whole study and stores its result. Its progress is kept in the project, so running it again resumes it.
    /// </summary>
    public StudyResult Study(StudyPlan plan)
    {
        var runner = new StudyRunner(plan.Checked(), Models);
        var key = runner.Outline.Key;
        var resumable = runner.CanResume && Project.MayWrite;
        var saved = resumable ? Project.Read(database => new AnalysisStore(database).Progress(key)) : null;
        var part = saved is null ? new StudyPart(runner.Outline, 1, 1) : StudyPart.Read(saved, Project.Path);
        Run(
            runner,
            part,
            resumable ? state => Project.Write(database => new AnalysisStore(database).SetProgress(key, state)) : null
        );

        var result = new StudyResult(runner.Outline, part.Tallies);
        if (Project.MayWrite)
        {
            Project.Write(database =>
            {
                var store = new AnalysisStore(database);
                store.SetProgress(key, null);
                return store.Add("study", result.Title, result, []);
            });
        }

        return result;
    }

    /// <summary>Runs one shard into its own file, which is also what it resumes from. The project is not touched.</summary>
    public StudyPart Shard(StudyPlan plan, int shard, int shards, string path)
    {
        var runner = new StudyRunner(plan, Models);
        var part = new FileInfo(path) is { Exists: true, Length: > 0 }
            ? StudyPart.ReadFile(path)
            : new StudyPart(runner.Outline, shard, shards);
        if ((part.Study.Key, part.Shard, part.Shards) != (runner.Outline.Key, shard, shards))
        {
            throw new InputException(
                $"'{path}' holds another shard, or a part of another study. Remove it, or choose another --out."
            );
        }

        void Save(string state) => OutputFile.Write(path, writer => writer.Write(state));
        Save(part.ToText());
        Run(runner, part, Save);
        Save(part.ToText());
        return part;
    }

    public StudyResult Merge(IEnumerable<string> paths)
    {
        var result = StudyPart.Merge([.. paths.Select(path => (path, StudyPart.ReadFile(path)))]);
        return Keep("study", result.Title, result, []);
    }

    public SurveyDesign Design(
        ImmutableSortedDictionary<string, string> settings,
        double precision,
        ModelChoice? model,
        int replicates,
        long seed
    ) =>
        model is null
            ? new SurveyDesign(
                settings,
                precision,
                null,
                "from the large-sample variance when all animals and occasions are alike, which is the best case"
            )
            : new SurveyDesign(
                settings,
                precision,
                scenario =>
                {
                    var runner = new StudyRunner(
                        new StudyPlan("design", [scenario], [model], replicates, seed).Checked(),
                        Models
                    );
                    var part = new StudyPart(runner.Outline, 1, 1);
                    Run(runner, part, null);
                    return new StudyResult(runner.Outline, part.Tallies);
                },
                $"from {replicates} simulated surveys for each design, fitted by {model.Label}"
            );

    private void Run(StudyRunner runner, StudyPart part, Action<string>? save)
    {
        if (part.Next > 0)
        {
            Terminal.Note($"Resuming {part.Study.Name} after {part.Next} of {part.Tasks} surveys.");
        }

        WithProgress(part.Study.Name, part.Study.Seed, context =>
        {
            runner.Run(part, context, save);
            return part;
        });
    }
}
