using System.Diagnostics;
using System.Text.Json;
using Xunit;

namespace CrWorkbench.Support;

/// <summary>How a command ended.</summary>
public sealed record Outcome(int Code, string Out, string Error)
{
    public JsonElement Json => JsonElement.Parse(Out);

    /// <summary>Asserts the exit code, showing the output if it is another.</summary>
    public Outcome Exits(int code)
    {
        Assert.True(Code == code, $"Exit code {Code}, not {code}:\n{Error}\n{Out}");
        return this;
    }

    /// <summary>Asserts a refusal whose message holds some words, and no stack trace.</summary>
    public void Refuses(params string[] words)
    {
        Exits(2);
        Assert.All(words, word => Assert.Contains(word, Error, StringComparison.Ordinal));
        Assert.DoesNotContain("   at ", Error, StringComparison.Ordinal);
    }
}

/// <summary>Real processes, for what cannot be tested inside the test's own.</summary>
public static class Processes
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(15);

    /// <summary>Starts a command in a folder. Leading words of the form NAME=VALUE set its environment.</summary>
    public static Process Start(string folder, params string[] words)
    {
        var settings = words.TakeWhile(word => word.Contains('=')).Select(word => word.Split('=', 2)).ToList();
        var start = new ProcessStartInfo(words[settings.Count], words[(settings.Count + 1)..])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = System.Text.Encoding.UTF8,
        };

        // Build servers would outlive the test, and hold its pipes open.
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        start.Environment["UseSharedCompilation"] = "false";
        settings.ForEach(setting => start.Environment[setting[0]] = setting[1]);
        return Process.Start(start)!;
    }

    public static Outcome Run(string folder, params string[] words) => Start(folder, words).Finish();

    public static Outcome Finish(this Process process, string input = "")
    {
        using (process)
        {
            var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            process.StandardInput.Write(input);
            process.StandardInput.Close();
            if (!process.WaitForExit(Patience))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail($"{process.StartInfo.FileName} hangs.");
            }

            return new Outcome(process.ExitCode, output.Result, error.Result);
        }
    }

    /// <summary>Polls until something holds, and fails if it never does.</summary>
    public static void WaitUntil(Func<bool> holds, Func<string>? state = null, int milliseconds = 2)
    {
        for (var started = Stopwatch.GetTimestamp(); !holds(); Thread.Sleep(milliseconds))
        {
            if (Stopwatch.GetElapsedTime(started) > Patience / 5)
            {
                Assert.Fail($"It never happened. {state?.Invoke()}");
            }
        }
    }
}
