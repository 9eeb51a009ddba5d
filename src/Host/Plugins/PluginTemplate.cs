using System.Reflection;

namespace CrWorkbench.Host.Plugins;

/// <summary>Writes a new plugin's project, with its own copy of the assemblies that it builds against.</summary>
internal static class PluginTemplate
{
    /// <summary>Returns the new model's name.</summary>
    public static string Write(string name, string folder)
    {
        if (
            name is not [var first, ..]
            || !char.IsAsciiLetter(first)
            || !name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_')
        )
        {
            throw new InputException(
                $"'{name}' cannot name a plugin. Start with a letter, and use only letters, digits and hyphens."
            );
        }

        if (File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any()))
        {
            throw new InputException($"'{folder}' already exists. Choose another name, or another --out.");
        }

        var model = name.ToLowerInvariant();
        var type = string.Concat(
            name.Split('-', '_').Where(part => part.Length > 0).Select(part => char.ToUpperInvariant(part[0]) + part[1..])
        );
        string Fill(string text) =>
            text.Replace("__Name__", name, StringComparison.Ordinal)
                .Replace("__Type__", type, StringComparison.Ordinal)
                .Replace("__model__", model, StringComparison.Ordinal);
        (string Template, string File)[] files =
        [
            ("project", "__Name__.csproj"),
            ("model", "__Type__Model.cs"),
            ("test-project", "tests/__Name__.Tests.csproj"),
            ("tests", "tests/__Type__ModelTests.cs"),
        ];
        Directory.CreateDirectory(Path.Combine(folder, "tests"));
        Directory.CreateDirectory(Path.Combine(folder, "lib"));
        foreach (var (template, file) in files)
        {
            using var reader = new StreamReader(typeof(PluginTemplate).Assembly.GetManifestResourceStream($"{template}.txt")!);
            File.WriteAllText(Path.Combine(folder, Fill(file)), Fill(reader.ReadToEnd()));
        }

        Assembly[] kit =
        [
            typeof(IModel).Assembly,
            typeof(Estimation.Formula).Assembly,
            typeof(MathNet.Numerics.Constants).Assembly,
        ];
        foreach (
            var file in kit.SelectMany(assembly => new[] { assembly.Location, Path.ChangeExtension(assembly.Location, ".xml") })
                .Where(File.Exists)
        )
        {
            File.Copy(file, Path.Combine(folder, "lib", Path.GetFileName(file)));
        }

        return model;
    }
}
