using System.Runtime.CompilerServices;
using CrWorkbench.Host.Cli;
using CrWorkbench.Host.Presentation;
using CrWorkbench.Host.Scripting;
using Microsoft.Extensions.Time.Testing;

namespace CrWorkbench.Host.Tests;

/// <summary>A scratch folder with a project of its own, and the ways of running crw on it.</summary>
public abstract class Crw : IDisposable
{
    protected static string Program { get; } =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "crw.exe" : "crw");

    protected static string MiceCsv { get; } = File.ReadAllText(Repository.Path("scripts", "samples", "mice.csv"));

    protected Scratch Files { get; } = new();

    protected string Project => Files["workbench.crw"];

    protected Verbs Verbs => new(Workbench(), []);

    public void Dispose()
    {
        Files.Dispose();
        GC.SuppressFinalize(this);
    }

    // The tests must neither see the user's plugins nor touch the user's history and cache.
    [ModuleInitializer]
    internal static void LeaveTheUserAlone()
    {
        Environment.SetEnvironmentVariable("CRW_HOME", Path.Combine(AppContext.BaseDirectory, "home"));
        Environment.SetEnvironmentVariable("CRW_PROJECT", null);
    }

    internal static Outcome Capture(Func<Terminal, int> run)
    {
        using StringWriter output = new(),
            error = new();

        // The clock stands still, so that a busy machine adds no lines of progress.
        var terminal = new Terminal(output, error, clock: new FakeTimeProvider());
        return new Outcome(run(terminal), output.ToString(), error.ToString());
    }

    internal Workbench Workbench(Terminal? terminal = null) =>
        new(new WorkbenchOptions(Project), terminal ?? new Terminal(TextWriter.Null, TextWriter.Null), Printer.Of);

    /// <summary>Runs a command in this process.</summary>
    protected Outcome Run(params string[] args) =>
        Capture(terminal => CommandLine.Run(["--project", Project, .. args], terminal));

    /// <summary>Runs a command as a process of its own, in the scratch folder and with a user folder of its own.</summary>
    protected Outcome Spawn(params string[] args) => Start(args).Finish();

    protected System.Diagnostics.Process Start(params string[] args) =>
        Processes.Start(Files.Folder, [$"CRW_HOME={Files["home"]}", Program, .. args]);

    /// <summary>Types lines at a REPL in this process.</summary>
    protected Outcome Type(params string[] lines) =>
        Capture(terminal =>
            Repl.Run(new ReplSession(Workbench(terminal), OutputFormat.Text), new StringReader(string.Join('\n', lines)))
        );

    protected long Count(string view) =>
        Run("sql", $"SELECT count(*) AS n FROM {view}", "--json").Exits(0).Json[0].GetProperty("n").GetInt64();
}

/// <summary>A test that needs a Linux shell and its tools.</summary>
public sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "It needs Linux.";
}
