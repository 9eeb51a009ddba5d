namespace CrWorkbench.Host;

/// <summary>The two output streams: results go to one; notes, progress and errors to the other.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, bool isInteractive = false, TimeProvider? clock = null)
{
    private readonly ProgressDisplay progress = new(error, isInteractive, clock ?? TimeProvider.System);

    public TextWriter Out => output;

    public TextWriter Error => error;

    /// <summary>Whether somebody is watching the error stream.</summary>
    public bool IsInteractive => isInteractive;

    public void Note(string message) => progress.Interrupt(() =>
    {
        foreach (var line in message.Split('\n'))
        {
            error.WriteLine(Text.Printable(line.TrimEnd('\r')));
        }
    });

    /// <summary>Shows the progress of a task until it is disposed of, but stays silent if the work is quick.</summary>
    public ProgressDisplay.Step Progress(string task) => progress.Begin(task);
}
