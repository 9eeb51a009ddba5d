using System.CommandLine;

namespace CrWorkbench.Host.Cli;

/// <summary>The DATA argument with its reading flags.</summary>
internal sealed class DataArgument
{
    private readonly Argument<string> data = Flag.Word(
        "DATA",
        "A file, a stored dataset's name (NAME@2 for a version) or a sample's name."
    );
    private readonly ReadingFlags reading = new();

    public void AddTo(Command command)
    {
        command.Add(data);
        reading.AddTo(command);
    }

    public Survey Resolve(Call call) => call.Workbench.Resolve(call.Get(data), reading.Read(call.Parsed));
}
