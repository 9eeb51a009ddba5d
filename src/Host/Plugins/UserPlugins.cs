namespace CrWorkbench.Host.Plugins;

/// <summary>The user's own plugin folder.</summary>
internal static class UserPlugins
{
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

        if (Directory.Exists(target))
        {
            Directory.Delete(target, recursive: true);
        }

        Directory.Move(draft, target);
        return plugin;
    }

    public static string Remove(string name)
    {
        var installed = Directory.Exists(Installation.UserPlugins) ? Directory.GetDirectories(Installation.UserPlugins) : [];
        var folder = Array.Find(installed, candidate =>
            Path.GetFileName(candidate).Equals(name, StringComparison.OrdinalIgnoreCase)
        )
            ?? throw new InputException(
                $"You have installed no plugin '{name}'. "
                    + Spelling.Suggest(name, installed.Select(candidate => Path.GetFileName(candidate)))
            );
        Directory.Delete(folder, recursive: true);
        return Path.GetFileName(folder);
    }

    // A build's output folder goes whole. A lone assembly may lie among unrelated files, of which only assemblies go with it.
    private static string[] Files(string assembly) =>
        File.Exists(Path.ChangeExtension(assembly, ".deps.json"))
            ? Directory.GetFiles(Path.GetDirectoryName(assembly)!, "*", SearchOption.AllDirectories)
            : Directory.GetFiles(Path.GetDirectoryName(assembly)!, "*.dll");
}
