using System.Globalization;
using System.Runtime.InteropServices;

namespace CrWorkbench;

/// <summary>What a covariate varies with.</summary>
public enum CovariateScope
{
    /// <summary>One value for each record, such as sex.</summary>
    Individual,

    /// <summary>One value for each occasion, such as effort.</summary>
    Occasion,

    /// <summary>One value for each record and occasion, stored record after record.</summary>
    IndividualByOccasion,

    /// <summary>One value for each session, such as the year. Only <see cref="Survey.SessionCovariates"/> have it.</summary>
    Session,
}

/// <summary>An immutable column of numbers or of factor levels.</summary>
public sealed class Covariate
{
    private Covariate(string name, CovariateScope scope, double[] values, ImmutableArray<string>? levels)
    {
        Name = name;
        Scope = scope;
        Values = ImmutableCollectionsMarshal.AsImmutableArray(values);
        IsFactor = levels is not null;
        Levels = levels ?? [];
    }

    /// <summary>The name that formulas use; case is ignored.</summary>
    public string Name { get; }

    /// <summary>What the covariate varies with.</summary>
    public CovariateScope Scope { get; }

    /// <summary>Whether the values are levels rather than numbers.</summary>
    public bool IsFactor { get; }

    /// <summary>A factor's levels that occur, in an order that does not depend on the rows. The first is the baseline.</summary>
    public ImmutableArray<string> Levels { get; }

    /// <summary>The numbers, or for a factor the positions in <see cref="Levels"/>. NaN marks a missing value.</summary>
    public ImmutableArray<double> Values { get; }

    /// <summary>A numeric covariate. NaN marks a missing value.</summary>
    public static Covariate Numeric(string name, IEnumerable<double> values, CovariateScope scope = CovariateScope.Individual)
    {
        var copy = values.ToArray();
        return Array.Exists(copy, double.IsInfinity)
            ? throw new InputException($"Covariate '{name}' has an infinite value. Correct it, or leave it blank.")
            : new Covariate(name, scope, copy, null);
    }

    /// <summary>A factor whose levels are in alphabetical order. Null marks a missing value.</summary>
    public static Covariate Factor(string name, IEnumerable<string?> values, CovariateScope scope = CovariateScope.Individual) =>
        Factor(name, values, [], scope);

    /// <summary>A factor whose levels start with those in <paramref name="order"/>, so the first is the baseline.</summary>
    public static Covariate Factor(string name, IEnumerable<string?> values, IEnumerable<string> order, CovariateScope scope)
    {
        var texts = values.ToArray();
        var present = texts.OfType<string>().ToHashSet();
        var sorted = present.Order(StringComparer.OrdinalIgnoreCase).ThenBy(level => level, StringComparer.Ordinal);
        var levels = order.Where(present.Contains).Union(sorted).ToImmutableArray();
        var position = new Dictionary<string, int>();
        foreach (var level in levels)
        {
            position[level] = position.Count;
        }

        return new Covariate(name, scope, Array.ConvertAll(texts, text => text is null ? double.NaN : position[text]), levels);
    }

    /// <summary>The value at a position of <see cref="Values"/> as text, or null when it is missing.</summary>
    public string? Text(int index) =>
        double.IsNaN(Values[index]) ? null
        : IsFactor ? Levels[(int)Values[index]]
        : Values[index].ToString("R", CultureInfo.InvariantCulture);

    /// <summary>The same column with each distinct number as a level, in numeric order.</summary>
    public Covariate AsFactor()
    {
        if (IsFactor)
        {
            return this;
        }

        var distinct = Values.Where(value => !double.IsNaN(value)).Distinct().Order().ToArray();
        return new Covariate(
            Name,
            Scope,
            [.. Values.Select(value => double.IsNaN(value) ? value : Array.BinarySearch(distinct, value))],
            [.. distinct.Select(value => value.ToString("R", CultureInfo.InvariantCulture))]
        );
    }

    internal Covariate Renamed(string name) => new(name, Scope, [.. Values], IsFactor ? Levels : null);

    /// <summary>Where <see cref="Values"/> holds the value of a record on one of a survey's occasions.</summary>
    internal int Position(int record, int occasion, int occasions) => Scope switch
    {
        CovariateScope.Individual => record,
        CovariateScope.Occasion => occasion,
        _ => (record * occasions) + occasion,
    };

    /// <summary>The values at the given positions, without the levels that no longer occur.</summary>
    internal Covariate Take(IEnumerable<int> positions, CovariateScope? scope = null)
    {
        var taken = positions.Select(position => Values[position]).ToArray();
        if (!IsFactor)
        {
            return new Covariate(Name, scope ?? Scope, taken, null);
        }

        var used = taken.Where(value => !double.IsNaN(value)).Distinct().Order().ToArray();
        return new Covariate(
            Name,
            scope ?? Scope,
            Array.ConvertAll(taken, value => double.IsNaN(value) ? value : Array.BinarySearch(used, value)),
            [.. used.Select(level => Levels[(int)level])]
        );
    }
}
