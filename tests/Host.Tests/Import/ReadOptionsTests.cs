using System.CommandLine;
using CrWorkbench.Host.Cli;
using CrWorkbench.Host.Import;

namespace CrWorkbench.Host.Tests.Import;

public class ReadOptionsTests
{
    [Fact]
    public void CommandLineScriptAndProject_GiveTheSameOptions()
    {
        var (command, flags) = (new RootCommand { new Argument<string>("data") }, new ReadingFlags());
        flags.AddTo(command);
        var parsed = command.Parse("--drop a,`b,c` file.csv --where year=2020 --where note=x;y --date-format DMY --occasions 5");
        var typed = flags.Read(parsed);
        var scripted = ReadOptions.FromFlags([
            new("Drop", "a, `b,c`"),
            new("where", "year=2020;note=x;y"),
            new("date_format", "dmy"),
            new("occasions", "5"),
        ]);

        Assert.Empty(parsed.Errors);
        Assert.Equal<string>(["a", "b,c"], typed.Drop);
        Assert.Equal<string>(["year=2020", "note=x;y"], typed.Where);
        Assert.Equal(typed, scripted);
        Assert.Equal(typed, ReadOptions.FromFlags(typed.ToFlags()));
        Assert.True(flags.Read(command.Parse("file.csv")).IsEmpty);
    }

    [Fact]
    public void EveryFlag_IsInTheManual()
    {
        var manual = File.ReadAllText(Repository.Path("docs", "reading-data.md"));
        Assert.All(ReadingFlag.All, flag => Assert.Contains($"`--{flag.Name} ", manual));
    }

    [Theory]
    [InlineData("--colums a", "Did you mean 'columns'")]
    [InlineData("--occasions five", "--occasions must be a whole number")]
    [InlineData("--where 2020", "--where needs")]
    [InlineData("--blanks zero", "missed or unsampled")]
    [InlineData("--id a --id b", "twice")]
    public void BadFlags_AreRefused(string flags, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Typed.Flags(flags)).Message);
}
