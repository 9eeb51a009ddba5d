using System.CommandLine;

namespace CrWorkbench.Host.Cli;

/// <summary>
/// The <c>crw</c> command: parses arguments, runs one command, and turns whatever goes wrong into a message and an exit code.
/// </summary>
internal static class CommandLine
{
    private static readonly Action<CommandSet>[] Groups =
    [
        DataCommands.AddTo, FitCommands.AddTo, QuestionCommands.AddTo, AnalysisCommands.AddTo, ReportCommands.AddTo,
        TrendCommands.AddTo, SimulationCommands.AddTo, ProjectCommands.AddTo, ScriptCommands.AddTo, PluginCommands.AddTo,
    ];

    public static int Run(string[] args, Terminal terminal)
    {
        // Declaring commands takes time, so it stops at the one that is asked for.
        var commands = new CommandSet(terminal);
        bool IsDeclared() => commands.Root.Subcommands.Any(command => command.Name == args.FirstOrDefault());
        foreach (var add in Groups.TakeWhile(_ => !IsDeclared()))
        {
            add(commands);
        }

        try
        {
            var parsed = commands.Root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Errors.Count > 0 && parsed.Action?.ClearsParseErrors != true)
            {
                throw new InputException(Usage(parsed));
            }

            return parsed.Invoke(
                new()
                {
                    Output = terminal.Out,
                    Error = terminal.Error,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                }
            );
        }
        catch (Exception error)
        {
            terminal.Note(Failure.Describe(error));
            return Failure.ExitCodeOf(error);
        }
    }

    private static string Usage(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var path = string.Join(
            ' ',
            new[] { command.Parents.FirstOrDefault(), command }
                .OfType<Command>()
                .Where(c => c is not RootCommand)
                .Select(c => c.Name)
                .Prepend("crw")
        );
        var typed = parsed.UnmatchedTokens.Count > 0 ? parsed.UnmatchedTokens[0] : null;
        var flags = command.Options.Concat(parsed.RootCommandResult.Command.Options).Select(option => option.Name);
        var problem =
            typed is null ? parsed.Errors[0].Message
            : typed.StartsWith('-') ? $"There is no flag '{typed}'. {Spelling.Suggest(typed, flags)}"
            : command.Subcommands.Count > 0
                ? $"There is no command '{typed}'. {Spelling.Suggest(typed, command.Subcommands.Select(c => c.Name))}"
            : $"'{typed}' is unexpected. Put quotes round a formula or a name that has spaces.";
        return $"{problem} See '{path} --help'.";
    }
}
