namespace CrWorkbench.Host.Plugins;

/// <summary>
/// The models on offer: those of the installation, then of <c>--plugins</c>, then of the user's folder. The first to claim a
/// name keeps it. Plugins are loaded only as far as needed, and their problems reported once.
/// </summary>
internal sealed class ModelCatalog
{
    private readonly Lock gate = new();
    private readonly Action<string> warn;
    private readonly bool reloadable;
    private readonly List<Plugin> loaded = [];
    private readonly Dictionary<string, InstalledModel> models = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, InstalledModel> registered = new(StringComparer.OrdinalIgnoreCase);
    private readonly IReadOnlyList<string> extraFolders;
    private int bundledCount;

    public ModelCatalog(IReadOnlyList<string> extraFolders, bool reloadable, Action<string> warn)
    {
        (this.extraFolders, this.reloadable, this.warn) = (extraFolders, reloadable, warn);
        Reload();
    }

    /// <summary>Every plugin's main assembly, loaded or not.</summary>
    public IReadOnlyList<string> Paths { get; private set; } = [];

    public IReadOnlyList<Plugin> Plugins
    {
        get
        {
            LoadUntil(() => false);
            return loaded;
        }
    }

    public IReadOnlyList<InstalledModel> Models
    {
        get
        {
            LoadUntil(() => false);
            return [.. models.Values, .. registered.Values];
        }
    }

    /// <summary>Forgets the loaded plugins and looks for them afresh. Registered models stay.</summary>
    public void Reload()
    {
        lock (gate)
        {
            var bundled = PluginFinder.In(Installation.Plugins).ToList();
            bundledCount = bundled.Count;
            Paths =
            [
                .. bundled
                    .Concat(extraFolders.SelectMany(PluginFinder.Required))
                    .Concat(PluginFinder.In(Installation.UserPlugins))
                    .Distinct(),
            ];
            loaded.Clear();
            models.Clear();
        }
    }

    public InstalledModel? Find(string name)
    {
        // With outside plugins about, all are loaded, so that a broken or shadowed one is never passed over in silence.
        LoadUntil(() => Paths.Count == bundledCount && models.ContainsKey(name));
        lock (gate)
        {
            return registered.GetValueOrDefault(name) ?? models.GetValueOrDefault(name) ?? BuiltIn(name);
        }
    }

    public InstalledModel Get(string name) =>
        Find(name)
        ?? throw new InputException(
            $"No model called '{name}' is installed. {Spelling.Suggest(name, Models.Select(model => model.Name))}"
        );

    /// <summary>The plugin whose assembly has a name, if there is one.</summary>
    public Plugin? FindPlugin(string name)
    {
        if (!Paths.Any(path => Path.GetFileNameWithoutExtension(path) == name))
        {
            return null;
        }

        LoadUntil(() => loaded.Exists(plugin => plugin.Name == name));
        return loaded.Find(plugin => plugin.Name == name);
    }

    /// <summary>Adds a model written in a script, replacing one that was registered under its name.</summary>
    public InstalledModel Register(IModel model)
    {
        var added = new InstalledModel(model, "script", null);
        LoadUntil(() => false);
        lock (gate)
        {
            return models.TryGetValue(added.Name, out var taken)
                ? throw new InputException(
                    $"The plugin {taken.Plugin} already has a model called {added.Name}. Give yours another name."
                )
                : registered[added.Name] = added;
        }
    }

    // The headline rests on the other models, so it counts as changed whenever one of them is.
    private InstalledModel? BuiltIn(string name)
    {
        if (!name.Equals(HeadlineModel.Name, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        var (assembly, parts) = (typeof(HeadlineModel).Assembly, Models);
        var builds = parts.Select(part => part.Build).Append(CodeIdentity.Of(assembly));
        return new InstalledModel(new HeadlineModel(parts), "crw", assembly)
        {
            FindBuild = () => builds.Contains(null) ? null : CodeIdentity.Of(builds.Select(build => $"{build}")),
        };
    }

    private void LoadUntil(Func<bool> done)
    {
        lock (gate)
        {
            while (loaded.Count < Paths.Count && !done())
            {
                var plugin = Plugin.Load(Paths[loaded.Count], reloadable && loaded.Count >= bundledCount);
                foreach (var model in plugin.Models.Where(model => !models.TryAdd(model.Name, model)))
                {
                    plugin = plugin with
                    {
                        Models = plugin.Models.Remove(model),
                        Problems = plugin.Problems.Add(
                            $"The model {model.Name} of the plugin {plugin.Path} is ignored: {models[model.Name].Plugin} "
                                + "already has one of that name."
                        ),
                    };
                }

                loaded.Add(plugin);
                foreach (var problem in plugin.Problems)
                {
                    warn(problem);
                }
            }
        }
    }
}
