using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using PrettyPrompt;
using PrettyPrompt.Completion;
using PrettyPrompt.Consoles;
using PrettyPrompt.Documents;
using PrettyPrompt.Highlighting;

namespace CrWorkbench.Host.Scripting;

/// <summary>
/// How the prompt behaves: colours, completion, and when Enter runs an input rather than starting another line.
/// </summary>
internal sealed class ReplPrompt(Completer completer) : PromptCallbacks
{
    protected override IEnumerable<(KeyPressPattern Pattern, KeyPressCallbackAsync Callback)> GetKeyPressCallbacks() =>
        [
            (new KeyPressPattern(ConsoleModifiers.Control, ConsoleKey.D), (text, _, _) =>
                Task.FromResult(text.Length == 0 ? new KeyPressCallbackResult("", null) : null)
            ),
        ];

    protected override async Task<IReadOnlyList<CompletionItem>> GetCompletionItemsAsync(
        string text,
        int caret,
        TextSpan spanToBeReplaced,
        CancellationToken cancellationToken
    ) =>
        [
            .. (await completer.Complete(text, caret, cancellationToken)).Select(completion => new CompletionItem(
                completion.Text,
                getExtendedDescription: async token => new FormattedString(await completion.Documentation(token))
            )),
        ];

    // The list opens by itself only after a dot, so that typing is never held up and Enter always means what it says.
    protected override Task<bool> ShouldOpenCompletionWindowAsync(
        string text,
        int caret,
        KeyPress keyPress,
        CancellationToken cancellationToken
    ) =>
        Task.FromResult(
            keyPress.ConsoleKeyInfo.KeyChar == '.' && caret > 1 && text[caret - 1] == '.' && !char.IsAsciiDigit(text[caret - 2])
        );

    protected override Task<KeyPress> TransformKeyPressAsync(
        string text,
        int caret,
        KeyPress keyPress,
        CancellationToken cancellationToken
    ) =>
        Task.FromResult(
            keyPress.ConsoleKeyInfo switch
            {
                { Key: ConsoleKey.Enter, Modifiers: 0 } when !ReplSession.IsComplete(text) => new KeyPress(
                    new ConsoleKeyInfo('\0', ConsoleKey.Insert, shift: true, alt: false, control: false),
                    "\n"
                ),
                _ => keyPress,
            }
        );

    protected override Task<IReadOnlyCollection<FormatSpan>> HighlightCallbackAsync(
        string text,
        CancellationToken cancellationToken
    )
    {
        var root = CSharpSyntaxTree
            .ParseText(text, ReplSession.Syntax, cancellationToken: cancellationToken)
            .GetRoot(cancellationToken);
        var tokens = root.DescendantTokens().Select(token => (token.Span, Colour: Colour(token)));
        var comments = root.DescendantTrivia()
            .Where(trivia => trivia.Kind() is SyntaxKind.SingleLineCommentTrivia or SyntaxKind.MultiLineCommentTrivia)
            .Select(trivia => (trivia.Span, Colour: (AnsiColor?)AnsiColor.BrightBlack));
        return Task.FromResult<IReadOnlyCollection<FormatSpan>>([
            .. tokens
                .Concat(comments)
                .Where(part => part.Colour is not null && part.Span.Length > 0)
                .Select(part => new FormatSpan(part.Span.Start, part.Span.Length, part.Colour!.Value)),
        ]);
    }

    private static AnsiColor? Colour(SyntaxToken token) =>
        token.Kind() switch
        {
            SyntaxKind.StringLiteralToken or SyntaxKind.InterpolatedStringTextToken or SyntaxKind.CharacterLiteralToken =>
                AnsiColor.Green,
            SyntaxKind.NumericLiteralToken => AnsiColor.Magenta,
            _ when token.IsKeyword() || token.Text == "var" => AnsiColor.BrightBlue,
            SyntaxKind.IdentifierToken when token.GetNextToken().IsKind(SyntaxKind.OpenParenToken) => AnsiColor.Cyan,
            _ => null,
        };
}
