using System.Runtime.CompilerServices;
using CrWorkbench.Host.Plugins;
using CrWorkbench.Host.Storage;

namespace CrWorkbench.Host;

/// <summary>How a workbench is set up: the flags that every command takes.</summary>
internal sealed record WorkbenchOptions(string Project)
{
    public const string DefaultProject = "workbench.crw";

    public bool Saves { get; init; } = true;

    public IReadOnlyList<string> PluginFolders { get; init; } = [];

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>How long to wait for another program to let go of the project.</summary>
    public TimeSpan Patience { get; init; } = LockWait.UsualPatience;

    /// <summary>Whether plugins may be rebuilt and loaded again while the process lives.</summary>
    public bool ReloadsPlugins { get; init; }
}

/// <summary>The one facade over plugins, project and analyses. The command line and scripts are two thin faces on it.</summary>
/// <param name="options">How it is set up.</param>
/// <param name="terminal">Where notes and progress go.</param>
/// <param name="present">Gives a result's tables and JSON, since the project keeps an analysis as the user saw it.</param>
internal sealed partial class Workbench(WorkbenchOptions options, Terminal terminal, Func<object, IPrintable> present)
{
    private readonly Lazy<ModelCatalog> models = new(() =>
        new ModelCatalog(options.PluginFolders, options.ReloadsPlugins, terminal.Note)
    );

    // Surveys that were read from a file, and go into the project with their first fit.
    private readonly ConditionalWeakTable<Survey, SurveySource> sources = [];

    public WorkbenchOptions Options => options;

    public Terminal Terminal => terminal;

    public ModelCatalog Models => models.Value;

    public string ProjectPath => options.Project;

    /// <summary>The project's file. Commands and verbs reach it only through the methods here.</summary>
    public ProjectFile Project { get; } =
        new(options.Project, options.Saves, null, new LockWait(options.Project, options.Patience, terminal.Note), terminal.Note);

    /// <summary>The one way to write a file for the user.</summary>
    public OutputFile Output => LazyInitializer.EnsureInitialized(ref field, () => new OutputFile(SourceNames, terminal.Note));

    /// <summary>Whether a result was given that should have gone into the project, and could not.</summary>
    public bool HasUnstoredResults { get; private set; }

    /// <summary>Stops whatever is running. The REPL gives each input its own.</summary>
    public CancellationToken Cancellation { get; set; }

    // A result that took hours must reach the user, whatever is wrong with the project.
    private T? TryToStore<T>(Func<Database, T> write)
    {
        using var progress = terminal.Progress("Storing");
        try
        {
            return Project.Write(write);
        }
        catch (InputException error)
        {
            terminal.Note($"The result is not stored. {error.Message}");
            HasUnstoredResults = true;
            return default;
        }
    }

    private T WithProgress<T>(string task, long seed, Func<FitContext, T> work)
    {
        using var progress = terminal.Progress(task);
        return work(
            new FitContext
            {
                Seed = seed,
                Cancellation = Cancellation,
                Progress = progress,
                Threads = options.Threads,
            }
        );
    }
}
