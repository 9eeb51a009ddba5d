using CrWorkbench.Host.Cli;

namespace CrWorkbench.Host.Tests.Cli;

public class RehearsalTests
{
    [Fact] // A command hides a rehearsal that fails, and would only be slower for it.
    public void TheRehearsal_GetsToItsEnd()
    {
        using var output = new StringWriter();
        Rehearsal.Run(output, withChart: true);
        Assert.Matches("(?s)Fit 1: rehearsal.*<svg", output.ToString());
    }
}
