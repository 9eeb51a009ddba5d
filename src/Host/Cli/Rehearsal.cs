using CrWorkbench.Estimation;
using CrWorkbench.Host.Presentation;
using CrWorkbench.Host.Storage;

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
        var curve = new Curve("x", "x", "p", [0.5, 1], [0.5, 0.6]) { Lower = [0.4, 0.4], Upper = [0.6, 0.8] };
        var nowhere = new ProjectFile("", mayWrite: false);
        nowhere.Read(database =>
        {
            Encounter[] encounters = [Encounter.Caught, Encounter.Missed, Encounter.Caught, Encounter.Caught];
            var survey = Survey.FromEncounters(2, encounters, new() { Covariates = [Covariate.Numeric("x", [0.5, 1])] });
            var version = new DatasetStore(database).Import(survey, null, null).Version;
            var fit = new FitResult(FitStatus.Ok, survey.Observed, Intervals.Abundance(survey.Observed, 3, 1, 0.95))
            {
                Model = "rehearsal",
                Survey = survey,
                Likelihood = new Likelihood(LikelihoodBasis.Histories, -1, 1, 4),
                Coefficients = [new Parameter("x", 0.5, 1, -1, 2)],
                Curves = [curve],
                RecordValues = ImmutableDictionary<string, ImmutableArray<double>>.Empty.Add(FitResult.WeightKey, [1.5, 1.5]),
            };
            var id = new FitStore(database).Add(Contract.Settle(fit), "crw", null, version);
            Printer.Write(fit with { Id = id }, OutputFormat.Text, output);
            return id;
        });
        if (withChart)
        {
            output.WriteLine(Figures.Of(curve, null).Svg);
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
