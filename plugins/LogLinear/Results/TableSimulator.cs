namespace CrWorkbench.LogLinear;

/// <summary>Draws surveys from a population of the estimated size, shared among strata and groups as the fit estimates.</summary>
internal sealed class TableSimulator
{
    private const double MostAnimals = 1e12;

    private readonly ListTable table;
    private readonly GroupedLikelihood grouped;
    private readonly HistorySampler[] samplers;
    private readonly double[] seen;
    private readonly double[] population;

    public TableSimulator(TableLikelihood likelihood, GroupedLikelihood grouped)
    {
        (table, this.grouped) = (likelihood.Design.Table, grouped);
        samplers = [.. Enumerable.Range(0, table.Strata.Count).Select(s => likelihood.SumsOf(s).Sampler())];
        seen = [.. Enumerable.Range(0, grouped.Classes.Count)
            .Select(c => Special.Logistic(likelihood.LogOdds(grouped.StratumOf(c))))];
        population = [.. seen.Select((chance, c) => grouped.Classes.Frequencies[c] / chance)];
    }

    public Survey Draw(Random random)
    {
        var size = population.Sum();
        if (!(size < MostAnimals))
        {
            throw new InputException($"A population of {size:G3} is too large to simulate. Use a more stable fit.");
        }

        var (encounters, frequencies, sources) = (new List<Encounter>(), new List<long>(), new List<int>());
        foreach (var (c, animals) in Draws.Multinomial(random, (long)Math.Round(size), population).Index())
        {
            samplers[grouped.StratumOf(c)](random, Draws.Binomial(random, animals, seen[c]), (history, count) =>
            {
                encounters.AddRange(history);
                frequencies.Add(count);
                sources.Add(grouped.Classes.Representative(c));
            });
        }

        var details = table.Survey.DetailsOf(sources) with { Frequencies = frequencies, Ids = null, Lines = null };
        return table.HasHistories
            ? Survey.FromEncounters(table.Lists, [.. encounters], details)
            : Survey.FromCounts(encounters.Chunk(table.Lists).Select(row => row.Count(Encounter.Caught)), table.Lists, details);
    }
}
