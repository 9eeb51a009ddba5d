using System.Text;
using CrWorkbench.Host;
using CrWorkbench.Host.Cli;
using CrWorkbench.Host.Storage;

Rehearsal.StartFor(args);
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
FileSizeLimit.Survive();
var output = Console.IsOutputRedirected ? Console.Out : new PrintableWriter(Console.Out);
return CommandLine.Run(args, new Terminal(output, Console.Error, isInteractive: !Console.IsErrorRedirected));
