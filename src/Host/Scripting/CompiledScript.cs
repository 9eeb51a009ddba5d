using System.Reflection;
using System.Runtime.Loader;
using CrWorkbench.Host.Plugins;

namespace CrWorkbench.Host.Scripting;

/// <summary>A script as an assembly.</summary>
/// <param name="Image">The assembly, with its line numbers.</param>
/// <param name="Loads">The files that it brings in with <c>#load</c>.</param>
/// <param name="References">The assemblies that it names with <c>#r</c>.</param>
/// <param name="EndsInExpression">
/// Whether its value is to be printed. Otherwise a whole number that it returns is its exit code.
/// </param>
internal sealed record CompiledScript(byte[] Image, string[] Loads, string[] References, bool EndsInExpression)
{
    /// <summary>Runs the script, and gives its value.</summary>
    public object? Run(Verbs verbs, ModelCatalog models)
    {
        var context = new AssemblyLoadContext("script");
        context.Resolving += (_, name) =>
            models.FindPlugin(name.Name!)?.Assembly
            ?? References
                .Select(reference =>
                    AssemblyName.GetAssemblyName(reference).Name == name.Name
                        ? reference
                        : Path.Combine(Path.GetDirectoryName(reference)!, name.Name + ".dll")
                )
                .Where(File.Exists)
                .Select(context.LoadFromAssemblyPath)
                .FirstOrDefault();
        using var image = new MemoryStream(Image);

        // Roslyn gives a script this entry point, whose argument holds the globals and a slot for the script's own state.
        var entry = context
            .LoadFromStream(image)
            .GetType("Submission#0")!
            .GetMethod("<Factory>", BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic)!;
        return entry.CreateDelegate<Func<object?[], Task<object?>>>()([verbs, null]).GetAwaiter().GetResult();
    }
}
