using CrWorkbench;
using CrWorkbench.Benchmarks;

// Arguments choose the groups to run; without any, all of them.
using var bench = new Bench();
if (args is [Scaling.Child, var model, var formula, var animals])
{
    Scaling.FitOnce(bench, model, formula, int.Parse(animals, System.Globalization.CultureInfo.InvariantCulture));
    return 0;
}

var groups = new OrderedDictionary<string, Func<Bench, Table>>
{
    ["peers"] = PeerRaces.Run,
    ["open"] = OpenRaces.Run,
    ["process"] = WholeProcess.Run,
    ["jobs"] = Jobs.Run,
    ["tenfold"] = Tenfold.Run,
    ["kernel"] = Kernel.Run,
    ["scale"] = Scaling.Fits,
    ["read"] = Scaling.Reading,
    ["project"] = LargeProject.Run,
    ["sessions"] = ManySessions.Run,
    ["study"] = Studies.Run,
};
if (args.FirstOrDefault(name => !groups.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"There is no benchmark '{unknown}'. The choices are: {string.Join(", ", groups.Keys)}.");
    return 2;
}

Console.WriteLine(
    $"{Environment.ProcessorCount} cores, {System.Numerics.Vector<double>.Count} doubles to a vector, .NET {Environment.Version}"
);
foreach (var name in args.Length > 0 ? args : [.. groups.Keys])
{
    Console.WriteLine();
    TableWriter.Write([groups[name](bench)], OutputFormat.Text, Console.Out);
}

return bench.AllAgreed ? 0 : 1;
