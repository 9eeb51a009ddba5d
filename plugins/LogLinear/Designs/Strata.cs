namespace CrWorkbench.LogLinear;

/// <summary>The combinations of some factors' levels that occur in a survey, in the order of the levels.</summary>
internal sealed class Strata
{
    public const int MostStrata = 200;

    private readonly int[] ofRecord;
    private readonly int[] representatives = [0];

    public Strata(Survey survey, IEnumerable<Covariate> factors)
    {
        Factors = [.. factors];
        ofRecord = new int[survey.Records];
        if (Factors.Length == 0)
        {
            return;
        }

        var values = Array.ConvertAll(Factors, factor => VariableValues.Complete(factor, survey));
        var classes = AnimalClasses.Collapse(survey, null, values.Length, (record, key) =>
        {
            for (var f = 0; f < values.Length; f++)
            {
                key[f] = values[f][record];
            }
        });
        if (classes.Count > MostStrata)
        {
            throw new InputException(
                $"The levels of {Spelling.List(Factors.Select(factor => factor.Name))} make {classes.Count} strata, and the "
                + $"limit is {MostStrata}. Merge levels, or use the model huggins.");
        }

        var sorted = Enumerable.Range(0, classes.Count).Select(classes.Representative).OrderBy(_ => 0);
        representatives = [.. values.Aggregate(sorted, (order, column) => order.ThenBy(record => column[record]))];
        var position = new int[classes.Count];
        foreach (var (stratum, record) in representatives.Index())
        {
            position[classes.ClassOf(record)] = stratum;
        }

        ofRecord = [.. Enumerable.Range(0, survey.Records).Select(record => position[classes.ClassOf(record)])];
    }

    public Covariate[] Factors { get; }

    public int Count => representatives.Length;

    public int Of(int record) => ofRecord[record];

    public int Representative(int stratum) => representatives[stratum];

    public int Level(int factor, int stratum) => (int)Factors[factor].Values[representatives[stratum]];

    public string LevelName(int factor, int level) => $"{Factors[factor].Name}[{Factors[factor].Levels[level]}]";

    /// <summary>Such as <c>sex[f]:age[y]</c>; empty without factors.</summary>
    public string Name(int stratum) => string.Join(':', Factors.Select((_, f) => LevelName(f, Level(f, stratum))));

    /// <summary>A name with the stratum's own after it, if there are factors.</summary>
    public string Qualify(string name, int stratum) => Factors.Length == 0 ? name : $"{name}:{Name(stratum)}";
}
