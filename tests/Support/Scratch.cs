namespace CrWorkbench.Support;

/// <summary>A temporary folder that goes when the test ends.</summary>
public sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("crw-test-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    /// <summary>Writes a file, and gives its full path.</summary>
    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
