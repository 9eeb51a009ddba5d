using System.Runtime;

namespace CrWorkbench.Host;

/// <summary>
/// Has the runtime compile, on another core, the methods that the same command needed last time. Generic and vector code cannot
/// be precompiled, and is half the time of a short command. Each process works on its own copy of the list, because the runtime
/// does not cope with one that two have written at once.
/// </summary>
internal static class StartupProfile
{
    /// <summary>Runs a command. Under <c>--no-save</c>, and after a failure, the list stays as it was.</summary>
    public static int Around(string[] args, Func<int> run)
    {
        var command = args is [var first, ..] && first.Length < 20 && first.All(char.IsAsciiLetterLower) ? first : "other";
        var shared = Path.Combine(Installation.StartupProfiles, $"{command}-{typeof(StartupProfile).Module.ModuleVersionId:N}");
        var own = $"{shared}.{Guid.NewGuid():N}";
        var keep = !args.Contains("--no-save");
        var started = (keep || File.Exists(shared)) && Try(() => Start(shared, own));
        var exitCode = run();
        if (started)
        {
            Try(() => Stop(own, keep && exitCode == ExitCode.Done ? shared : null));
        }

        return exitCode;
    }

    private static void Start(string shared, string own)
    {
        Directory.CreateDirectory(Installation.StartupProfiles);
        if (File.Exists(shared))
        {
            File.Copy(shared, own);
        }

        ProfileOptimization.SetProfileRoot(Installation.StartupProfiles);
        ProfileOptimization.StartProfile(Path.GetFileName(own));
        File.Delete(own);
    }

    private static void Stop(string own, string? shared)
    {
        ProfileOptimization.StartProfile(null);
        if (shared is not null && File.Exists(own))
        {
            File.Move(own, shared, overwrite: true);
        }

        File.Delete(own);
    }

    // A read-only or full home folder only costs time.
    private static bool Try(Action action)
    {
        try
        {
            action();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
