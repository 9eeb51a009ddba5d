namespace CrWorkbench.Host.Plugins;

/// <summary>The user's own plugin folder.</summary>
internal static class UserPlugins
{
    private const string RetiredPrefix = ".retired-";

    /// <summary>Copies a working plugin there, replacing an earlier copy of it.</summary>
    public static Plugin Install(string path)
    {
        var found = PluginFinder.Required(path);
        var plugin = found is [var only]
            ? Plugin.Load(only, inMemory: true)
            : throw new InputException(
                $"'{path}' holds several assemblies: {Spelling.List(found.Select(file => Path.GetFileName(file)))}. Give the "
                    + "plugin's own .dll."
            );
        var target = Path.Combine(Installation.UserPlugins, plugin.Name);
        var others = new ModelCatalog([], reloadable: true, _ => { }).Plugins.Where(other =>
            Path.GetDirectoryName(other.Path) != target
        );
        var clashes = others
            .SelectMany(other => other.Models)
            .IntersectBy(plugin.Models.Select(model => model.Name), model => model.Name, StringComparer.OrdinalIgnoreCase)
            .Select(model =>
                $"The plugin {model.Plugin} already has a model called {model.Name}. Rename yours, or remove that plugin."
            );
        if (plugin.Problems.Concat(clashes).ToList() is [_, ..] problems)
        {
            throw new InputException($"{plugin.Name} was not installed. {string.Join(' ', problems)}");
        }

        // Copied beside its place and then moved, so that a failure leaves the earlier copy working.
        var (source, draft) = (
            Path.GetDirectoryName(plugin.Path)!,
            Path.Combine(Installation.UserPlugins, $".{plugin.Name}.{Environment.ProcessId}")
        );
        foreach (var file in Files(plugin.Path))
        {
            var copy = Path.Combine(draft, Path.GetRelativePath(source, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy, overwrite: true);
        }

        try
        {
            if (Directory.Exists(target))
            {
                Retire(target);
            }

            Directory.Move(draft, target);
        }
        finally
        {
            TryDelete(draft);
        }

        return plugin;
    }

    public static string Remove(string name)
    {
        var folders = Directory.Exists(Installation.UserPlugins) ? Directory.GetDirectories(Installation.UserPlugins) : [];
        var installed = Array.FindAll(folders, candidate => !Path.GetFileName(candidate).StartsWith('.'));
        var folder = Array.Find(installed, candidate =>
            Path.GetFileName(candidate).Equals(name, StringComparison.OrdinalIgnoreCase)
        )
            ?? throw new InputException(
                $"You have installed no plugin '{name}'. "
                    + Spelling.Suggest(name, installed.Select(candidate => Path.GetFileName(candidate)))
            );
        Retire(folder);
        return Path.GetFileName(folder);
    }

    // Windows deletes no file that is in use, so deleting in place would leave half a plugin. A move happens whole or not at all.
    private static void Retire(string folder)
    {
        try
        {
            Directory.Move(folder, Path.Combine(Installation.UserPlugins, $"{RetiredPrefix}{Guid.NewGuid():N}"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"The installed {Path.GetFileName(folder)} is in use or read-only, and was left as it is. "
                    + "Close every other crw, and try again.",
                error);
        }

        Array.ForEach(Directory.GetDirectories(Installation.UserPlugins, $"{RetiredPrefix}*"), TryDelete);
    }

    private static void TryDelete(string folder)
    {
        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Nothing is loaded from a folder whose name starts with a dot, so what is still in use can stay.
        }
    }

    // A build's output folder goes whole. A lone assembly may lie among unrelated files, of which only assemblies go with it.
    private static string[] Files(string assembly) =>
        File.Exists(Path.ChangeExtension(assembly, ".deps.json"))
            ? Directory.GetFiles(Path.GetDirectoryName(assembly)!, "*", SearchOption.AllDirectories)
            : Directory.GetFiles(Path.GetDirectoryName(assembly)!, "*.dll");
}
