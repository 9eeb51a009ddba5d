using System.Diagnostics;
using CrWorkbench.Estimation;
using CrWorkbench.Host.Analysis;
using CrWorkbench.Host.Plugins;
using CrWorkbench.Host.Projects;

namespace CrWorkbench.Host.Simulation;

/// <summary>Runs the tasks of a study.</summary>
internal sealed class StudyRunner
{
    private const double SecondsBetweenSaves = 2;

    private readonly StudyPlan plan;
    private readonly InstalledModel[] models;
    private readonly long[] streams;

    /// <summary>Prepares a study, and refuses one that could only fail in every replicate.</summary>
    public StudyRunner(StudyPlan plan, ModelCatalog catalog)
    {
        this.plan = plan;
        models = [.. plan.Models.Select(choice => catalog.Get(choice.Model))];

        // Streams follow a scenario's name, so adding or moving other scenarios does not change them.
        streams = [.. plan.Scenarios.Select(scenario => Convert.ToInt64(Database.Checksum(scenario.Name)[..15], 16))];
        foreach (var (index, scenario) in plan.Scenarios.Index())
        {
            Admit(scenario, scenario.Draw(new SeededRandom(plan.Seed, streams[index], 0)));
        }

        CanResume =
            plan.Scenarios.All(scenario => scenario.Definition is not null)
            && Array.TrueForAll(models, model => model.Build is not null);
        string[] identity =
        [
            $"{plan.Replicates} {plan.Seed} {Installation.Version}",
            .. plan.Scenarios.Select(scenario => $"{scenario.Name}: {scenario.Definition}"),
            .. plan.Models.Zip(models, (choice, model) =>
                $"{choice.Label}: {Output.Text.Label(model.Name, choice.Spec)} {choice.Spec.Level} {model.Build}"
            ),
        ];
        Outline = new StudyOutline(
            Database.Checksum(string.Join('\n', identity)),
            plan.Name,
            plan.Replicates,
            plan.Seed,
            plan.Models[0].Spec.Level,
            [.. plan.Scenarios.Select(scenario => new ScenarioOutline(scenario.Name, scenario.Population, scenario.Truth))],
            [.. plan.Models.Select(choice => choice.Label)]
        );
    }

    public StudyOutline Outline { get; }

    /// <summary>
    /// Whether the outline's key pins down the study. It cannot when a scenario or a model is a script's own code.
    /// </summary>
    public bool CanResume { get; }

    /// <summary>
    /// Runs what is left of a part, handing its state to <paramref name="save"/> every few seconds and when it is stopped.
    /// </summary>
    public void Run(StudyPart part, FitContext context, Action<string>? save)
    {
        var gate = new Lock();
        var (saved, pause) = (Stopwatch.GetTimestamp(), SecondsBetweenSaves);
        try
        {
            Replicates.For(part.Next, part.Tasks, context, (task, single) =>
            {
                lock (gate)
                {
                    if (part.IsDone(task))
                    {
                        return;
                    }
                }

                var tallies = Replicate(part.Task(task), single);
                lock (gate)
                {
                    part.Finish(task, tallies);
                    if (save is not null && Stopwatch.GetElapsedTime(saved).TotalSeconds > pause)
                    {
                        // Saving takes at most a fiftieth of the time.
                        var started = Stopwatch.GetTimestamp();
                        save(part.ToText());
                        (saved, pause) = (
                            Stopwatch.GetTimestamp(),
                            Math.Clamp(50 * Stopwatch.GetElapsedTime(started).TotalSeconds, SecondsBetweenSaves, 30)
                        );
                    }
                }
            });
        }
        catch (OperationCanceledException) when (save is not null)
        {
            save(part.ToText());
            throw;
        }
    }

    private void Admit(Scenario scenario, Survey survey)
    {
        foreach (var (choice, model) in plan.Models.Zip(models))
        {
            try
            {
                var columns = Formula.Parse(Admission.Admit(model.Info, survey, choice.Spec).Formula).Columns;
                _ = columns.Except(survey.OccasionNames, StringComparer.OrdinalIgnoreCase).Select(survey.Covariate).ToList();
            }
            catch (InputException error)
            {
                throw new InputException(
                    $"{choice.Label} cannot be fitted in the scenario '{scenario.Name}': {error.Message}",
                    error
                );
            }
        }
    }

    private Tally[] Replicate((int Scenario, long Index) task, FitContext context)
    {
        var scenario = plan.Scenarios[task.Scenario];
        var random = new SeededRandom(plan.Seed, streams[task.Scenario], task.Index);
        var survey = scenario.Draw(random);
        context = context with { Seed = random.NextInt64(), Detail = FitDetail.Intervals };
        return [.. models.Zip(plan.Models, (model, choice) =>
            {
                var tally = new Tally();
                try
                {
                    tally.Add(model.Fit(survey, choice.Spec, context), scenario);
                }
                catch (Exception error) when (error is InputException or PluginException)
                {
                    tally.AddError(error.Message);
                }

                return tally;
            })];
    }
}
