using CrWorkbench.Host.Storage;

namespace CrWorkbench.Host;

/// <summary>
/// Says what slow work is doing. It goes by the clock, so work that reports no progress is seen to be alive too. One step can
/// hold others: the wait is counted from the start of the outermost, and the line is about the innermost.
/// </summary>
/// <param name="writer">Where the lines go.</param>
/// <param name="overwrites">Whether that is a terminal, where each line replaces the last. A log gets ever fewer lines.</param>
/// <param name="clock">The time.</param>
internal sealed class ProgressDisplay(TextWriter writer, bool overwrites, TimeProvider clock)
{
    private readonly Lock gate = new();
    private readonly List<Step> steps = [];
    private ITimer? timer;
    private int width;

    public Step Begin(string task)
    {
        lock (gate)
        {
            timer ??= clock.CreateTimer(_ => Show(), null, TimeSpan.FromSeconds(overwrites ? 0.5 : 2), Timeout.InfiniteTimeSpan);
            steps.Add(new Step(this, task, clock.GetTimestamp()));
            return steps[^1];
        }
    }

    /// <summary>Takes the line away for something else to be written.</summary>
    public void Interrupt(Action write)
    {
        lock (gate)
        {
            Clear();
            write();
        }
    }

    private void End(Step step)
    {
        lock (gate)
        {
            steps.Remove(step);
            if (steps.Count == 0)
            {
                timer?.Dispose();
                timer = null;
                Clear();
            }
        }
    }

    private void Show()
    {
        lock (gate)
        {
            if (steps is [var outermost, ..] && TryWrite(Describe(steps[^1], SecondsOf(outermost))))
            {
                var pause = overwrites ? 0.2 : Math.Clamp(SecondsOf(outermost) / 2, 2, 60);
                timer?.Change(TimeSpan.FromSeconds(pause), Timeout.InfiniteTimeSpan);
            }
        }
    }

    private double SecondsOf(Step step) => clock.GetElapsedTime(step.Started).TotalSeconds;

    private string Describe(Step step, double waited) => Text.Printable(step.Share is > 0 and < 1 and var share
        ? $"{step.Task}: {100 * share:F0}%, about {SecondsOf(step) * (1 - share) / share:F0} s left"
        : $"{step.Task}: {waited:F0} s so far");

    // This is the timer's thread, where an error would end the process and lose the work.
    private bool TryWrite(string line)
    {
        try
        {
            Clear();
            writer.Write(overwrites ? line : line + Environment.NewLine);
            width = overwrites ? line.Length : 0;
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException || FileSizeLimit.Caused(error))
        {
            return false;
        }
    }

    private void Clear()
    {
        if (width > 0)
        {
            writer.Write($"\r{new string(' ', width)}\r");
            width = 0;
        }
    }

    internal sealed class Step(ProgressDisplay display, string task, long started) : IProgress<double>, IDisposable
    {
        private double share;

        public string Task => task;

        public long Started => started;

        public double Share => Volatile.Read(ref share);

        public void Report(double value) => Volatile.Write(ref share, value);

        public void Dispose() => display.End(this);
    }
}
