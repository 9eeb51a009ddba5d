namespace CrWorkbench.Host.Plugins;

/// <summary>Finds plugins' main assemblies without loading anything.</summary>
internal static class PluginFinder
{
    /// <summary>
    /// The plugins at a path: an assembly, a plugin's folder, a built project's folder, or a folder of such folders.
    /// </summary>
    public static IEnumerable<string> In(string path)
    {
        path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        return File.Exists(path) ? [path]
            : !Directory.Exists(path) ? []
            : MainAssemblies(path) is { Count: > 0 } own ? own
            : Directory
                .GetDirectories(path)
                .Where(folder => !Path.GetFileName(folder).StartsWith('.'))
                .Order(StringComparer.Ordinal)
                .SelectMany(MainAssemblies);
    }

    /// <summary>The plugins at a path that the user gave, which must hold at least one.</summary>
    public static IReadOnlyList<string> Required(string path) =>
        In(path).ToList() is { Count: > 0 } found
            ? found
            : throw new InputException(
                Path.Exists(path)
                    ? $"There is no plugin in '{path}'. "
                        + "Give a plugin's .dll or its folder; build a project first, with dotnet build."
                    : $"There is no file or folder '{path}'."
            );

    private static List<string> MainAssemblies(string folder)
    {
        var named = Path.Combine(folder, Path.GetFileName(folder) + ".dll");
        if (File.Exists(named))
        {
            return [named];
        }

        var assemblies = Directory.GetFiles(folder, "*.dll").Order(StringComparer.Ordinal).ToList();
        if (assemblies.Count > 0)
        {
            // The build writes a .deps.json beside the main assembly only.
            var built = assemblies.FindAll(file => File.Exists(Path.ChangeExtension(file, ".deps.json")));
            return built.Count > 0
                ? built
                : assemblies.FindAll(file =>
                    Path.GetFileNameWithoutExtension(file)
                        is not ("CrWorkbench.Abstractions" or "CrWorkbench.Estimation" or "MathNet.Numerics")
                );
        }

        var output = Path.Combine(folder, "bin");
        return !Directory.Exists(output)
            ? []
            :
            [
                .. Directory
                    .GetFiles(output, "*.deps.json", SearchOption.AllDirectories)
                    .Select(file => file[..^".deps.json".Length] + ".dll")
                    .Where(File.Exists)
                    .OrderByDescending(File.GetLastWriteTimeUtc)
                    .Take(1),
            ];
    }
}
