using CrWorkbench.Host.Presentation;

namespace CrWorkbench.Host.Cli;

/// <summary>
/// Most of a short command's time goes on loading and compiling code at its first use. So while one thread reads and fits,
/// another stores and prints a made-up fit, in memory, and the code for the real one is ready when it is needed.
/// </summary>
internal static class Rehearsal
{
    /// <summary>Starts it if the command line is one that reads data and then stores fits. Nothing waits for it.</summary>
    public static void StartFor(string[] args)
    {
        var stores = args is ["fit" or "compare" or "headline" or "report" or "trend" or "run", ..]
            && !args.Contains("--no-save");
        var hasSpareCore = Environment.ProcessorCount > 1 && !args.Contains("--threads");
        if (stores && hasSpareCore)
        {
            new Thread(() => RunQuietly(withChart: args[0] == "report")) { IsBackground = true }.Start();
        }
    }

    /// <summary>The rehearsal itself, which touches no file.</summary>
    public static void Run(TextWriter output, bool withChart)
    {
        // The first timer is slow to make, too.
        using var progress = new Terminal(output, TextWriter.Null).Progress("");
        var fit = Workbench.RehearseStoring();
        Printer.Write(fit, OutputFormat.Text, output);
        if (withChart)
        {
            output.WriteLine(Figures.Of(fit.Curves[0], null).Svg);
        }
    }

    private static void RunQuietly(bool withChart)
    {
        try
        {
            Run(TextWriter.Null, withChart);
        }
        catch (Exception)
        {
            // Whatever is wrong, such as a missing library, the command meets and reports for itself.
        }
    }
}
