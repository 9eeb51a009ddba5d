using System.CommandLine;
using CrWorkbench.Data;

namespace CrWorkbench.Host.Cli;

/// <summary>The reading flags, for every command that takes a file.</summary>
internal sealed class ReadingFlags
{
    private readonly List<Option<string[]>> options =
    [
        .. ReadingFlag.All.Select(flag => new Entry("--" + flag.Name)
        {
            Description = flag.Help,
            HelpName = flag.Label,
            Arity = ArgumentArity.OneOrMore,
        }),
    ];

    public void AddTo(Command command)
    {
        foreach (var option in options)
        {
            command.Options.Add(option);
        }
    }

    public ReadOptions Read(ParseResult result)
    {
        var read = new ReadOptions();
        foreach (var option in options)
        {
            foreach (var token in result.GetResult(option)?.Tokens ?? [])
            {
                read = ReadingFlag.Named(option.Name).Apply(read, token.Value);
            }
        }

        return read;
    }

    /// <summary>A reading flag, which the help lists apart from a command's own.</summary>
    internal sealed class Entry(string name) : Option<string[]>(name);
}
