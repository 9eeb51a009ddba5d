using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Completion;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Host.Mef;
using Microsoft.CodeAnalysis.Scripting;
using Microsoft.CodeAnalysis.Text;

namespace CrWorkbench.Host.Scripting;

/// <summary>A name that can be typed next, with a way to get its documentation.</summary>
internal sealed record Completion(string Text, Func<CancellationToken, Task<string>> Documentation);

/// <summary>Completes C# against the verbs, the plugins' types and all that earlier inputs declared.</summary>
internal sealed class Completer(ReplSession session) : IDisposable
{
    private readonly Lazy<AdhocWorkspace> workspace = new(() => new AdhocWorkspace(MefHostServices.DefaultHost));
    private readonly Lock gate = new();
    private ScriptEnvironment? environment;
    private Project? last;
    private int inputs;

    public async Task<IReadOnlyList<Completion>> Complete(string text, int caret, CancellationToken cancellation)
    {
        var document = Submission(CatchUp(), text);
        if (CompletionService.GetService(document) is not { } service)
        {
            return [];
        }

        var list = await service.GetCompletionsAsync(document, caret, cancellationToken: cancellation);
        return
        [
            .. list
                .ItemsList.Where(item => !item.IsComplexTextEdit)
                .DistinctBy(item => item.DisplayText)
                .Select(item => new Completion(item.DisplayText, async token =>
                    (await service.GetDescriptionAsync(document, item, token))?.Text ?? ""
                )),
        ];
    }

    public void Dispose() => (workspace.IsValueCreated ? workspace.Value : null)?.Dispose();

    private static PortableExecutableReference Documented(string file) =>
        Path.ChangeExtension(file, ".xml") is var xml && File.Exists(xml)
            ? MetadataReference.CreateFromFile(file, documentation: XmlDocumentationProvider.CreateFromFile(xml))
            : MetadataReference.CreateFromFile(file);

    // Each input is a project that refers to the one before, as in the session itself.
    private Project CatchUp()
    {
        lock (gate)
        {
            if (last is null || environment != session.Environment)
            {
                (environment, inputs) = (session.Environment, 0);
                last = Submission(null, "").Project;
            }

            for (var declared = session.Declared; inputs < declared.Count; inputs++)
            {
                last = Submission(last, declared[inputs]).Project;
            }

            return last;
        }
    }

    private Document Submission(Project? previous, string text)
    {
        var (id, folder) = (ProjectId.CreateNewId(), Directory.GetCurrentDirectory());
        var options = previous?.CompilationOptions
            ?? new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary,
                usings: environment!.Imports,
                metadataReferenceResolver: ScriptMetadataResolver.Default.WithBaseDirectory(folder),
                sourceReferenceResolver: ScriptSourceResolver.Default.WithBaseDirectory(folder)
            );
        var info = ProjectInfo.Create(
            id,
            VersionStamp.Create(),
            $"input{id.Id:N}",
            $"input{id.Id:N}",
            LanguageNames.CSharp,
            compilationOptions: options.WithScriptClassName($"Input{id.Id:N}"),
            parseOptions: ReplSession.Syntax,
            projectReferences: previous is null ? [] : [new ProjectReference(previous.Id)],
            metadataReferences: previous?.MetadataReferences ?? [.. environment!.Files.Select(Documented)],
            isSubmission: true,
            hostObjectType: typeof(Verbs)
        );
        return (previous?.Solution ?? workspace.Value.CurrentSolution)
            .AddProject(info)
            .GetProject(id)!
            .AddDocument("input", SourceText.From(text))
            .WithSourceCodeKind(SourceCodeKind.Script);
    }
}
