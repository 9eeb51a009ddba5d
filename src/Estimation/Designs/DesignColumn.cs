namespace CrWorkbench.Estimation;

/// <summary>A function of one variable: the indicator of a level, a scaled number, or a basis function.</summary>
/// <param name="Variable">The variable's position in <see cref="DesignMatrix.Variables"/>.</param>
/// <param name="Key">Equal for two pieces that are the same function.</param>
/// <param name="Value">The function.</param>
internal sealed record ColumnPiece(int Variable, string Key, Func<double, double> Value)
{
    /// <summary>The same function, if it is one that can be worked out for many numbers at once.</summary>
    public IBasisFunction? InBulk { get; init; }

    /// <summary>Multiplies each of some products by the function of its own input.</summary>
    public void Multiply(ReadOnlySpan<double> inputs, Span<double> products)
    {
        for (var i = InBulk?.MultiplyVectors(inputs, products) ?? 0; i < inputs.Length; i++)
        {
            products[i] *= Value(inputs[i]);
        }
    }
}

/// <summary>A function in the basis of a smooth, which can use vector instructions.</summary>
internal interface IBasisFunction
{
    double Value(double x);

    /// <summary>Does <see cref="ColumnPiece.Multiply"/> for the whole vectors, and returns how many numbers those hold.</summary>
    int MultiplyVectors(ReadOnlySpan<double> inputs, Span<double> products);
}

/// <summary>A position among the reported coefficients, with a multiplier.</summary>
internal sealed record CoefficientShare(int Coefficient, double Multiplier);

/// <summary>
/// A column of a design: the product of its pieces, and of "caught before" when <paramref name="AfterCapture"/> is set.
/// </summary>
internal sealed record DesignColumn(string Name, ImmutableArray<ColumnPiece> Pieces, bool AfterCapture)
{
    /// <summary>What the column is made of in the user's units.</summary>
    public ImmutableArray<CoefficientShare> InUserUnits { get; init; } = [];

    /// <summary>Whether it is zero once an animal has been caught, because recapture has columns of its own.</summary>
    public bool UntilCapture { get; init; }

    /// <summary>Whether a penalty identifies it, so that it is neither reported nor dropped as aliased.</summary>
    public bool IsPenalised => InUserUnits.IsEmpty;

    /// <summary>Whether a model added it for a smooth, so that the formula alone cannot make it again.</summary>
    public bool IsBasis { get; init; }

    public bool AppliesTo(bool caughtBefore) => caughtBefore ? !UntilCapture : !AfterCapture;
}
