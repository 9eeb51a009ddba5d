using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CrWorkbench.Host.Scripting;

/// <summary>Turns inputs at the prompt into one script, whose rules are stricter.</summary>
internal static class Transcript
{
    /// <summary>An input that printed nothing, with the semicolon that a script needs.</summary>
    public static string Statement(string code) => Wrap(code, expression => $"{expression};");

    /// <summary>An input whose last expression was printed, made to print it again.</summary>
    public static string Shown(string code) => Wrap(code, expression => $"Show({expression});");

    /// <summary>
    /// Directives and usings move to the top. The prompt lets a name be declared again, and a script does not: a variable
    /// gets a number from then on, and of a class or function only the last form is kept.
    /// </summary>
    public static string AsScript(IEnumerable<string> inputs)
    {
        var roots = inputs.Select(Root).ToList();
        var directives = roots
            .SelectMany(root => root.GetReferenceDirectives().Cast<DirectiveTriviaSyntax>())
            .Concat(roots.SelectMany(root => root.GetLoadDirectives()))
            .Select(directive => directive.ToString().Trim())
            .Concat(roots.SelectMany(root => root.Usings).Select(directive => directive.ToString()));
        var members = roots.SelectMany(root => root.Members).ToList();
        var uses = new Dictionary<string, int>();
        var lines = members
            .Where(member =>
                Signature(member) is not { } signature || members.Last(later => Signature(later) == signature) == member
            )
            .Select(member => Renumber(member, uses))
            .Select(member =>
                member
                    .WithLeadingTrivia(member.GetLeadingTrivia().Where(trivia => !trivia.IsDirective))
                    .ToFullString()
                    .Trim()
                    .Replace("\n;", ";", StringComparison.Ordinal)
            );
        return string.Concat(directives.Distinct().Concat(lines).Select(line => line + "\n"));
    }

    /// <summary>The classes and functions that were declared more than once.</summary>
    public static List<string> Redefined(IEnumerable<string> inputs) =>
        [
            .. inputs
                .SelectMany(code => Root(code).Members)
                .Select(Signature)
                .OfType<string>()
                .CountBy(name => name)
                .Where(count => count.Value > 1)
                .Select(count => count.Key),
        ];

    private static CompilationUnitSyntax Root(string code) =>
        CSharpSyntaxTree.ParseText(code, ReplSession.Syntax).GetCompilationUnitRoot();

    private static string Wrap(string code, Func<string, string> wrap) =>
        Root(code) is var root && ScriptCompiler.EndsInExpression(root.SyntaxTree) && root.Members[^1].Span is var last
            ? code[..last.Start] + wrap(code[last.Start..last.End].TrimEnd()) + code[last.End..]
            : code;

    private static string? Signature(MemberDeclarationSyntax member) =>
        member switch
        {
            BaseTypeDeclarationSyntax type => type.Identifier.Text,
            MethodDeclarationSyntax method =>
                $"{method.Identifier.Text}({string.Join(',', method.ParameterList.Parameters.Select(p => p.Type))})",
            _ => null,
        };

    private static MemberDeclarationSyntax Renumber(MemberDeclarationSyntax member, Dictionary<string, int> uses)
    {
        var declared = (member as FieldDeclarationSyntax)?.Declaration.Variables.Select(variable => variable.Identifier).ToList()
            ?? [];
        declared.ForEach(name => uses[name.Text] = uses.GetValueOrDefault(name.Text) + 1);
        static bool IsVariable(SyntaxToken token) =>
            token.Parent is VariableDeclaratorSyntax or ParameterSyntax or ForEachStatementSyntax
            || (
                token.Parent is IdentifierNameSyntax name
                && name.Parent is not (NameColonSyntax or NameEqualsSyntax or MemberBindingExpressionSyntax)
                && (name.Parent as MemberAccessExpressionSyntax)?.Name != name
            );
        return member.ReplaceTokens(
            member.DescendantTokens().Where(token => uses.GetValueOrDefault(token.Text) > 1 && IsVariable(token)),
            (token, _) => SyntaxFactory.Identifier($"{token.Text}_{uses[token.Text]}").WithTriviaFrom(token)
        );
    }
}
