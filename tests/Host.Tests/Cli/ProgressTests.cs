using Microsoft.Extensions.Time.Testing;

namespace CrWorkbench.Host.Tests.Cli;

public sealed class ProgressTests : IDisposable
{
    private readonly FakeTimeProvider clock = new();
    private readonly StringWriter errors = new() { NewLine = "\n" };

    public void Dispose() => errors.Dispose();

    [Fact]
    public void QuickWork_IsSilent()
    {
        using (Terminal().Progress("Fitting"))
        {
            Wait(1.9);
        }

        Wait(10);
        Assert.Equal("", errors.ToString());
    }

    [Fact]
    public void WorkThatReportsNothing_ShowsTheTimeSoFar()
    {
        using var progress = Terminal().Progress("Fitting huggins");
        Wait(2);
        Wait(2);
        Assert.Equal("Fitting huggins: 2 s so far\nFitting huggins: 4 s so far\n", errors.ToString());
    }

    [Fact]
    public void QuickSteps_CountTowardsTheWorkThatHoldsThem()
    {
        var terminal = Terminal();
        using var report = terminal.Progress("Making the report");
        using (terminal.Progress("Fitting"))
        {
            Wait(1);
        }

        using var check = terminal.Progress("Checking");
        check.Report(0.25);
        Wait(1);
        Assert.Equal("Checking: 25%, about 3 s left\n", errors.ToString());
    }

    [Fact]
    public void InATerminal_TheLineMakesWayForANote()
    {
        var terminal = Terminal(isInteractive: true);
        using var progress = terminal.Progress("Reading");
        Wait(1);
        terminal.Note("A note.");
        Assert.Equal($"Reading: 1 s so far\r{new string(' ', 19)}\rA note.\n", errors.ToString());
    }

    private Terminal Terminal(bool isInteractive = false) => new(TextWriter.Null, errors, isInteractive, clock);

    private void Wait(double seconds) => clock.Advance(TimeSpan.FromSeconds(seconds));
}
