using System.Collections.Concurrent;

namespace CrWorkbench.LogLinear;

/// <summary>A model of a search: its interactions, as in <see cref="Hierarchies"/>, and its heterogeneity, if any.</summary>
internal sealed record ListModel(int[] Terms, string? Family)
{
    public string Key => $"{Family} {string.Join(' ', Terms)}";

    /// <summary>A bit for each interaction, in a space that <see cref="ModelSpace.IsSmall"/>.</summary>
    public long TermBits => Terms.Aggregate(0L, (bits, term) => bits | (1L << term));
}

/// <summary>
/// The models among which a search chooses. A term is a set of lists, as bits. If the table has strata, the bit after the last
/// list stands for their factor. Several threads may share it.
/// </summary>
internal sealed class ModelSpace
{
    // Five variables have under 7,000 models, and six have nearly 8 million.
    private const int MostVariablesInFull = 5;

    // Each stratum adds a copy of the lists' parameters, which makes those 7,000 models slow to fit.
    private const int MostStrataOfFourListsInFull = 6;

    private readonly int order;
    private readonly string?[] families;
    private readonly Column[][] familyColumns;
    private readonly int factorBit;
    private readonly int[] places;
    private readonly string[] names;
    private readonly ConcurrentDictionary<int, (Column Common, Column[] ByStratum)> columns = [];

    /// <param name="table">The table, with one factor or none.</param>
    /// <param name="order">The most lists in one interaction.</param>
    /// <param name="families">The families of heterogeneity, the preferred first; null stands for none.</param>
    /// <param name="spec">What was asked for.</param>
    public ModelSpace(ListTable table, int order, string?[] families, ModelSpec spec)
    {
        (Table, this.order, this.families, factorBit) = (table, Math.Min(order, table.Lists - 1), families, 1 << table.Lists);
        familyColumns = Array.ConvertAll(families, family => Heterogeneity.Columns(table, family, spec).ToArray());
        int[] variables = [.. CanonicalLists.Order(table.Survey), table.Lists];
        places = [.. variables.Select((_, variable) => Array.IndexOf(variables, variable))];
        names =
        [
            .. table.Survey.OccasionNames.Select(name => new ColumnName(name).Text),
            .. table.Strata.Factors.Select(factor => Requests.FactorText(table.Survey.Covariate(factor.Name))),
        ];
    }

    public ListTable Table { get; }

    /// <summary>Whether there are few enough models to fit them all.</summary>
    public bool IsSmall =>
        Variables <= MostVariablesInFull && (Table.Lists < 4 || Table.Strata.Count <= MostStrataOfFourListsInFull);

    public bool HasFamilies => families is not [null];

    /// <summary>Independent lists, with the preferred family.</summary>
    public ListModel Simplest => new([], families[0]);

    private int Variables => names.Length;

    public List<ListModel> All()
    {
        var hierarchies = Hierarchies.All(Variables, IsAllowed);
        return [.. families.SelectMany(family => hierarchies.Select(terms => new ListModel(terms, family)))];
    }

    /// <summary>The models with one interaction more or fewer, or with another family.</summary>
    public IEnumerable<ListModel> Neighbours(ListModel model) =>
        Hierarchies.Neighbours(model.Terms, Variables, IsAllowed).Select(terms => model with { Terms = terms })
            .Concat(families.Where(family => family != model.Family).Select(family => model with { Family = family }));

    /// <summary>The design of a model's interactions, without its heterogeneity.</summary>
    public Design DesignOf(int[] terms)
    {
        var chosen = new List<Column>(Table.Lists + terms.Length);
        var sets = Enumerable.Range(0, Table.Lists).Select(list => 1 << list).Concat(terms.Where(term => term < factorBit));
        foreach (var set in sets)
        {
            var (common, byStratum) = columns.GetOrAdd(set, ColumnsOf, Table);
            chosen.Add(common);
            chosen.AddRange(terms.Contains(set | factorBit) ? byStratum : []);
        }

        return new Design(Table, [.. chosen], needsTable: true);
    }

    public Column[] ColumnsOf(string? family) => familyColumns[Array.IndexOf(families, family)];

    /// <summary>
    /// Orders models that fit equally well, whatever the order of the lists in the file: by family, then with the fewest terms
    /// first, and then with the terms of the largest lists first.
    /// </summary>
    public int Compare(ListModel a, ListModel b)
    {
        (int, int) Size(ListModel model) => (Array.IndexOf(families, model.Family), model.Terms.Length);
        var bySize = Size(a).CompareTo(Size(b));
        return bySize != 0 ? bySize : Ranks(a).AsSpan().SequenceCompareTo(Ranks(b));
    }

    /// <summary>The formula with which <c>loglinear</c> fits a model.</summary>
    public string FormulaOf(ListModel model)
    {
        string Product(int term) => string.Join('*', names.Where((_, variable) => Subsets.Has(term, variable)));
        var hasStrata = Variables > Table.Lists;

        // In a formula that names no list, a factor would shift every list's logit.
        List<string> terms = hasStrata && model.Terms.Length == 0 ? [.. names[..^1]] : ["time"];
        terms.AddRange(Hierarchies.Generators(model.Terms).Select(Product));
        if (hasStrata && !Array.Exists(model.Terms, term => term > factorBit))
        {
            terms.Add(names[^1]);
        }

        return $"~ {string.Join(" + ", terms)}{(model.Family is null ? "" : " + individual")}";
    }

    private static (Column Common, Column[] ByStratum) ColumnsOf(int lists, ListTable table)
    {
        var effect = Effect.OfLists(table, lists);
        return (new Column(table, effect), table.Strata.Count > 1 ? [.. Column.Contrasts(table, effect, factors: 1)] : []);
    }

    private bool IsAllowed(int term) => int.PopCount(term & (factorBit - 1)) <= order;

    private long[] Ranks(ListModel model)
    {
        var ranks = new long[model.Terms.Length];
        for (var i = 0; i < ranks.Length; i++)
        {
            var placed = 0;
            for (var variable = 0; variable < Variables; variable++)
            {
                placed |= Subsets.Has(model.Terms[i], variable) ? 1 << places[variable] : 0;
            }

            ranks[i] = Subsets.Rank(placed);
        }

        Array.Sort(ranks);
        return ranks;
    }
}
