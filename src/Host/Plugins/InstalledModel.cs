using System.Reflection;

namespace CrWorkbench.Host.Plugins;

/// <summary>A model of a plugin's assembly or, without one, of a script.</summary>
internal sealed class InstalledModel : GuardedModel
{
    private readonly Assembly? assembly;

    public InstalledModel(IModel model, string plugin, Assembly? assembly)
        : base(model, plugin)
    {
        this.assembly = assembly;
        FindBuild = () => assembly is null ? null : CodeIdentity.Of(assembly);
    }

    public string? Version => assembly is null ? null : Installation.VersionOf(assembly);
}
